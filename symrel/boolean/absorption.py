"""Absorption for long lists, where comparing every pair would take hours."""

from collections.abc import Iterable
from itertools import groupby

from symrel.boolean.incidence import Incidence
from symrel.boolean.sets import by_size


def minimal(sets: Iterable[int]) -> list[int]:
    """The sets that hold no other one, by size.

    >>> minimal([0b111, 0b110, 0b001, 0b110])
    [1, 6]
    """
    kept: list[int] = []
    for _, peers in groupby(sorted(set(sets), key=int.bit_count), int.bit_count):
        smaller = Incidence(tuple(kept))
        kept += [mask for mask in peers if not smaller.count_within(mask)]
    return by_size(kept)
