"""Random starts, and random small changes to a choice of links."""

from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction
from random import Random
from typing import TypeVar

from symrel.studies.design.space import Choice, Pair, Space, pair

T = TypeVar("T")

#: Most moves keep the best of this many random pairs: the one whose nodes have the fewest links.
_DRAWS = 6
_ATTEMPTS = 30


class Moves:
    def __init__(self, space: Space, seed: int) -> None:
        self._space = space
        # Only `random` itself is promised to give the same numbers in every Python.
        self._draw = Random(seed).random
        self._prices = [space.costs[ends] for ends in space.pairs]

    def start(self) -> Choice:
        """From nothing, a ring with chords, so that the first network is already connected."""
        space = self._space
        chosen: list[Pair] = []
        if not space.fixed and space.size is not None:
            ring = sorted(range(len(space.base.nodes)), key=lambda _: self._draw())
            around = dict.fromkeys(map(pair, ring, [*ring[1:], ring[0]]))
            chosen = [ends for ends in around if ends in space.costs][: space.size]
        return self._filled(chosen)

    def neighbour(self, choice: Choice) -> Choice:
        """Swap the ends of two links, move one end of a link, or move a whole link."""
        space = self._space
        for _ in range(_ATTEMPTS if choice else 0):
            (a, b), (c, d) = self._either_way(choice), self._either_way(choice)
            kind = self._draw()
            if kind < 0.5:
                old, new = {pair(a, b), pair(c, d)}, [pair(a, c), pair(b, d)]
            elif kind < 0.75:
                old, new = {pair(a, b)}, [pair(a, self._one(range(len(space.base.nodes))))]
            elif kind < 0.85:
                old, new = {pair(a, b)}, [self._one(space.pairs)]
            else:
                kept = [ends for ends in choice if ends != pair(a, b)]
                if space.budget is not None and kind < 0.9:
                    return tuple(kept)
                return self._filled(kept)
            if len(set(new)) == len(old) and all(x in space.costs and x not in choice for x in new):
                return self._filled(self._trimmed([x for x in choice if x not in old], new))
        return self._filled(list(choice))

    def _trimmed(self, kept: list[Pair], new: list[Pair]) -> list[Pair]:
        """Give up other links to pay for the new ones."""
        budget = self._space.budget
        while budget is not None and self._space.cost((*kept, *new)) > budget:
            source = kept or new
            source.remove(self._one(source))
        return kept + new

    def _filled(self, chosen: list[Pair]) -> Choice:
        space = self._space
        while len(chosen) != space.size:
            within = len(space.pairs)
            if space.budget is not None:
                left: Fraction = space.budget - space.cost(tuple(chosen))
                within = bisect_right(self._prices, left)
            taken = set(chosen)
            free = [ends for ends in space.pairs[:within] if ends not in taken]
            if not free:
                break
            degrees = space.degrees(tuple(chosen))
            drawn = [self._one(free) for _ in range(_DRAWS)]
            chosen.append(min(drawn, key=lambda ends: degrees[ends[0]] + degrees[ends[1]]))
        return tuple(sorted(chosen))

    def _either_way(self, choice: Choice) -> Pair:
        a, b = self._one(choice)
        return (a, b) if self._draw() < 0.5 else (b, a)

    def _one(self, things: Sequence[T]) -> T:
        return things[int(self._draw() * len(things))]
