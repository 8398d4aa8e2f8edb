"""What a search for bounds finds, and how it prints."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import Literal

DEFAULT_SECONDS = 10
_DIGITS = 12

Stop = Literal["complete", "tolerance", "time", "interrupted"]

_REASONS: dict[Stop, str] = {
    "complete": "Every state was visited.",
    "tolerance": "Stopped because the gap is within the tolerance.",
    "time": "Stopped at the time limit, short of the tolerance. Raise --seconds to go further.",
    "interrupted": "Interrupted: these are the best bounds so far.",
}


@dataclass(frozen=True)
class Bound:
    """What one method guarantees. An end of which it says nothing is 0 or 1."""

    method: str
    lower: float
    upper: float
    unreliability_lower: float
    unreliability_upper: float
    #: What the bound was made from, or why it was skipped.
    detail: str
    skipped: bool = False

    @staticmethod
    def skip(method: str, reason: str) -> "Bound":
        return Bound(method, 0.0, 1.0, 0.0, 1.0, reason, skipped=True)


@dataclass(frozen=True)
class Bounds:
    """The tightest bounds of all the methods. Each is rounded outwards, here and in print."""

    #: The network and the measure, in words.
    title: str
    lower: float
    upper: float
    unreliability_lower: float
    unreliability_upper: float
    stopped: Stop
    #: How many states were visited.
    states: int
    seconds: float
    methods: tuple[Bound, ...]
    #: The true value as a float, where a small diagram gives it. The bounds make no use of it.
    exact: float | None
    #: How far the estimate from independent paths lies below ``exact``.
    shortfall: float | None
    #: What the value is called, and what one minus it is called.
    quantities: tuple[str, str]

    def __str__(self) -> str:
        width = max(map(len, self.quantities))
        lines = [self.title]
        lines += [f"{x:{width}}  {y}" for x, y in zip(self.quantities, _ranges(self), strict=True)]
        lines += [_REASONS[self.stopped], ""]
        table = [("method", *self.quantities, "from")]
        table += [(x.method, *_ranges(x), x.detail) for x in self.methods if not x.skipped]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines += ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table]
        lines += [f"{x.method} is skipped: {x.detail}." for x in self.methods if x.skipped]
        if self.exact is not None:
            lines.append(
                f"Independent paths fall {self.shortfall:.3g} below the exact value, "
                f"{self.exact:.15g}."
            )
        return "\n".join(lines)


def _ranges(found: Bound | Bounds) -> tuple[str, str]:
    return (
        outward_range(found.lower, found.upper),
        outward_range(found.unreliability_lower, found.unreliability_upper),
    )


def outward_range(lower: float, upper: float) -> str:
    """Both ends, rounded outwards.

    >>> outward_range(2 / 3, 2 / 3), outward_range(1e-15 / 3, 1.0)
    ('0.666666666666 to 0.666666666667', '3.33333333333e-16 to 1')
    """
    ends = []
    for value, rounding in ((lower, ROUND_FLOOR), (upper, ROUND_CEILING)):
        context = Context(prec=_DIGITS, rounding=rounding)
        ends.append(f"{context.normalize(context.create_decimal(repr(value))):g}")
    return " to ".join(ends)
