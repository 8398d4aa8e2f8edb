"""Reduced ordered decision diagrams, for functions that come as formulas (Bryant, 1986)."""

import sys
from collections.abc import Sequence

from symrel.diagram.layers import FAILED, WORKING, Diagram
from symrel.diagram.numbering import number_states
from symrel.errors import TooLargeError
from symrel.model.limits import Limits

MAX_STEPS = 5_000_000
_BYTES_PER_STEP = 400
_STEPS_BETWEEN_CHECKS = 1 << 14

Triple = tuple[int, int, int]


class Bdd:
    """A store of Boolean functions. Each is an integer, and equal functions are equal integers."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        #: The level of each function's first variable, and its halves with that down and up.
        self._nodes: list[Triple] = [(sys.maxsize, FAILED, FAILED), (sys.maxsize, WORKING, WORKING)]
        self._numbers: dict[Triple, int] = {}
        self._known: dict[Triple, int] = {}

    def node(self, level: int, down: int = FAILED, up: int = WORKING) -> int:
        """The function that asks the variable at ``level``. Its halves use later levels only."""
        if down == up:
            return up
        number = self._numbers.setdefault((level, down, up), len(self._nodes))
        if number == len(self._nodes):
            self._nodes.append((level, down, up))
        return number

    def choose(self, test: int, then: int, otherwise: int) -> int:
        """If ``test`` then ``then`` else ``otherwise``."""
        stack = [(test, then, otherwise)]
        while stack:
            triple = stack[-1]
            if self._settled(triple) is not None:
                stack.pop()
                continue
            level = min(self._nodes[x][0] for x in triple)
            (a, d), (b, e), (c, f) = (self._halves(x, level) for x in triple)
            down, up = self._settled((a, b, c)), self._settled((d, e, f))
            if down is None or up is None:
                stack.append((a, b, c) if down is None else (d, e, f))
                continue
            self._known[triple] = self.node(level, down, up)
            if len(self._known) % _STEPS_BETWEEN_CHECKS == 0:
                self._check(len(self._known))
        result = self._settled((test, then, otherwise))
        assert result is not None
        return result

    def negate(self, function: int) -> int:
        return self.choose(function, FAILED, WORKING)

    def at_least(self, need: int, functions: Sequence[int]) -> int:
        """True when ``need`` or more of ``functions`` are."""
        # Later variables go first, so that each step adds to the top of what there is.
        ordered = sorted(functions, key=lambda x: self._nodes[x][0], reverse=True)
        enough = {0: WORKING}
        for seen, function in enumerate(ordered, 1):
            fewest = max(1, need - (len(ordered) - seen))
            for count in range(min(need, seen), fewest - 1, -1):
                enough[count] = self.choose(function, enough[count - 1], enough.get(count, FAILED))
        return enough.get(max(need, 0), FAILED)

    def layered(self, function: int, levels: int) -> Diagram:
        """The same function with one layer for each of the first ``levels`` variables."""
        if not levels:
            return Diagram.constant(function == WORKING)
        layers, states, total = [], [function], 0
        for level in range(levels):
            children = (half for state in states for half in self._halves(state, level))
            layer, states = number_states(children, FAILED, WORKING)
            layers.append(layer)
            total += len(states)
            if total > _STEPS_BETWEEN_CHECKS:
                self._check(total // 10)
        return Diagram(tuple(layers))

    def _halves(self, function: int, level: int) -> tuple[int, int]:
        own_level, down, up = self._nodes[function]
        return (down, up) if own_level == level else (function, function)

    def _settled(self, triple: Triple) -> int | None:
        test, then, otherwise = triple
        if test == WORKING or then == otherwise:
            return then
        if test == FAILED:
            return otherwise
        return test if (then, otherwise) == (WORKING, FAILED) else self._known.get(triple)

    def _check(self, steps: int) -> None:
        most = min(MAX_STEPS, self._limits.memory_bytes() // _BYTES_PER_STEP)
        if steps > most:
            raise TooLargeError(
                f"The decision diagram takes more than {most:,} steps to build. "
                "Write components that belong together side by side, or split the system."
            )
