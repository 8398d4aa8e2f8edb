"""Recognise a network that has been met before, perhaps with its nodes renumbered."""

from collections import defaultdict
from collections.abc import Sequence

import networkx as nx

from symrel.studies.design.space import Choice, Pair, Space

_REFINEMENTS = 3


class Repeats:
    def __init__(self, space: Space) -> None:
        self._space = space
        self._first: dict[Choice, Choice] = {}
        self._alike: defaultdict[int, list[tuple[Choice, list[int]]]] = defaultdict(list)

    def first(self, choice: Choice) -> Choice:
        """The earliest choice that gave the same network, which may be this one."""
        if not self._space.symmetric:
            return choice
        if choice not in self._first:
            self._first[choice] = self._isomorphic(choice)
        return self._first[choice]

    def _isomorphic(self, choice: Choice) -> Choice:
        own = colours(len(self._space.base.nodes), (*self._space.fixed, *choice))
        alike = self._alike[hash(tuple(sorted(own)))]
        # Equal colours prove nothing. They only spare most of the exact tests.
        for other, its in alike:
            if nx.vf2pp_is_isomorphic(self._graph(choice, own), self._graph(other, its), "colour"):
                return other
        alike.append((choice, own))
        return choice

    def _graph(self, choice: Choice, colours: list[int]) -> "nx.Graph[int]":
        graph: nx.Graph[int] = nx.Graph()
        graph.add_nodes_from((node, {"colour": colour}) for node, colour in enumerate(colours))
        graph.add_edges_from((*self._space.fixed, *choice))
        return graph


def colours(nodes: int, links: Sequence[Pair]) -> list[int]:
    """A number for each node that no renumbering changes.

    It starts from how many nodes lie within each distance, as degrees alone say nothing of a
    regular graph, and then takes in the neighbours' numbers (Weisfeiler and Leman, 1968).
    """
    around: list[list[int]] = [[] for _ in range(nodes)]
    for a, b in links:
        around[a].append(b)
        around[b].append(a)
    found = [0] * nodes
    balls, smaller = [1 << node for node in range(nodes)], [0] * nodes
    while balls != smaller:
        smaller = balls.copy()
        for a, b in links:
            balls[a] |= smaller[b]
            balls[b] |= smaller[a]
        found = [hash((x, ball.bit_count())) for x, ball in zip(found, balls, strict=True)]
    for _ in range(_REFINEMENTS):
        found = [hash((found[i], *sorted(found[j] for j in around[i]))) for i in range(nodes)]
    return found
