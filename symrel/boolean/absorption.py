"""Absorption for long lists, where comparing every pair would take hours."""

from collections.abc import Iterable
from itertools import groupby

from symrel.boolean.sets import by_size, members


def minimal(sets: Iterable[int]) -> list[int]:
    """The sets that hold no other one, by size.

    >>> minimal([0b111, 0b110, 0b001, 0b110])
    [1, 6]
    """
    kept: list[int] = []
    # For each part, the places in ``kept`` of the sets that hold it, as a mask.
    holders: dict[int, int] = {}
    indexed = 0
    for _, peers in groupby(sorted(set(sets), key=int.bit_count), int.bit_count):
        for place in range(indexed, len(kept)):
            for part in members(kept[place]):
                holders[1 << part] = holders.get(1 << part, 0) | 1 << place
        indexed = len(kept)
        for mask in peers:
            not_within = 0
            for bit, places in holders.items():
                if not mask & bit:
                    not_within |= places
            if not_within.bit_count() == indexed:
                kept.append(mask)
    return by_size(kept)
