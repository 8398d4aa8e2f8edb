"""A table with a cell for each pair of nodes: a matrix, or rows of from, to and value."""

from typing import NamedTuple

from symrel.errors import InputError
from symrel.formats.fields import folded
from symrel.formats.table import is_number, likely_delimiter, lines_of, split
from symrel.formats.text import Document
from symrel.model.network import Network

_FROM = {"from", "source", "src", "origin", "at", "node", "office"}
_TO = {"to", "target", "dst", "dest", "destination", "for"}
_BLANKS = {"", "-", "--", "\u2013", "\u2014"}

Row = tuple[str, list[str]]


class Entry(NamedTuple):
    place: str
    pair: tuple[str, str]
    #: One cell of a matrix, or all the further cells of a row. Never empty.
    cells: list[str]


class PairTable(NamedTuple):
    entries: list[Entry]
    #: The headings of ``Entry.cells``, where the table has any.
    headings: list[str]
    notes: tuple[str, ...]


def read_pairs(document: Document, network: Network) -> PairTable:
    """The entries that are not blank, with their nodes found in ``network``."""
    lines = [line for line in lines_of(document) if not line.mark]
    delimiter = likely_delimiter(lines[len(lines) // 2 :])
    rows = [(f"{document.place}, row {x.number}", split(x.text, delimiter)) for x in lines]
    first = next((index for index, (_, cells) in enumerate(rows) if len(cells) > 1), None)
    if first is None:
        raise InputError(
            f"{document.place}: this is not a table. Give a matrix with the nodes' names along "
            "its top and side, or rows of from, to and value."
        )
    rows = rows[first:]
    (place, head), body = rows[0], rows[1:]
    names = [node.name for node in network.nodes]
    words = [folded(cell) for cell in head]
    if _FROM.intersection(words) and _TO.intersection(words):
        return _listed_under(head, body, network, document.notes)
    square = len(rows) == len(names) and all(
        len(cells) == len(names) and all(is_number(x) or x in _BLANKS for x in cells)
        for _, cells in rows
    )
    known = set(names).union(*(node.aliases for node in network.nodes))
    listed = len({len(cells) for _, cells in rows}) == 1 and len(head) == 3
    if square and listed and all(known.issuperset(cells[:2]) for _, cells in rows):
        raise InputError(
            f"{document.place}: this may be a matrix, or rows of from, to and value. Add a header."
        )
    if square:
        names = sorted(names, key=int) if all(map(str.isdecimal, names)) else names
        note = f"{document.place} names no nodes, so they were taken as {', '.join(names[:5])}, ..."
        labelled = [(at, [name, *cells]) for name, (at, cells) in zip(names, rows, strict=True)]
        return PairTable(_matrix(place, names, labelled, network), [], (*document.notes, note))
    if head[0] not in known and not is_number(head[0]) and body and body[0][1][0] in known:
        entries = _matrix(place, head[1:], body, network)
    elif (
        known.issuperset(head)
        and len(body) == len(head) == len(set(head))
        and all(cells[0] == name for name, (_, cells) in zip(head, body, strict=True))
    ):
        entries = _matrix(place, head, body, network)
    else:
        entries = _listed(rows, network)
    return PairTable(entries, [], document.notes)


def _listed_under(
    head: list[str], body: list[Row], network: Network, notes: tuple[str, ...]
) -> PairTable:
    ends = [next(i for i, x in enumerate(head) if folded(x) in words) for words in (_FROM, _TO)]
    rows = []
    for place, cells in body:
        padded = cells + [""] * (len(head) - len(cells))
        rest = [cell for index, cell in enumerate(padded) if index not in ends]
        rows.append((place, [padded[ends[0]], padded[ends[1]], *rest]))
    headings = [cell for index, cell in enumerate(head) if index not in ends]
    return PairTable(_listed(rows, network), headings, notes)


def _listed(rows: list[Row], network: Network) -> list[Entry]:
    entries = []
    for place, cells in rows:
        if len(cells) < 3:
            raise InputError(f"{place}: a cell is missing. Give from, to and the value.")
        pair = node_named(cells[0], place, network), node_named(cells[1], place, network)
        if not _BLANKS.issuperset(cells[2:]):
            entries.append(Entry(place, pair, cells[2:]))
    return entries


def _matrix(top: str, columns: list[str], body: list[Row], network: Network) -> list[Entry]:
    heads = [node_named(name, top, network) for name in columns]
    entries = []
    for place, (label, *cells) in body:
        tail = node_named(label, place, network)
        if len(cells) > len(heads):
            raise InputError(
                f"{place}: there are {len(cells)} cells under {len(heads)} nodes. "
                "Quote a cell that holds the delimiter."
            )
        entries += [
            Entry(f"{place}, column {head}", (tail, head), [cell])
            for head, cell in zip(heads, cells, strict=False)
            if cell not in _BLANKS
        ]
    return entries


def node_named(name: str, place: str, network: Network) -> str:
    try:
        return network.nodes[network.find_node(name)].name
    except InputError as error:
        cause = str(error).removeprefix(f"{network.name}: ")
        raise InputError(f"{place}: {cause}") from None
