"""A search for the order of the sets that gives the fewest disjoint terms."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from itertools import islice
from random import Random

from symrel import progress
from symrel.boolean.sets import Term, members
from symrel.errors import TooLargeError
from symrel.model.limits import Limits

Method = Callable[[Sequence[Term], Limits, None], Iterator[Term]]

#: Trying an order of n sets that gives t terms counts as n (n + t). Work is counted, not timed,
#: so that every machine finds the same order.
_WORK = 8_000_000
#: The search ends when this many moves for each set have gained nothing.
_PATIENCE = 40


def fewest_terms(products: Sequence[Term], method: Method, limits: Limits) -> list[Term]:
    """The order of ``products`` with the fewest terms found. It is no worse than the one given.

    The search starts from the best of some orders by size, part number and Hamming distance, and
    then moves one set at a time. It is deterministic and bounded, and may miss the optimum.

    >>> from symrel.boolean.grouped import grouped
    >>> fewest_terms([Term(0b0011), Term(0b1100), Term(0b0110)], grouped, Limits())
    [Term(3, 0), Term(6, 0), Term(12, 0)]
    """
    size = len(products)
    if size < 2:
        return list(products)
    with (
        progress.task("Searching for the order with the fewest terms", _WORK) as advance,
        progress.listening(_Silence()),
    ):
        search = _Search(list(products), method, limits, advance)
        if search.has_time:
            for order in _first_orders(products):
                search.offer(order)
                if not search.has_time:
                    break
            _move_sets(search)
    if search.tried < 2:
        progress.notice("There are too many sets and terms to try other orders, so this one stays.")
    return search.best


class _Search:
    """The best order so far, and the work left."""

    def __init__(
        self, given: list[Term], method: Method, limits: Limits, advance: progress.Advance
    ) -> None:
        self._method, self._limits, self._advance = method, limits, advance
        self._work = _WORK
        self.best, self.tried = given, 0
        # An order that gives more terms than this cannot even be counted in the time.
        self._most = min(limits.terms, _WORK // len(given) - len(given))
        self.terms = self._most + 1
        if self.has_time:
            self.offer(given)

    @property
    def has_time(self) -> bool:
        return self._work > 0 and self._most > 0

    def offer(self, order: list[Term]) -> None:
        """Keep an order that is as good, too: the way to a better one is often level."""
        most = min(self.terms, self._most)
        try:
            terms = sum(1 for _ in islice(self._method(order, self._limits, None), most + 1))
        except TooLargeError:
            terms = most + 1
        cost = len(order) * (len(order) + terms)
        self._advance(min(cost, self._work))
        self._work -= cost
        self.tried += 1
        if terms <= most:
            self.best, self.terms = order, terms


class _Silence:
    """Thousands of trial runs must not each show a progress bar."""

    def task(self, description: str, total: int | None) -> AbstractContextManager[progress.Advance]:
        return nullcontext(lambda steps: None)

    def notice(self, message: str) -> None:
        """What a trial run has to say, the real run says again."""


def _parts(product: Term) -> int:
    return product.up | product.down


def _first_orders(products: Sequence[Term]) -> Iterator[list[Term]]:
    """Small sets come first in each. They differ in how sets of one size are ranked."""
    uses = Counter(part for x in products for part in members(_parts(x)))
    rank = {part: place for place, (part, _) in enumerate(uses.most_common())}
    keys: list[Callable[[int], list[int]]] = [
        lambda parts: sorted(rank[part] for part in members(parts)),
        lambda parts: list(members(parts)),
        lambda parts: [parts],
    ]
    for key in keys:
        order = sorted(products, key=lambda x: (_parts(x).bit_count(), key(_parts(x))))
        yield order
        yield _nearest_first(order)


def _nearest_first(products: list[Term]) -> list[Term]:
    """Among the smallest sets left, take that nearest in Hamming distance to all those taken."""
    distance = [0] * len(products)
    masks = [_parts(x) for x in products]
    left, order = list(range(len(products))), []
    while left:
        taken = min(left, key=lambda i: (masks[i].bit_count(), distance[i]))
        left.remove(taken)
        order.append(products[taken])
        for index in left:
            distance[index] += (masks[index] ^ masks[taken]).bit_count()
    return order


def _move_sets(search: _Search) -> None:
    # Only random() is promised to give the same numbers in every version of Python.
    draw = Random(0).random
    size, idle = len(search.best), 0
    while search.has_time and idle < _PATIENCE * size:
        order, before = search.best.copy(), search.terms
        old = int(draw() * size)
        # Near moves are the likeliest to help, so distances are uniform in their logarithm.
        step = int(size ** draw()) * (1 if draw() < 0.5 else -1)
        order.insert(max(0, old + step), order.pop(old))
        if order != search.best:
            search.offer(order)
        idle = 0 if search.terms < before else idle + 1
