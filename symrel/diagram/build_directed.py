"""From an event with one-way links, or in the operative reading, to its circuit."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from symrel.diagram.arcs import Arc, reduced_arcs
from symrel.diagram.circuit import Circuit, Gate, Gates
from symrel.diagram.expansion import Expansion, Maker, States, diagram_of
from symrel.diagram.layers import FAILED, WORKING, Diagram, Layer
from symrel.diagram.numbering import number_states
from symrel.diagram.order import narrow_order
from symrel.diagram.reachability import START, Machine, Outcome
from symrel.model.event import Event
from symrel.model.limits import Limits

Joint = tuple[Outcome, ...]


def build_directed(event: Event, limits: Limits, make: Maker = diagram_of) -> Circuit:
    gates = Gates(len(event.parts))
    signals = reduced_arcs(event, gates.add)
    if not event.operative and len(event.terminals) == 2 and len(signals) == 1:
        ((arc, signal),) = signals.items()
        if arc.two_way or not event.mutual:
            own = [event.node_parts[x] for x in sorted(event.terminals) if x in event.node_parts]
            return gates.circuit([signal, *own])
    order = list(_node_order(event, list(signals)))
    senses = [reverse for reverse, side in enumerate((event.outward, event.inward)) if side]
    if event.mutual and not event.directed:
        del senses[1:]
    machines = [Machine(event, signals, order, reverse=bool(sense)) for sense in senses or [0]]
    return gates.circuit([gates.add(_run(machines, limits, make))])


def _node_order(event: Event, arcs: list[Arc]) -> Iterator[int]:
    """Piece by piece, and from the end nearer the root: what the root has reached is simple."""
    import networkx

    graph: networkx.Graph[int] = networkx.Graph(arc[:2] for arc in arcs)
    graph.add_nodes_from(event.terminals)
    for piece in networkx.connected_components(graph):
        order = narrow_order({node: graph[node] for node in sorted(piece)})
        late_root = event.root in piece and 2 * order.index(event.root) > len(order)
        yield from reversed(order) if late_root else order


def _run(machines: Sequence[Machine], limits: Limits, make: Maker) -> Gate:
    failed, working = (FAILED,) * len(machines), (WORKING,) * len(machines)
    steps = list(zip(*(machine.steps for machine in machines), strict=True))
    # A node that cannot fail needs no layer: its entry goes with the next variable's.
    ends = [index + 1 for index, step in enumerate(steps) if step[0].signal is not None]

    def follow(joint: Joint, start: int, end: int, up: bool = True) -> Joint:
        for step in steps[start:end]:
            joint = tuple(map(Machine.advance, machines, joint, step, (up,) * len(joint)))
            if FAILED in joint:
                return failed
        return joint

    def children(states: list[Joint], index: int) -> Iterator[Joint]:
        end = ends[index]
        rest = ends[index + 1] - 1 if index + 1 < len(ends) else len(steps)
        for state in states:
            yield follow(follow(state, end - 1, end, up=False), end, rest)
            yield follow(follow(state, end - 1, end), end, rest)

    def advance(index: int, states: States) -> tuple[Layer, States]:
        layer, distinct = number_states(children(states.tolist(), index), failed, working)
        return layer, np.fromiter(distinct, object)

    start = follow((START,) * len(machines), 0, ends[0] - 1 if ends else len(steps))
    if not ends:
        return Gate(Diagram.constant(start == working), ())
    signals = tuple(step[0].signal for step in steps if step[0].signal is not None)
    expansion = Expansion(
        signals,
        [machines[0].widths[end - 1] for end in ends],
        np.fromiter([start], object),
        lambda: (partial(advance, index) for index in range(len(ends))),
        compiled=False,
    )
    return Gate(make(expansion, limits), signals)
