"""Refuse a diagram before it outgrows memory."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from symrel.errors import TooLargeError
from symrel.model.limits import GIGABYTE, Limits

#: States that do not fit a machine word are built by the interpreter, some 100 times slower.
MAX_INTERPRETED_STATES = 5_000_000

_STORED_BYTES_PER_STATE = 8
_WORKING_BYTES_PER_STATE = {True: 80, False: 500}
#: A later layer that is as wide as the present one should have at least this share of its states.
_EXPECTED_SHARE = 0.25
_ALWAYS_AVAILABLE_BYTES = 10_000_000
#: The children of a layer are numbered in 32 bits.
_MOST_ROWS = 2**30 - 2
_CURE = "`symrel bounds` keeps only the heaviest states, and `symrel simulate` gives an estimate."


def most_in_a_layer(limits: Limits, compiled: bool) -> int:
    """The states of one layer that fit the memory limit, where no other layer is kept."""
    return min(limits.memory_bytes() // _WORKING_BYTES_PER_STATE[compiled], _MOST_ROWS)


class Budget:
    """Follows one build layer by layer, and projects the layers that are still to come."""

    def __init__(
        self, widths: Sequence[int], limits: Limits, *, compiled: bool, keeps_layers: bool = True
    ) -> None:
        self._bytes_kept = _STORED_BYTES_PER_STATE if keeps_layers else 0
        self._widths = iter(widths)
        self._widest = max(widths)
        self._to_come = Counter(widths)
        self._limits = limits
        self._compiled = compiled
        self._stored = 0

    @cached_property
    def _allowed_bytes(self) -> int:
        return self._limits.memory_bytes()

    def admit(self, states: int) -> None:
        """Account for the states that the layer just built leads to."""
        width = next(self._widths)
        self._to_come[width] -= 1
        self._stored += states
        as_wide = sum(count for other, count in self._to_come.items() if other >= width)
        projected = self._stored + int(states * as_wide * _EXPECTED_SHARE)
        needed = projected * self._bytes_kept
        needed += states * _WORKING_BYTES_PER_STATE[self._compiled]
        opening = f"The network is too wide: the best order found has {self._widest} frontier nodes"
        if not self._compiled and projected > MAX_INTERPRETED_STATES:
            raise TooLargeError(
                f"{opening}, and its diagram would pass {MAX_INTERPRETED_STATES:,} states, the "
                f"limit at that width. {_CURE}"
            )
        worth_asking = needed > _ALWAYS_AVAILABLE_BYTES or self._limits.memory is not None
        if states > _MOST_ROWS or (worth_asking and needed > self._allowed_bytes):
            raise TooLargeError(
                f"{opening}, and its diagram would pass the memory limit of "
                f"{self._allowed_bytes / GIGABYTE:.3g} GB. Raise --max-memory. {_CURE}"
            )
