"""Cuts from paths, and paths from cuts, by De Morgan's laws."""

from collections.abc import Sequence

from symrel import progress
from symrel.boolean.incidence import Incidence
from symrel.boolean.sets import by_size, members
from symrel.model.limits import Limits


def invert(sets: Sequence[int], limits: Limits, max_size: int | None = None) -> list[int]:
    """Complement a sum of products, multiply out and absorb.

    The result is the minimal sets that meet every one of ``sets``. A product never shrinks, so
    one larger than ``max_size`` is dropped as soon as it appears.

    >>> invert([0b011, 0b101], Limits())
    [1, 6]
    """
    products = [0]
    with progress.task("Inverting", len(sets)) as advance:
        for factor in sets:
            short = [product for product in products if not product & factor]
            kept = [product for product in products if product & factor] if short else products
            products = kept.copy()
            if max_size is not None:
                short = [product for product in short if product.bit_count() < max_size]
            for part in members(factor) if short else ():
                # Only a product that meets this factor in this very part can absorb a new one.
                rivals = Incidence([x ^ 1 << part for x in kept if x & factor == 1 << part])
                products += [x | 1 << part for x in short if not rivals.count_within(x)]
                limits.check_terms(len(products), "products in the inversion")
            advance(1)
    return by_size(products)
