"""GraphML, with directed and undirected links side by side."""

from typing import Any
from xml.etree.ElementTree import Element

from symrel.errors import InputError
from symrel.formats.declared import Declared
from symrel.formats.fields import flag
from symrel.formats.graph import GraphBuilder, text_of
from symrel.formats.text import Document
from symrel.formats.xmltree import only_graph, required, root_of
from symrel.model.network import Network


def parse(document: Document) -> Network:
    """Read a network from GraphML. Nested graphs are flattened."""
    place = document.place
    root = root_of(document, "graphml")
    graph = only_graph(root, place)
    if graph.find(".//hyperedge") is not None:
        raise InputError(f"{place}: there is a hyperedge. Replace it with a node and its links.")
    keys = {tag: _declared(root, tag, place) for tag in ("graph", "node", "edge")}
    builder = GraphBuilder(place)
    directed = _default_directions(graph, place)
    ends = {edge.get(end) for edge in directed for end in ("source", "target")}
    for number, node in enumerate(graph.iter("node"), start=1):
        # A group that only frames other nodes would count as a node that nothing reaches.
        if node.find("graph") is not None and node.get("id") not in ends:
            continue
        attributes = _attributes(node, keys["node"])
        drawn = {"label": node.findtext("data//NodeLabel")}  # Where yEd keeps it.
        label = text_of(attributes, "label", "name") or text_of(drawn, "label")
        builder.add_node(required(node.get("id"), f"{place}, node {number}: id"), attributes, label)
    for number, edge in enumerate(graph.iter("edge"), start=1):
        builder.add_link(
            required(edge.get("source"), f"{place}, link {number}: source"),
            required(edge.get("target"), f"{place}, link {number}: target"),
            _attributes(edge, keys["edge"], "id", "directed"),
            directed.get(edge, False),
        )
    return builder.build(_attributes(graph, keys["graph"]), document.stem)


def _declared(root: Element, tag: str, place: str) -> Declared:
    keys = [
        (
            key.get("id", ""),
            key.get("attr.name", key.get("id", "")),
            key.findtext("default") if key.get("for", "all") in (tag, "all") else None,
        )
        # Where keys of nodes and of edges share an id, the element's own comes last and wins.
        for key in sorted(root.findall("key"), key=lambda key: key.get("for") == tag)
    ]
    return Declared(keys, place)


def _attributes(element: Element, declared: Declared, *own: str) -> dict[str, Any]:
    values = ((x.get("key", ""), x.text or "") for x in element.findall("data"))
    return declared.of(element, own, values)


def _default_directions(top: Element, place: str) -> dict[Element, bool]:
    outer = top.get("edgedefault", "undirected")
    return {
        edge: flag(graph.get("edgedefault", outer), f"{place}: edgedefault")
        for graph in top.iter("graph")
        for edge in graph.findall("edge")
    }
