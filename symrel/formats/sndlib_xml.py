"""SNDlib's XML network format."""

from xml.etree.ElementTree import Element

from symrel.formats.graph import GraphBuilder
from symrel.formats.sndlib import SndLink, add_links
from symrel.formats.text import Document
from symrel.formats.xmltree import required, root_of
from symrel.model.network import Network


def parse(document: Document) -> Network:
    """Read a network and its demands."""
    place = document.place
    root = root_of(document, "network")
    builder = GraphBuilder(place)
    on_earth = root.find("networkStructure/nodes[@coordinatesType='geographical']") is not None
    axes = {"x": "longitude", "y": "latitude"} if on_earth else {"x": "x", "y": "y"}
    for number, node in enumerate(root.iterfind("networkStructure/nodes/node"), start=1):
        position = {key: node.findtext(f"coordinates/{axis}") for axis, key in axes.items()}
        builder.add_node(required(node.get("id"), f"{place}, node {number}: id"), position)
    links: list[SndLink] = []
    for number, link in enumerate(root.iterfind("networkStructure/links/link"), start=1):
        capacity = link.findtext("preInstalledModule/capacity", "")
        links.append((link.get("id", ""), *_ends(link, f"{place}, link {number}"), capacity))
    add_links(builder, links, place)
    for number, demand in enumerate(root.iterfind("demands/demand"), start=1):
        at = f"{place}, demand {number}"
        value = required(demand.findtext("demandValue"), f"{at}: demandValue")
        builder.add_demand(*_ends(demand, at), value)
    return builder.build({}, document.stem)


def _ends(element: Element, place: str) -> tuple[str, str]:
    return (
        required(element.findtext("source"), f"{place}: source"),
        required(element.findtext("target"), f"{place}: target"),
    )
