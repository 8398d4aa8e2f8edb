"""Rules that share a total capacity out among links, given their loads."""

from collections.abc import Sequence
from decimal import ROUND_DOWN, Context, Decimal
from fractions import Fraction

#: Roots are irrational, so the spare capacity that they give is rounded down to so many digits.
_DIGITS = 12

Amounts = Sequence[Fraction]


def share_out(
    loads: Amounts, costs: Amounts, total: Fraction, exponent: Fraction | None = None
) -> dict[str, list[Fraction]]:
    """Each rule's capacities, whose costs sum to ``total`` (Kleinrock, 1964; Meister et al., 1971).

    >>> rules = share_out([Fraction(1), Fraction(4)], [Fraction(1)] * 2, Fraction(11))
    >>> {name: [str(x) for x in capacities] for name, capacities in rules.items()}["square-root"]
    ['3', '8']
    """
    spare = total - cost_of(loads, costs)
    rules = {
        "square-root": _by_exponent(loads, costs, spare, Fraction(1)),
        "min-max": [load + spare / sum(costs) for load in loads],
        "equal": [total / sum(costs)] * len(loads),
        "proportional": [total * load / cost_of(loads, costs) for load in loads],
    }
    if exponent is not None:
        rules["exponent"] = _by_exponent(loads, costs, spare, exponent)
    return rules


def cost_of(capacities: Amounts, costs: Amounts) -> Fraction:
    return sum((size * cost for size, cost in zip(capacities, costs, strict=True)), Fraction(0))


def _by_exponent(loads: Amounts, costs: Amounts, spare: Fraction, h: Fraction) -> list[Fraction]:
    """The least sum of load times delay to the power h."""
    precise, rounded = Context(prec=3 * _DIGITS), Context(prec=_DIGITS, rounding=ROUND_DOWN)

    def decimal(value: Fraction, context: Context = precise) -> Decimal:
        return context.divide(Decimal(value.numerator), Decimal(value.denominator))

    shares = [
        Fraction(precise.power(decimal(load / cost), decimal(1 / (h + 1))))
        for load, cost in zip(loads, costs, strict=True)
    ]
    scale = spare / cost_of(shares, costs)
    return [
        load + Fraction(decimal(share * scale, rounded))
        for load, share in zip(loads, shares, strict=True)
    ]
