"""From an undirected event to its circuit.

A core's diagram decides one link a layer, and keeps of the past only how the frontier nodes are
joined. Its size therefore grows with the width of the network, and only linearly with its length.
"""

import numpy as np

from symrel import compiled, progress
from symrel.diagram import partitions
from symrel.diagram.budget import Budget
from symrel.diagram.circuit import Circuit, Gate
from symrel.diagram.layers import Diagram
from symrel.diagram.numbering import number_states, number_words
from symrel.diagram.order import narrow_order
from symrel.diagram.reductions import Core, Reduction
from symrel.model.event import Event
from symrel.model.limits import Limits

#: The interpreter builds this many states in the time that Numba takes to start.
INTERPRETED_STATES = 60_000


def build_circuit(event: Event, limits: Limits) -> Circuit:
    """Reduce the network, and build a diagram for each core that is left."""
    reduction = Reduction(event)
    cores = [reduction.gates.add(core_gate(core, limits)) for core in reduction.cores]
    return reduction.gates.circuit([*reduction.required, *cores])


def impossible(part_count: int) -> Circuit:
    return Circuit(part_count, (Gate(Diagram.constant(False), ()),), (part_count,))


def core_gate(core: Core, limits: Limits) -> Gate:
    plan = partitions.plan(core, narrow_order(core.adjacency))
    fits_word = plan.bits == partitions.WORD_SLOT_BITS
    budget = Budget(plan.widths, limits, compiled=fits_word)
    layers = []
    states = np.array([plan.start], np.int64 if fits_word else object)
    built = 0
    with progress.task("Building the diagram", len(plan.signals)) as advance:
        for step in plan.steps:
            built += len(states)
            if fits_word and (compiled.is_loaded() or built > INTERPRETED_STATES):
                words = np.empty(2 * len(states), np.int64)
                partitions.all_children(states, step, words)
                layer, states = number_words(words)
            else:
                found = (
                    x for s in states.tolist() for x in partitions.children(s, step, plan.bits)
                )
                layer, distinct = number_states(found, partitions.HAS_FAILED, partitions.IS_WORKING)
                states = np.array(distinct, states.dtype)
            layers.append(layer)
            budget.admit(len(states))
            advance(1)
    return Gate(Diagram(tuple(layers)), tuple(plan.signals))
