"""Grow a network by links of average capacity and reliability."""

from dataclasses import replace
from fractions import Fraction
from itertools import count

import numpy as np

from symrel.model.capacity import capacities
from symrel.model.network import Link, Network


def with_added_links(network: Network, added: int) -> Network:
    """A copy with more two-way links after its own, each of which has a capacity and a p.

    Each new link joins the two nodes that are then the most links apart. Ties go to the pair with
    the fewest links at its nodes, and then to the first pair in the order of the nodes.
    """
    from scipy.sparse.csgraph import shortest_path

    size, links = len(network.nodes), list(network.links)
    capacity = sum(capacities(network), Fraction(0)) / len(links)
    p = sum((link.availability or Fraction(0) for link in links), Fraction(0)) / len(links)
    arcs, degrees = np.zeros((size, size)), np.zeros(size, int)
    for link in links:
        start, end = network.node_index[link.source], network.node_index[link.target]
        arcs[start, end] = 1
        arcs[end, start] += not link.directed
        degrees[[start, end]] += 1
    hops = shortest_path(arcs, unweighted=True)
    taken = {link.id for link in links}
    ids = (name for number in count(len(links) + 1) if (name := f"x{number}") not in taken)
    for _ in range(added):
        apart = np.maximum(hops, hops.T)
        busy = np.where(apart == apart.max(), np.add.outer(degrees, degrees), np.inf)
        start, end = divmod(int(busy.argmin()), size)
        ends = network.nodes[start].name, network.nodes[end].name
        links.append(Link(next(ids), *ends, p=p, capacity=capacity))
        degrees[[start, end]] += 1
        for near, far in ((start, end), (end, start)):
            hops = np.minimum(hops, hops[:, [near]] + 1 + hops[[far]])
    return replace(network, links=tuple(links))
