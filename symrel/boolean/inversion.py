"""Cuts from paths, and paths from cuts, by De Morgan's laws."""

from collections.abc import Sequence

from symrel import progress
from symrel.boolean.sets import by_size, members
from symrel.model.limits import Limits


def invert(sets: Sequence[int], limits: Limits) -> list[int]:
    """Complement a sum of products, multiply out and absorb.

    The result is the minimal sets that meet every one of ``sets``.

    >>> invert([0b011, 0b101], Limits())
    [1, 6]
    """
    products = [0]
    with progress.task("Inverting", len(sets)) as advance:
        for factor in sets:
            kept = [product for product in products if product & factor]
            short = [product for product in products if not product & factor]
            products = kept.copy()
            for part in members(factor) if short else ():
                # Only a product that meets this factor in this very part can absorb a new one.
                rivals = [x ^ 1 << part for x in kept if x & factor == 1 << part]
                products += [x | 1 << part for x in short if all(y & ~x for y in rivals)]
                limits.check_terms(len(products), "products in the inversion")
            advance(1)
    return by_size(products)
