"""The traffic on each link of the intact network."""

from collections import defaultdict
from fractions import Fraction

from symrel.errors import InputError
from symrel.model.network import Network

#: A link's place, whether it is crossed backwards, and the node that it leads to.
Step = tuple[int, int, str]


def link_loads(network: Network) -> list[list[Fraction]]:
    """The traffic forwards and backwards on each link.

    A node sends by the first choice of its routing table. Where it has none, it takes the first
    link in the file that starts a route of fewest links.
    """
    leaving: dict[str, list[Step]] = defaultdict(list)
    entering: dict[str, list[str]] = defaultdict(list)
    for index, link in enumerate(network.links):
        for backwards in range(1 if link.directed else 2):
            tail, head = (link.source, link.target)[:: -1 if backwards else 1]
            leaving[tail].append((index, backwards, head))
            entering[head].append(tail)
    hops = {end: _hops_to(end, entering) for end in {end for _, end in network.traffic}}
    loads = [[Fraction(0), Fraction(0)] for _ in network.links]
    for (start, end), traffic in network.traffic.items():
        route = [start]
        while (node := route[-1]) != end:
            index, backwards, head = _next_step(network, node, end, leaving[node], hops[end])
            if head in route:
                raise InputError(
                    f"{network.name}, routing at {node} for {end}: the first choices lead round in "
                    f"a loop, {' to '.join([*route, head])}. Change one of them."
                )
            loads[index][backwards] += traffic
            route.append(head)
    return loads


def _hops_to(end: str, entering: dict[str, list[str]]) -> dict[str, int]:
    hops, queue = {end: 0}, [end]
    for node in queue:
        for tail in entering[node]:
            if tail not in hops:
                hops[tail] = hops[node] + 1
                queue.append(tail)
    return hops


def _next_step(
    network: Network, node: str, end: str, steps: list[Step], hops: dict[str, int]
) -> Step:
    if choices := network.routing.get((node, end)):
        for step in steps:
            if step[2] == choices[0].node:
                return step
        raise InputError(
            f"{network.name}, routing at {node} for {end}: no link leads from {node} to "
            f"{choices[0].node}. Add the link, or name a neighbour."
        )
    if node not in hops:
        raise InputError(
            f"{network.name}: no route leads from {node} to {end}, but traffic has to. "
            "Add a link, or remove that traffic."
        )
    return next(step for step in steps if hops.get(step[2]) == hops[node] - 1)
