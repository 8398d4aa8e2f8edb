"""Drop the nodes and links that no route between terminals can use."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from symrel.model.event import Event
from symrel.model.network import Network


def without_dead_ends(event: Event) -> Event:
    """The same event without self-loops, dangling nodes, and what is cut off from the terminals."""
    network = event.network
    arcs = list(event.ends)
    arcs += [(b, a) for (a, b), x in zip(event.ends, network.links, strict=True) if not x.directed]
    kept = _reached(event.terminals, arcs) & _reached(event.terminals, [(b, a) for a, b in arcs])
    neighbours: dict[int, set[int]] = {node: set() for node in kept}
    for tail, head in event.ends:
        if tail != head and tail in kept and head in kept:
            neighbours[tail].add(head)
            neighbours[head].add(tail)
    suspects = list(kept)
    for node in suspects:
        if node in kept and node not in event.terminals and len(neighbours[node]) < 2:
            kept.remove(node)
            for other in neighbours[node]:
                neighbours[other].remove(node)
                suspects.append(other)
    place = {node: index for index, node in enumerate(sorted(kept))}
    links = tuple(
        link
        for link, (tail, head) in zip(network.links, event.ends, strict=True)
        if tail != head and tail in kept and head in kept
    )
    return replace(
        event,
        network=Network(tuple(network.nodes[node] for node in place), links, network.name),
        root=place[event.root],
        outward=tuple(place[node] for node in event.outward),
        inward=tuple(place[node] for node in event.inward),
    )


def _reached(starts: Iterable[int], arcs: list[tuple[int, int]]) -> set[int]:
    heads = defaultdict(list)
    for tail, head in arcs:
        heads[tail].append(head)
    queue = list(starts)
    seen = set(queue)
    for node in queue:
        fresh = set(heads[node]) - seen
        seen |= fresh
        queue += fresh
    return seen
