"""The sets of new links that a search may choose among."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, chain, combinations, count, islice
from math import comb

from symrel.model.network import Link, Network
from symrel.model.parts import network_parts

#: Two places in ``network.nodes``, the lower first.
Pair = tuple[int, int]
#: New links, sorted.
Choice = tuple[Pair, ...]

#: Passing over a renumbered network costs under a hundredth of a step.
_RENUMBERINGS_A_STEP = 100


@dataclass(frozen=True)
class Space:
    """Every choice of exactly ``size`` of the pairs, or else of any that fit the ``budget``."""

    base: Network
    #: The pairs that may be linked, and the cost of each.
    costs: Mapping[Pair, Fraction]
    size: int | None
    budget: Fraction | None
    #: What every new link has, but for its id, its ends and its cost.
    template: Link
    #: Whether the costs are real ones, which the new links should record.
    priced: bool
    #: Whether renumbering the nodes changes neither the measure nor the cost.
    symmetric: bool

    @cached_property
    def pairs(self) -> list[Pair]:
        """Cheapest first."""
        return sorted(self.costs, key=self.costs.__getitem__)

    @cached_property
    def fixed(self) -> tuple[Pair, ...]:
        index = self.base.node_index
        return tuple(pair(index[x.source], index[x.target]) for x in self.base.links)

    @cached_property
    def most_parts(self) -> int:
        """The links, and the nodes that can fail, of the largest candidate."""
        totals = accumulate(self.costs[ends] for ends in self.pairs)
        size = self.size if self.budget is None else sum(x <= self.budget for x in totals)
        return len(network_parts(self.base)) + (size or 0)

    def cost(self, choice: Choice) -> Fraction:
        return sum((self.costs[ends] for ends in choice), Fraction(0))

    def degrees(self, choice: Choice) -> Counter[int]:
        return Counter(chain(*self.fixed, *choice))

    def network(self, choice: Choice) -> Network:
        names = [node.name for node in self.base.nodes]
        taken = {link.id for link in self.base.links}
        ids = (f"x{i}" for i in count(len(taken) + 1) if f"x{i}" not in taken)
        links = [
            replace(self.template, id=id, source=names[a], target=names[b], cost=cost)
            for (a, b), id in zip(choice, ids, strict=False)
            for cost in [self.costs[a, b] if self.priced else None]
        ]
        return replace(self.base, links=(*self.base.links, *links))

    def everything(self, most: int) -> list[Choice] | None:
        """Choices among which the best is sure to be, unless there are more than ``most``."""
        choices: Iterator[Choice]
        if self.size is None:
            choices = self._affordable()
        else:
            unlabelled = self.symmetric and not self.fixed
            if comb(len(self.costs), self.size) > most * _RENUMBERINGS_A_STEP**unlabelled:
                return None
            choices = combinations(sorted(self.costs), self.size)
            if unlabelled:
                choices = filter(self._degrees_fall, choices)
        listed = list(islice(choices, most + 1))
        return listed if len(listed) <= most else None

    def _degrees_fall(self, choice: Choice) -> bool:
        """Every network can be numbered so that they do."""
        degrees = [0] * len(self.base.nodes)
        for a, b in choice:
            degrees[a] += 1
            degrees[b] += 1
        return degrees[-1] > 0 and degrees == sorted(degrees, reverse=True)

    def _affordable(self) -> Iterator[Choice]:
        """Those that leave money over are here too: one more link can raise the delay."""
        yield ()
        waiting: list[tuple[Choice, int, Fraction]] = [((), 0, self.budget or Fraction(0))]
        while waiting:
            chosen, first, left = waiting.pop()
            for place in range(first, len(self.pairs)):
                ends = self.pairs[place]
                if self.costs[ends] > left:
                    break
                longer = tuple(sorted((*chosen, ends)))
                yield longer
                waiting.append((longer, place + 1, left - self.costs[ends]))


def pair(a: int, b: int) -> Pair:
    return (a, b) if a < b else (b, a)
