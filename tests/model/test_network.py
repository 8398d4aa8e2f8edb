from fractions import Fraction as F

import pytest

from symrel.errors import InputError
from symrel.model.network import Hop, Link, Network, Node

NODES = (Node("Krakow"), Node("Paris#1", aliases=("Paris", "1")), Node("2", aliases=("Paris",)))
LINK = Link("x1", "Krakow", "2")


def test_nodes_are_found_by_name_or_by_an_unshared_alias():
    network = Network(NODES, (LINK,))
    assert [network.find_node(wanted) for wanted in ("Krakow", 1, 2)] == [0, 1, 2]
    with pytest.raises(InputError, match="2 nodes are called 'Paris'"):
        network.find_node("Paris")
    with pytest.raises(InputError, match="Did you mean 'Krakow'"):
        network.find_node("krakov")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"nodes": (), "links": ()}, "empty"),
        ({"nodes": NODES * 2}, "2 nodes are named"),
        ({"links": (LINK, LINK)}, "2 links have the id 'x1'"),
        ({"links": (Link("x1", "Krakow", "Oslo"),)}, "link x1: there is no node 'Oslo'"),
        ({"target": "Oslo"}, "target: there is no node"),
        ({"traffic": {("2", "Oslo"): F(1)}}, "traffic"),
        ({"routing": {("2", "Krakow"): (Hop("Oslo"),)}}, "routing"),
    ],
)
def test_a_network_is_validated(changes, message):
    with pytest.raises(InputError, match=message):
        Network(**{"nodes": NODES, "links": (LINK,)} | changes)


def test_with_probabilities_makes_a_copy():
    network = Network(NODES, (LINK,))
    changed = network.with_probabilities(p=0.9, node_p="1/2")
    assert (changed.links[0].p, {node.p for node in changed.nodes}) == (F(9, 10), {F(1, 2)})
    assert network.links[0].p is None


def test_availability_comes_from_p_or_else_from_repair_times():
    times = {"mtbf": F(99), "mttr": F(1)}
    assert Link("x", "a", "b", **times).availability == F(99, 100)
    assert Link("x", "a", "b", p=F(0), **times).availability == 0
    assert LINK.availability is None
