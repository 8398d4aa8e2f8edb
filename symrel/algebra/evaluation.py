"""A body's value as a fraction, a float or an array."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from symrel.algebra.arithmetic import Exact, Floats, Odds
from symrel.algebra.bodies import Body
from symrel.errors import InputError

#: Below this, a value that came from subtracting floats has lost too many digits to keep.
_CANCELLED = 1e-3


def exact_value(body: Body, chances: Sequence[Fraction]) -> Fraction:
    exact = Exact()
    odds = [Odds(exact.constant(p), exact.constant(1 - p)) for p in chances]
    return exact.coefficients(body.value(exact, odds))[0]


def float_value(body: Body, chances: Sequence[Fraction]) -> float:
    if body.subtracts:
        return float(exact_value(body, chances))
    return float(body.value(Floats(), [float_odds(p) for p in chances]))


def array_value(body: Body, chances: Sequence[Any]) -> Any:
    """Arrays broadcast against each other, and fractions apply at every point."""
    import numpy as np

    arrays = {id(p): p for p in chances if not isinstance(p, Fraction)}
    try:
        shape = np.broadcast_shapes(*{array.shape for array in arrays.values()})
    except ValueError:
        raise InputError("The arrays of probabilities differ in shape. Give them one.") from None
    flat = {key: np.broadcast_to(array, shape).ravel() for key, array in arrays.items()}
    pairs = {key: Odds(array, 1 - array) for key, array in flat.items()}
    odds: list[Odds[Any]] = [pairs[id(p)] if id(p) in pairs else float_odds(p) for p in chances]
    result = np.zeros(shape).ravel() + body.value(Floats(), odds)
    if body.subtracts:
        for point in np.flatnonzero(result < _CANCELLED):
            at_point = [Fraction(flat[id(p)][point]) if id(p) in flat else p for p in chances]
            result[point] = float_value(body, at_point)
    return result.reshape(shape)


def float_odds(p: Fraction) -> Odds[float]:
    return Odds(p.numerator / p.denominator, (p.denominator - p.numerator) / p.denominator)
