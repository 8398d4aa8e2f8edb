"""What sampling finds."""

import math
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal


@dataclass(frozen=True)
class Estimate:
    """A Monte Carlo estimate with its confidence intervals. It prints as a short report."""

    value: float
    #: One minus the value. It keeps its digits when the value is close to 1.
    complement: float
    interval: tuple[float, float]
    complement_interval: tuple[float, float]
    confidence: float
    samples: int
    #: The samples that counted towards the complement.
    failures: int
    #: "plain" or "rare".
    estimator: str
    seed: int
    #: The relative error at which sampling was to stop.
    _wanted_error: float | None = None
    #: Whether Ctrl-C ended the sampling.
    interrupted: bool = False
    title: str = ""
    #: What the value and the complement are called.
    quantities: tuple[str, str] = ("reliability", "unreliability")

    @property
    def relative_error(self) -> float:
        """The way to the far end of the interval, over the smaller of value and complement."""
        middle, (low, high) = min(
            (self.value, self.interval), (self.complement, self.complement_interval)
        )
        return max(middle - low, high - middle) / middle if middle else math.inf

    @property
    def reached(self) -> bool | None:
        """Whether the relative error is as small as was asked for, if one was."""
        return None if self._wanted_error is None else self.relative_error <= self._wanted_error

    @property
    def notes(self) -> tuple[str, ...]:
        notes = []
        if self.interrupted:
            notes.append("Interrupted: this is the estimate so far.")
        if self.reached is False:
            cure = "" if self.interrupted else " Raise --samples."
            notes.append(f"The relative error of {self._wanted_error:g} was not reached.{cure}")
        if not self.failures:
            cure = " Try --rare." if self.estimator == "plain" else ""
            notes.append(f"No failure was seen, so only the interval says anything.{cure}")
        return tuple(notes)

    def __str__(self) -> str:
        level = f"{100 * self.confidence:.12g}% interval"
        if self.estimator == "rare":
            level = f"approximate {level}"
        error = self.relative_error
        rows = [
            (self.quantities[0], with_interval(self.value, self.interval, level)),
            (self.quantities[1], with_interval(self.complement, self.complement_interval, level)),
            ("relative error", f"{error:.2g}" if math.isfinite(error) else "unknown"),
            ("samples", f"{self.samples:,}"),
            ("failures", f"{self.failures:,}"),
            ("estimator", self.estimator),
            ("seed", str(self.seed)),
        ]
        width = max(len(name) for name, _ in rows)
        lines = [self.title, "Monte Carlo estimate, not an exact value"]
        lines += [f"{name:{width}}  {text}" for name, text in rows]
        return "\n".join([*filter(None, lines), *self.notes])


def with_interval(middle: float, interval: tuple[float, float], level: str) -> str:
    """Show about two digits of the interval's width, and round its ends outwards."""
    low, high = interval
    digits = min(16, 3 + int(math.log10(high / (high - low)))) if high > low else 16

    def rounded(number: float, way: str) -> str:
        short = Context(digits, way).plus(Decimal(repr(number))).normalize(Context(digits))
        return f"{short:e}" if 0 < number < 1e-4 else f"{short:f}"

    ends = f"{rounded(low, ROUND_FLOOR)} to {rounded(high, ROUND_CEILING)}"
    return f"{rounded(middle, ROUND_HALF_EVEN)}  ({level}: {ends})"
