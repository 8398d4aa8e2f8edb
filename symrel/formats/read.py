"""Find a file's format and read it; turn whatever a user passes into a model."""

import os
import re
import sys
from dataclasses import replace
from difflib import get_close_matches
from importlib import import_module
from typing import TYPE_CHECKING, Any, TypeAlias, Union

from symrel.errors import InputError
from symrel.formats.families import FAMILIES, family
from symrel.formats.logic import Logic, is_logic
from symrel.formats.nxgraph import from_networkx
from symrel.formats.systems import system
from symrel.formats.text import Document, decode, extension_of, load_bytes, place_of
from symrel.model.names import choice
from symrel.model.network import Network
from symrel.model.system import System

if TYPE_CHECKING:
    import networkx

NetworkLike: TypeAlias = Union[Network, "networkx.Graph[Any]", str, os.PathLike[str]]
ModelLike: TypeAlias = NetworkLike | System | Logic

#: The module that has each format's ``parse(document)``, or ``parse_bytes(data, place)`` if the
#: format is not text. It is imported only when needed.
FORMATS = {
    "toml": "toml",
    "csv": "edgelist",
    "edgelist": "edgelist",
    "gml": "gml",
    "graphml": "graphml",
    "sndlib": "sndlib",
    "sndlib-xml": "sndlib_xml",
    "json": "nodelink",
}
_BY_EXTENSION = {
    ".toml": "toml",
    ".csv": "csv",
    ".tsv": "csv",
    ".edges": "edgelist",
    ".edgelist": "edgelist",
    ".gml": "gml",
    ".graphml": "graphml",
    ".json": "json",
}
#: The formats that are not text, by their first bytes.
_BY_SIGNATURE: dict[bytes, str] = {}
# The first pattern that is found decides. Text that shows none is an edge list.
_BY_CONTENT = (
    (r"\A\s*<(?s:.*?)(?<=[<:])network[\s>](?s:.*?)networkStructure", "sndlib-xml"),
    (r"\A\s*<(?:[?!]|(?:\w+:)?graphml)", "graphml"),
    (r'\A\s*(?:\{\s*["}]|\[\s*[\[{"])', "json"),
    (r"\A\s*\?SNDlib|^[ \t]*NODES[ \t]*\([ \t]*$", "sndlib"),
    (r"^[ \t]*graph\s*\[", "gml"),
    (r"^[ \t]*(?:(?:format|links|works|paths|cuts)[ \t]*=|\[\[links\]\])", "toml"),
)
_OTHER_FORMATS = (
    (r"\A\s*(?:<[?!][^>]*>\s*)*<gexf", "GEXF"),
    (r"^[ \t]*(?:strict[ \t]+)?(?:di)?graph\b[^\n{,;]*\{", "Graphviz DOT"),
    (r"(?i)^\*vertices\b", "Pajek"),
    (r"\A%%MatrixMarket", "Matrix Market"),
)


def read(path: str | os.PathLike[str], *, format: str | None = None) -> Network:
    """Read a network file.

    The format is told by the extension, or else by the content. To overrule that, give
    ``format``: "toml", "csv", "edgelist", "gml", "graphml", "sndlib", "sndlib-xml" or "json".
    """
    return _network_only(read_model(path, format), os.fspath(path))


def read_model(path: str | os.PathLike[str], format: str | None = None) -> Network | System:
    """Read a network file or a system file."""
    if format is not None:
        format = choice(format.lower(), FORMATS, "format")
    if not isinstance(path, str | os.PathLike) or "\0" in os.fspath(path):
        raise InputError(f"{path!r} is not a path. Name a network file.")
    return parse_file(os.fspath(path), format)[0]


def parse_file(path: str, format: str | None = None) -> tuple[Network | System, str]:
    """What a file holds, and the name of its format."""
    data, place = load_bytes(path), place_of(path)
    format = format or next((x for start, x in _BY_SIGNATURE.items() if data.startswith(start)), "")
    format = format or _BY_EXTENSION.get(extension_of(place), "")
    if format and hasattr(_module(format), "parse_bytes"):
        return _module(format).parse_bytes(data, place), format
    document = decode(data, place)
    format = format or detect_format(document)
    try:
        model: Network | System = _module(format).parse(document)
    except RecursionError:
        raise InputError(
            f"{place}: its brackets are nested too deeply. Check that it holds a network."
        ) from None
    if isinstance(model, Network) and document.notes:
        model = replace(model, notes=document.notes + model.notes)
    return model, format


def _module(format: str) -> Any:
    return import_module(f"symrel.formats.{FORMATS[format]}")


def detect_format(document: Document) -> str:
    """The name of the format that ``document`` is in."""
    extension = extension_of(document.place)
    if extension in _BY_EXTENSION:
        return _BY_EXTENSION[extension]
    start = document.text[:20_000]
    for pattern, other in _OTHER_FORMATS:
        if re.search(pattern, start, re.MULTILINE):
            raise InputError(
                f"{document.place}: this is {other}, which symrel does not read. "
                "Save it as GraphML, GML or CSV."
            )
    for pattern, format in _BY_CONTENT:
        if re.search(pattern, start, re.MULTILINE):
            return format
    return "graphml" if extension == ".xml" else "edgelist"


def as_network(thing: NetworkLike) -> Network:
    """The network for a Network, a NetworkX graph, a path, or a family such as ``"grid:4x4"``.

    >>> as_network("petersen")
    <Network 'petersen': 10 nodes, 15 links>
    """
    model = as_model(thing)
    return _network_only(model, os.fspath(thing) if isinstance(thing, str | os.PathLike) else None)


def _network_only(model: Network | System, path: str | None) -> Network:
    if isinstance(model, System):
        raise InputError(
            f"{path or model.name}: this is a Boolean system, and a network is needed here. "
            "Pass it straight to symrel.reliability, symrel.paths or symrel.cuts."
        )
    return model


def as_model(thing: ModelLike) -> Network | System:
    """The same, or the system for a System, a system file, or a SymPy or PyEDA expression."""
    if isinstance(thing, Network | System):
        return thing
    if isinstance(thing, str | os.PathLike):
        return _file_or_family(os.fspath(thing))
    # Whoever holds a graph has imported NetworkX already.
    if "networkx" in sys.modules and isinstance(thing, sys.modules["networkx"].Graph):
        return from_networkx(thing)
    if is_logic(thing):
        return system(thing)
    raise InputError(
        f"A value of type {type(thing).__name__} is not a network. "
        "Pass a path, a NetworkX graph, a family such as 'grid:4x4', or a symrel.system."
    )


def _file_or_family(word: str) -> Network | System:
    is_file = os.path.exists(word) and not os.path.isdir(word)
    spec = re.fullmatch(r"([a-z]{2,})(:[^/\\]*)?", word.strip().lower())
    if is_file or spec is None:
        return read_model(word)
    if spec[1] in FAMILIES or spec[2]:
        return family(word)
    nearest = get_close_matches(spec[1], FAMILIES, n=1, cutoff=0.75)
    if nearest and not os.path.exists(word):
        raise InputError(f"{word}: there is no such file or family. Did you mean {nearest[0]!r}?")
    return read_model(word)
