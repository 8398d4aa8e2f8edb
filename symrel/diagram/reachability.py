"""The states of a network with one-way links: who reaches whom among the frontier nodes.

One machine follows "the root reaches every terminal". Reaching the root is the same machine on
reversed links, and staying connected is both side by side. A state forgets all that later links
cannot use: how to get from a node that no later link enters, or to one that no later link leaves.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from symrel.diagram.arcs import Arc
from symrel.diagram.layers import FAILED, WORKING
from symrel.model.event import Event


class State(NamedTuple):
    """Sets of nodes are masks of their slots."""

    #: Whether the root has entered. Until it has, it may be any terminal that works.
    rooted: bool
    reached: int
    #: One row of bits a slot: the nodes not yet reached that it reaches, itself among them.
    matrix: int
    #: For each terminal not yet reached, the nodes that reach it. No set holds another.
    needs: tuple[int, ...]
    failed_nodes: int


class Step(NamedTuple):
    """One layer: a node's entry, or else a link."""

    signal: int | None
    slot: int
    role: str
    directions: tuple[tuple[int, int], ...]
    #: The slots that later links enter, and those that they leave.
    entered: int
    left: int
    #: The cells of the matrix that those leave in use.
    cells: int
    #: Whether every terminal has entered.
    complete: bool


START = State(False, 0, 0, (), 0)
Outcome = State | int


class Machine:
    """The steps and transitions for one direction. ``reverse`` turns every link round."""

    def __init__(
        self, event: Event, signals: dict[Arc, int], order: Sequence[int], *, reverse: bool
    ) -> None:
        self._event = event
        layers = list(_layers(signals, order))
        slots, self.widths = _slots(layers)
        self._size = max(slots.values()) + 1
        self._row = (1 << self._size) - 1
        self._column = sum(1 << self._size * slot for slot in range(self._size))
        self.steps = list(self._steps(layers, signals, slots, -1 if reverse else 1))

    def _steps(
        self, layers: list[int | Arc], signals: dict[Arc, int], slots: dict[int, int], sense: int
    ) -> Iterator[Step]:
        event = self._event
        tails = Counter(step[::sense][0] for arc in signals for step in arc.directions())
        heads = Counter(step[::sense][1] for arc in signals for step in arc.directions())
        waiting = set(event.terminals)
        frontier: set[int] = set()
        for layer in layers:
            signal: int | None
            if isinstance(layer, Arc):
                directions = [step[::sense] for step in layer.directions()]
                tails.subtract(tail for tail, _ in directions)
                heads.subtract(head for _, head in directions)
                signal, slot, role = signals[layer], 0, "link"
            else:
                frontier.add(layer)
                waiting.discard(layer)
                directions, signal, slot = [], event.node_parts.get(layer), slots[layer]
                role = "terminal" if layer in event.terminals else "relay"
                role = "root" if layer == event.root and not event.mutual else role
            frontier = {node for node in frontier if tails[node] or heads[node]}
            entered = [slots[node] for node in frontier if heads[node]]
            left = sum(1 << slots[node] for node in frontier if tails[node])
            yield Step(
                signal,
                slot,
                role,
                tuple((slots[tail], slots[head]) for tail, head in directions),
                sum(1 << slot for slot in entered),
                left,
                sum(left << self._size * slot for slot in entered),
                not waiting,
            )

    def advance(self, state: Outcome, step: Step, up: bool) -> Outcome:
        if isinstance(state, int):
            return state
        rooted, reached, matrix, needs, failed_nodes = state
        size, column = self._size, self._column
        if step.role != "link":
            bit = 1 << step.slot
            if not up:
                if step.role == "root" or (step.role == "terminal" and not self._event.operative):
                    return FAILED
                failed_nodes |= bit
            elif step.role == "root" or (step.role == "terminal" and self._event.mutual > rooted):
                rooted, reached = True, bit
            else:
                matrix |= bit << size * step.slot
                needs = (*needs, bit) if step.role == "terminal" else needs
        elif up:
            for tail, head in step.directions:
                if failed_nodes & (1 << tail | 1 << head):
                    break
                onward = matrix >> size * head & self._row
                if reached >> tail & 1:
                    reached |= onward
                    matrix &= ~(onward * column)
                    needs = tuple(need for need in needs if not need >> head & 1)
                    continue
                before = matrix >> tail & column
                matrix |= before * onward
                if any(need >> head & 1 for need in needs):
                    sources = sum(1 << x for x in range(size) if before >> size * x & 1)
                    needs = tuple(need | sources if need >> head & 1 else need for need in needs)
        return self._tidy(State(rooted, reached, matrix, needs, failed_nodes), step)

    def _tidy(self, state: State, step: Step) -> Outcome:
        rooted, reached, matrix, needs, failed_nodes = state
        reached &= step.left
        matrix &= step.cells
        if len(needs) == 1:
            needs = (needs[0] & step.entered,)
        elif needs:
            masks = {need & step.entered for need in needs}
            needs = tuple(sorted(x for x in masks if all(y & ~x for y in masks if y != x)))
        if step.complete and not needs:
            return WORKING
        if rooted and not reached and (needs or not self._event.operative):
            return FAILED
        if needs and not needs[0]:
            return FAILED
        if step.complete and len(needs) == 1:
            # To reach any of these nodes is to succeed, so nothing more about them matters.
            matrix &= ~(needs[0] * self._column)
            matrix &= ~sum(
                self._row << self._size * x for x in range(self._size) if needs[0] >> x & 1
            )
        return State(rooted, reached, matrix, needs, failed_nodes & (step.entered | step.left))


def _layers(signals: dict[Arc, int], order: Sequence[int]) -> Iterator[int | Arc]:
    """Each node, and then its links to earlier ones."""
    place = {node: index for index, node in enumerate(order)}
    brought: dict[int, list[Arc]] = {node: [] for node in order}
    finish = dict(place)
    for arc in signals:
        earlier, later = sorted(arc[:2], key=place.__getitem__)
        brought[later].append(arc)
        finish[earlier] = max(finish[earlier], place[later])
    for node in order:
        yield node
        yield from sorted(brought[node], key=lambda arc: finish[arc.tail + arc.head - node])


def _slots(layers: list[int | Arc]) -> tuple[dict[int, int], list[int]]:
    """Each node's slot, and the size of the frontier after each layer."""
    nodes = [layer[:2] if isinstance(layer, Arc) else (layer,) for layer in layers]
    last = {node: index for index, touched in enumerate(nodes) for node in touched}
    slots: dict[int, int] = {}
    free: list[int] = []
    widths, width = [], 0
    for index, layer in enumerate(layers):
        if not isinstance(layer, Arc):
            slots[layer] = free.pop() if free else width
            width += 1
        for node in nodes[index]:
            if last[node] == index:
                free.append(slots[node])
                width -= 1
        widths.append(width)
    return slots, widths
