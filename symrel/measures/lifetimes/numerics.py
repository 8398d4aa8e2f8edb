"""The area under a survival curve, and the time at which it falls to a level.

Both ask for many times at once, since one sweep of a diagram serves them all. SciPy's adaptive
routines ask for one at a time, or do not sample the ends of a panel, where a step could hide.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from symrel.errors import TooLargeError
from symrel.measures.lifetimes.laws import Floats

#: Times from 1e-150 to 1e150.
_STEP = 10 * math.log(10)
_SCAN: Floats = _STEP * np.arange(-15, 16, dtype=np.float64)
_TOLERANCE = 1e-11
#: What rounding may add to a sum over a large diagram.
_ROUNDING = 1e-13
_DEGREE = 24
_MAX_POINTS = 50_000
_SECTIONS = 16


def area(survival: Callable[[Floats], Floats]) -> tuple[float, float]:
    """The integral from 0 to infinity of a curve that never rises, and an estimate of its error.

    >>> round(area(lambda t: np.exp(-t / 500))[0], 8)
    500.0
    """

    def integrand(logs: Floats) -> Floats:
        times = np.exp(logs)
        return times * survival(times.ravel()).reshape(times.shape)

    heights = integrand(_SCAN)
    # The curve never rises, so the area is at least any t R(t), and a step adds at most 1e10 of it.
    least = heights.max()
    if least == 0:
        return 0.0, math.exp(_SCAN[0])
    last = np.flatnonzero(heights > 1e-26 * least)[-1] + 1
    tail = 0.0
    if last == len(_SCAN):
        last, tail = last - 1, _power_tail(heights)
        if tail == math.inf:
            return math.inf, 0.0
    start = math.log(least) + math.log(1e-16)
    edges = np.linspace(start, _SCAN[last], math.ceil((_SCAN[last] - start) / 12) + 1)
    total, error = _panels(integrand, edges[:-1], edges[1:])
    return total + tail, error + tail + _ROUNDING * total


def first_time(has_fallen: Callable[[Floats], Any]) -> float:
    """The time at which a condition starts to hold, and infinity if it never does."""
    times = np.r_[0.0, np.exp(_SCAN)]
    fallen = np.flatnonzero(has_fallen(times))
    if len(fallen) == 0 or fallen[0] <= 1:
        return 0.0 if len(fallen) else math.inf
    before, after = times[fallen[0] - 1 : fallen[0] + 1]
    while after / before > 1 + 1e-14:
        times = before * (after / before) ** np.linspace(0, 1, _SECTIONS + 1)
        place = np.r_[False, has_fallen(times[1:-1]), True].argmax()
        before, after = times[place - 1], times[place]
    return float(after)


def _power_tail(heights: Floats) -> float:
    """The area beyond the scan, where the curve is a power of t. From 1/t up it is infinite."""
    earlier, later = np.diff(np.log(heights[-3:])) / _STEP
    if abs(later - earlier) > 1e-9:
        raise TooLargeError(
            "The reliability is still falling at t = 1e150, so its area is out of reach. "
            "Check the laws, or ask for the time to a given reliability."
        )
    return math.inf if later > -1e-9 else float(heights[-1] / -later)


def _panels(
    integrand: Callable[[Floats], Floats], left: Floats, right: Floats
) -> tuple[float, float]:
    """Clenshaw-Curtis, halving each panel whose last Chebyshev coefficients are not negligible."""
    nodes = chebyshev.chebpts2(_DEGREE + 1)
    total = error = 0.0
    points = 0
    while len(left):
        middle, half = (left + right) / 2, (right - left) / 2
        series = chebyshev.chebfit(nodes, integrand(middle + half * nodes[:, None]), _DEGREE)
        areas = half * chebyshev.chebval(1, chebyshev.chebint(series, lbnd=-1))
        errors = 2 * half * np.abs(series[-4:]).sum(axis=0)
        points += series.size
        done = (errors <= _TOLERANCE * (total + areas.sum())) | (points > _MAX_POINTS)
        total, error = total + areas[done].sum(), error + errors[done].sum()
        left, right = np.r_[left[~done], middle[~done]], np.r_[middle[~done], right[~done]]
    return float(total), float(error)
