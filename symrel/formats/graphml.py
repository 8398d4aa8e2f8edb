"""GraphML, with directed and undirected links side by side."""

from xml.etree.ElementTree import Element

from symrel.errors import InputError
from symrel.formats.fields import flag
from symrel.formats.graph import GraphBuilder, text_of
from symrel.formats.text import Document
from symrel.formats.xmltree import required, root_of
from symrel.model.network import Network


class _Keys:
    """The declared attributes, with their names and defaults."""

    def __init__(self, root: Element) -> None:
        self._names: dict[str, str] = {}
        self._defaults: dict[str, dict[str, str]] = {"graph": {}, "node": {}, "edge": {}}
        for key in root.findall("key"):
            key_id = key.get("id", "")
            self._names[key_id] = key.get("attr.name", key_id)
            default = key.findtext("default")
            for tag, defaults in self._defaults.items():
                if default is not None and key.get("for", "all") in (tag, "all"):
                    defaults[self._names[key_id]] = default

    def attributes(self, element: Element, *own: str) -> dict[str, str]:
        """Defaults, overridden by the XML attributes ``own``, overridden by the data."""
        values = self._defaults[element.tag] | {k: v for k, v in element.items() if k in own}
        for data in element.findall("data"):
            key_id = data.get("key", "")
            values[self._names.get(key_id, key_id)] = data.text or ""
        return values


def parse(document: Document) -> Network:
    """Read a network from GraphML. Nested graphs are flattened."""
    place = document.place
    root = root_of(document, "graphml")
    graphs = root.findall("graph")
    if len(graphs) != 1:
        raise InputError(f"{place}: there are {len(graphs)} graphs. Give the file exactly one.")
    graph = graphs[0]
    if graph.find(".//hyperedge") is not None:
        raise InputError(f"{place}: there is a hyperedge. Replace it with a node and its links.")
    keys = _Keys(root)
    builder = GraphBuilder(place)
    directed = _default_directions(graph, place)
    ends = {edge.get(end) for edge in directed for end in ("source", "target")}
    for number, node in enumerate(graph.iter("node"), start=1):
        # A group that only frames other nodes would count as a node that nothing reaches.
        if node.find("graph") is not None and node.get("id") not in ends:
            continue
        attributes = keys.attributes(node)
        drawn = {"label": node.findtext("data//NodeLabel")}  # Where yEd keeps it.
        label = text_of(attributes, "label", "name") or text_of(drawn, "label")
        builder.add_node(required(node.get("id"), f"{place}, node {number}: id"), attributes, label)
    for number, edge in enumerate(graph.iter("edge"), start=1):
        builder.add_link(
            required(edge.get("source"), f"{place}, link {number}: source"),
            required(edge.get("target"), f"{place}, link {number}: target"),
            keys.attributes(edge, "id", "directed"),
            directed.get(edge, False),
        )
    return builder.build(keys.attributes(graph), document.stem)


def _default_directions(top: Element, place: str) -> dict[Element, bool]:
    outer = top.get("edgedefault", "undirected")
    return {
        edge: flag(graph.get("edgedefault", outer), f"{place}: edgedefault")
        for graph in top.iter("graph")
        for edge in graph.findall("edge")
    }
