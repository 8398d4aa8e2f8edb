"""From a Boolean system to its circuit."""

from collections import Counter
from collections.abc import Iterator

from symrel.diagram.bdd import Bdd
from symrel.diagram.circuit import Circuit, Gate, Gates, Join
from symrel.model.limits import Limits
from symrel.model.system import System, Vote


def build_system(system: System, limits: Limits) -> Circuit:
    """Series and parallel blocks that share no part become gates, and the rest one diagram."""
    gates = Gates(len(system.parts))
    votes = dict(enumerate(system.votes, len(system.parts)))
    top = max(votes)
    visited = list(_depth_first(top, votes))
    uses = Counter(x for signal in visited if signal in votes for x in votes[signal].inputs)
    modules = {signal: signal for signal in visited if signal not in votes}
    for signal in sorted(votes.keys() & visited):
        vote = votes[signal]
        private = vote.inputs and all(x in modules and uses[x] == 1 for x in vote.inputs)
        if private and not vote.negated and vote.need in (1, len(vote.inputs)):
            join = Join.PARALLEL if vote.need == 1 else Join.SERIES
            block, *others = (modules.pop(x) for x in vote.inputs)
            for other in others:
                block = gates.add(Gate(join, (block, other)))
            modules[signal] = block
            del votes[signal]
    if top in modules:
        return gates.circuit([modules[top]])

    store = Bdd(limits)
    variables = [signal for signal in visited if signal in modules]
    functions = {signal: store.node(level) for level, signal in enumerate(variables)}
    for signal in sorted(votes.keys() & visited):
        vote = votes[signal]
        function = store.at_least(vote.need, [functions[x] for x in vote.inputs])
        functions[signal] = store.negate(function) if vote.negated else function
    diagram = store.layered(functions[top], len(variables))
    return gates.circuit([gates.add(Gate(diagram, tuple(modules[x] for x in variables)))])


def _depth_first(top: int, votes: dict[int, Vote]) -> Iterator[int]:
    """The signals as a reader meets them, which keeps related parts close in the order."""
    seen = set()
    stack = [top]
    while stack:
        signal = stack.pop()
        if signal not in seen:
            seen.add(signal)
            yield signal
            stack += reversed(votes[signal].inputs) if signal in votes else ()
