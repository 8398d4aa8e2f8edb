"""What a network holds, and its numbers as exact text."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction

from symrel.formats.fields import LINK_KEYS, NODE_KEYS
from symrel.model.network import Link, Network, Node

#: A number that no decimal gives exactly is the text of a fraction.
Written = int | Decimal | str


def written(value: Fraction | int) -> Written:
    """
    >>> [str(written(x)) for x in (Fraction(3), Fraction(9, 10), Fraction(1, 3))]
    ['3', '0.9', '1/3']
    """
    if value.denominator == 1:
        return value.numerator
    places = value.denominator.bit_length()
    if 10**places % value.denominator:
        return str(value)
    digits = str(value * 10**places)
    kept = digits.rstrip("0")
    return Decimal(f"{kept}e{len(digits) - len(kept) - places}")


def link_values(link: Link) -> dict[str, Written]:
    values = {key: getattr(link, key) for key in LINK_KEYS if key != "directed"}
    if link.p is not None and link.mttr is not None:
        del values["mttr"]  # A p that was set overrules the times, and no file may have both.
    return _present(values)


def node_values(node: Node) -> dict[str, Written]:
    return _present({key: getattr(node, key) for key in NODE_KEYS})


def _present(values: Mapping[str, Fraction | int | None]) -> dict[str, Written]:
    return {key: written(value) for key, value in values.items() if value is not None}


def contents(network: Network) -> list[str]:
    """The kinds of data, beyond nodes and links, that a format may be unable to hold."""
    linked = {end for link in network.links for end in (link.source, link.target)}
    kinds = {
        "link values": any(map(link_values, network.links)),
        "one-way links": any(link.directed for link in network.links),
        "node values": any(map(node_values, network.nodes)),
        "nodes without links": len(linked) < len(network.nodes),
        "positions": any(node.position for node in network.nodes),
        "source and target": network.source is not None or network.target is not None,
        "full duplex": network.duplex == "full",
        "traffic": bool(network.traffic),
        "routing": bool(network.routing),
        "groups": bool(network.groups),
    }
    return [kind for kind, present in kinds.items() if present]
