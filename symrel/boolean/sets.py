"""Sets of parts and products of parts, as bit masks: bit ``i`` is part ``i``."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple


class Term(NamedTuple):
    """The event that every part of ``up`` works and every part of ``down`` has failed."""

    up: int
    down: int = 0
    #: Products that do not happen, as in (1 - p_1 p_2). No part stands twice in a term.
    excluded: "tuple[Term, ...]" = ()
    weight: int | Fraction = 1

    def __repr__(self) -> str:
        shown = [self.up, self.down, self.excluded, self.weight]
        return f"Term{tuple(shown[: 4 if self.weight != 1 else 3 if self.excluded else 2])}"

    def place_by_size(self) -> tuple[int, ...]:
        """A key that sorts by size, then by part number."""
        parts = self.up | self.down
        return parts.bit_count(), *members(parts), self.up

    def dual(self) -> "Term":
        """The same term with working and failed exchanged."""
        return Term(self.down, self.up, tuple(x.dual() for x in self.excluded), self.weight)


def members(mask: int) -> Iterator[int]:
    """The set bits of ``mask``, rising.

    >>> list(members(0b1010))
    [1, 3]
    """
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def mask_of(indices: Iterable[int]) -> int:
    mask = 0
    for index in indices:
        mask |= 1 << index
    return mask


def by_size(sets: Iterable[int]) -> list[int]:
    """Sort by size, then by part number."""
    return sorted(sets, key=lambda mask: (mask.bit_count(), *members(mask)))


def absorb(sets: Iterable[int]) -> list[int]:
    """Apply A + AB = A. What is left comes by size, and otherwise in the order given.

    >>> absorb([0b011, 0b110, 0b001])
    [1, 6]
    """
    kept: list[int] = []
    rest = sorted(dict.fromkeys(sets), key=int.bit_count)
    while rest:
        smallest = rest[0]
        if smallest.bit_count() == rest[-1].bit_count():
            return kept + rest
        kept.append(smallest)
        rest = [mask for mask in rest if mask & smallest != smallest]
    return kept


def remainders(products: Iterable[Term], given: Term) -> list[Term]:
    """What is left of a sum of products once ``given`` is known, absorbed.

    >>> remainders([Term(0b011), Term(0b100), Term(0b111)], Term(0b001, 0b100))
    [Term(2, 0)]
    """
    up, down = given.up, given.down
    left = [(x[0] & ~up, x[1] & ~down) for x in products if not (x[0] & down or x[1] & up)]
    shift = max((works for works, _ in left), default=0).bit_length()
    kept = absorb(works | fails << shift for works, fails in left)
    return [Term(mask & (1 << shift) - 1, mask >> shift) for mask in kept]


def literals(product: Term) -> Iterator[Term]:
    """The factors of a product, by part number."""
    for part in members(product.up | product.down):
        yield Term(product.up & 1 << part, product.down & 1 << part)


def both(first: Term, second: Term) -> Term:
    """The product of two plain products."""
    return Term(first.up | second.up, first.down | second.down)


def clash(first: Term, second: Term) -> bool:
    """Whether one plain product needs a part to work that the other needs to have failed."""
    return bool(first.up & second.down or first.down & second.up)
