"""CSV files and plain edge lists: one link a row, with or without a header."""

import ast
import re
from collections.abc import Sequence
from dataclasses import dataclass

from symrel.errors import InputError
from symrel.formats.attributes import chosen, renamed
from symrel.formats.columns import (
    HEADER_CURE,
    Column,
    Row,
    cells_of,
    from_header,
    has_values,
    recognised,
    refuse_failure_title,
    without_header,
)
from symrel.formats.links import listed_links, look_alikes, node_names
from symrel.formats.table import (
    BROKEN,
    DELIMITERS,
    SPACES,
    Line,
    checked,
    is_number,
    likely_delimiter,
    lines_of,
    margin_of,
    split,
    with_decimal_points,
)
from symrel.formats.text import Document
from symrel.model.names import listed
from symrel.model.network import Link, Network, Node

#: How many lines from the top a header may stand.
_HEADER_DEPTH = 30


@dataclass(frozen=True)
class _Header:
    line: Line
    titles: list[str]
    delimiter: str


def parse(document: Document) -> Network:
    """Read a network from a table of links."""
    place = document.place
    lines = lines_of(document)
    data = [line for line in lines if not line.mark]
    notes: list[str] = []
    header = _header(data) or commented_header(lines, data) or _foreign_header(data)
    delimiter = header.delimiter if header else likely_delimiter(data)
    rows = [
        (f"{place}, row {line.number}", cells)
        for line in data
        if header is None or line.number > header.line.number
        if (cells := line.split(delimiter)) and (header is None or cells != header.titles)
    ]
    skipped = [line.text[:60] for line in data if header and line.number < header.line.number]
    if header is None:
        rows, skipped = _without_titles(rows)
    if not rows:
        raise InputError(f"{place}: there are no links. List one a row, as in a,b,0.9.")
    if header:
        entries = _under_header(header, rows, place, notes)
    elif all(len(cells) == 3 and cells[2].startswith("{") for _, cells in rows):
        entries = [(at, _with_dictionary(at, *cells)) for at, cells in rows]
    else:
        columns = without_header(rows, place, notes)
        if "p" in columns:
            remarks = [line.text for line in lines[:_HEADER_DEPTH] if line.mark]
            cure = "Put the header source,target,p or source,target,q above the links."
            refuse_failure_title(skipped + remarks, place, cure)
        entries = _entries(columns, rows)
    if skipped:
        notes.append(f"{place}: what stands above the links was skipped: {listed(skipped)}.")
    links = listed_links(entries)
    names = node_names(links)
    for at, entry in entries:
        if broken := [entry[x] for x in ("source", "target") if BROKEN.fullmatch(str(entry[x]))]:
            raise InputError(f"{at}: {broken[0]} is a spreadsheet's error. Name the node.")
    notes += _hidden_links([x for x in lines if x.mark], delimiter, set(names), place)
    notes += _first_row_doubts(links, rows[0][0]) if header is None else []
    notes += look_alikes(names, place)
    return Network(tuple(map(Node, names)), links, name=document.stem, notes=tuple(notes))


def names_both_ends(data: Sequence[Line]) -> bool:
    """Whether the lines have a header with a source and a target."""
    header = _header(data)
    return header is not None and recognised(header.titles).keys() >= {"source", "target"}


def _without_titles(rows: Sequence[Row]) -> tuple[list[Row], list[str]]:
    """A title above a list with no header is one cell, of several words and with no number."""
    titles = []
    for _, cells in rows[:-1]:
        text, *others = [cell for cell in cells if cell] or [""]
        if others or len(text.split()) < 3 or any(map(is_number, text.split())):
            break
        titles.append(text[:60])
    rows = rows[len(titles) :]
    margin = margin_of(cells for _, cells in rows)
    return [(at, cells[margin:]) for at, cells in rows], titles


def _header(data: Sequence[Line]) -> _Header | None:
    """The first line near the top that names columns, rather than nodes."""
    for index, line in enumerate(data[:_HEADER_DEPTH]):
        for delimiter in DELIMITERS:
            titles = line.split(delimiter)
            found = recognised(titles)
            has_ends = "source" in found and "target" in found
            if not (has_ends or (has_values(found) and len(titles) > 2)):
                continue
            below = [other.split(delimiter) for other in data[index + 1 : index + 200]]
            above = [other.split(delimiter) for other in data[:index]]
            if any(map(is_number, titles)) or (below and len(below[0]) < 2):
                continue
            if delimiter == SPACES and below and not _same_shape(titles, below, has_ends):
                continue
            # Nodes may be called "u" or "source". A header's words are no nodes of other rows.
            others = above + (below if len(titles[0]) == 1 else [])
            if len(titles) == 2 and any(set(titles) & set(r) for r in others if r != titles):
                continue
            return _Header(line, titles, delimiter)
    return None


def _same_shape(titles: list[str], below: list[list[str]], has_ends: bool) -> bool:
    """Tell a header from a title such as "Links from Oslo to Bergen, with availability"."""
    if any(len(row) == len(titles) for row in below):
        return has_ends or "source" not in recognised(below[0])
    return has_ends and sum(map(len, recognised(titles).values())) == len(titles)


def commented_header(lines: Sequence[Line], data: Sequence[Line]) -> _Header | None:
    """A header such as "# from to q", which many programs write."""
    if not data:
        return None
    delimiter = likely_delimiter(data)
    width = max(len(line.split(delimiter)) for line in data[:200])
    for line in reversed([line for line in lines if line.number < data[0].number]):
        for own in (delimiter, *DELIMITERS):
            titles = line.split(own)
            found = recognised(titles).keys()
            if len(titles) == width and (found >= {"source", "target"} or "q" in found):
                return _Header(line, titles, delimiter)
    return None


def _foreign_header(data: Sequence[Line]) -> _Header | None:
    """Two unknown words, such as "von;nach", above nodes that are all numbers."""
    delimiter = likely_delimiter(data)
    rows = [line.split(delimiter) for line in data]
    if len(rows) < 3 or len(rows[0]) != 2 or any(map(is_number, rows[0])):
        return None
    if all(len(row) == 2 and all(map(is_number, row)) for row in rows[1:]):
        return _Header(data[0], rows[0], delimiter)
    return None


def _under_header(
    header: _Header, rows: Sequence[Row], place: str, notes: list[str]
) -> list[tuple[str, dict[str, object]]]:
    width = len(header.titles)
    for at, cells in rows:
        if len(cells) > width:
            raise InputError(
                f"{at}: there are {len(cells)} cells, but the header names {width}. Name every "
                "column, and quote a name or a decimal comma that holds the delimiter."
            )
    columns = from_header((f"{place}, row {header.line.number}", header.titles), rows, notes)
    return _entries(columns, rows)


def _entries(
    columns: dict[str, Column], rows: Sequence[Row]
) -> list[tuple[str, dict[str, object]]]:
    entries: list[tuple[str, dict[str, object]]] = [(at, {}) for at, _ in rows]
    for key, column in columns.items():
        cells = checked(cells_of(column, rows))
        if key not in ("id", "source", "target", "directed"):
            places = [f"{at}: {column.title}" for at, _ in rows]
            cells = with_decimal_points(cells, places, small=key in ("p", "q"))
        for (_, entry), cell in zip(entries, cells, strict=True):
            if cell:
                entry[key] = cell.removesuffix("%") + "%" if column.in_percent else cell
    return entries


def _with_dictionary(place: str, source: str, target: str, text: str) -> dict[str, object]:
    """A row as NetworkX's ``write_edgelist`` leaves it: ``1 2 {'p': 0.9}``."""
    try:
        attributes = ast.literal_eval(text)
    except (ValueError, SyntaxError, TypeError, MemoryError):
        attributes = None
    if not isinstance(attributes, dict):
        raise InputError(f"{place}: {text[:60]!r} is not plain data. Write it like {{'p': 0.9}}.")
    ends = {"source": source, "target": target}
    values = renamed(attributes, place)
    return {**values, **{key: x for key, x in ends.items() if key not in chosen().words}}


def _hidden_links(
    comments: Sequence[Line], delimiter: str, names: set[str], place: str
) -> list[str]:
    """A row that starts with a node such as "#3" must not vanish as a comment."""
    notes: list[str] = []
    for line in comments:
        cells = split(line.mark + line.text, delimiter)
        if not notes and len(cells) > 2 and cells[0] != line.mark and names.issuperset(cells[1:3]):
            notes.append(
                f"{place}, row {line.number} was skipped as a comment. If {cells[0]!r} is a "
                "link's id, put it in quotes."
            )
        if len(cells) > 1 and cells[0] in names:
            raise InputError(
                f"{place}, row {line.number}: this looks like a comment, but {cells[0]!r} is a "
                "node. Put the name in quotes, or remove the row."
            )
    return notes


def _first_row_doubts(links: Sequence[Link], place: str) -> list[str]:
    first, others = links[0], node_names(links[1:])
    if (first.source, first.target) == (str(len(others)), str(len(links) - 1)):
        return [f"{place} was read as a link. If it counts the nodes and links, remove it."]
    ends = {first.source, first.target}
    if len(links) > 2 and ends.isdisjoint(others) and re.search(r"\D", "".join(ends)):
        return [f"{place} was read as a link, though no other touches it. {HEADER_CURE}"]
    return []
