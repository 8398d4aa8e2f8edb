"""GML, as it is really written: labels and links repeat, and labels may be missing."""

import html
import re
from html.entities import html5
from typing import Any

from symrel.errors import InputError
from symrel.formats.fields import flag
from symrel.formats.graph import GraphBuilder, text_of
from symrel.formats.text import Document
from symrel.model.network import Network

#: The keys and values between two brackets. A value is text or another block.
Block = list[tuple[str, Any]]

_TOKEN = re.compile(r'#[^\n]*|"[^"]*"|[\[\]"]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.:-]*")
_ENTITY = re.compile(r"&(#[0-9]{1,7};|#[xX][0-9a-fA-F]{1,6};|\w{1,32};)")


def parse(document: Document) -> Network:
    """Read a network from GML."""
    place = document.place
    graphs = _blocks(_tree(document), "graph", place)
    if len(graphs) != 1:
        raise InputError(
            f"{place}: there are {len(graphs)} 'graph [ ... ]' blocks. Give the file exactly one."
        )
    builder = GraphBuilder(place)
    for number, block in enumerate(_blocks(graphs[0], "node", place), start=1):
        node = _attributes(block)
        label = text_of(node, "label", "name")
        node_id = text_of(node, "id") or label
        if node_id is None:
            raise InputError(f"{place}, node {number}: it has no single id. Give it one.")
        builder.add_node(node_id, _drawn_position(block) | node, label)
    whole = _attributes([pair for pair in graphs[0] if pair[0].lower() not in ("node", "edge")])
    directed = flag(whole.get("directed", whole.get("Directed", 0)), f"{place}: directed")
    for number, block in enumerate(_blocks(graphs[0], "edge", place), start=1):
        edge = _attributes(block)
        source, target = text_of(edge, "source"), text_of(edge, "target")
        if source is None or target is None:
            raise InputError(f"{place}, link {number}: it needs one source and one target.")
        builder.add_link(source, target, edge, directed)
    return builder.build(whole, document.stem)


def _tree(document: Document) -> Block:
    open_blocks: list[Block] = [[]]
    key = None
    for match in _TOKEN.finditer(document.text):
        token = match[0]
        if token.startswith("#"):
            continue
        if key is None and token == "]" and len(open_blocks) > 1:
            open_blocks.pop()
        elif key is None and _KEY.fullmatch(token):
            key = token
        elif key is None or token in ("]", '"'):
            wanted = "a key" if key is None else f"a value for {key}"
            raise InputError(
                f"{document.line_at(match.start())}: GML needs {wanted} here, not "
                f"{token[:40]!r}. Check the quotes and brackets up to this line."
            )
        else:
            value: Any = [] if token == "[" else _ENTITY.sub(_character, token.strip('"'))
            open_blocks[-1].append((key, value))
            if token == "[":
                open_blocks.append(value)
            key = None
    if key is not None or len(open_blocks) > 1:
        raise InputError(
            f"{document.place}: the GML stops before its last ']'. Check that the file is whole."
        )
    return open_blocks[0]


def _character(entity: re.Match[str]) -> str:
    # html.unescape alone would also rewrite the "&not" in a label such as "this&nothing".
    return html.unescape(entity[0]) if entity[1][0] == "#" else html5.get(entity[1], entity[0])


def _blocks(block: Block, wanted: str, place: str) -> list[Block]:
    found = [value for key, value in block if key.lower() == wanted]
    for value in found:
        if isinstance(value, str):
            raise InputError(f"{place}: {wanted} is {value!r}. Write {wanted} [ ... ].")
    return found


def _attributes(block: Block) -> dict[str, Any]:
    """The plain values by key. A key with several different values has a list of them."""
    values: dict[str, list[str]] = {}
    for key, value in block:
        if isinstance(value, str):
            values.setdefault(key, []).append(value)
    return {key: found if len(set(found)) > 1 else found[0] for key, found in values.items()}


def _drawn_position(node: Block) -> dict[str, Any]:
    for key, value in node:
        if key == "graphics" and isinstance(value, list):
            return {axis: at for axis, at in _attributes(value).items() if axis in ("x", "y")}
    return {}
