"""Disjoint products by the E-operator."""

from collections.abc import Iterator, Sequence

from symrel import progress
from symrel.boolean.sets import Term, absorb, members


def e_operator(sets: Sequence[int]) -> Iterator[Term]:
    """Yield disjoint terms whose union is the union of ``sets`` (Rai and Aggarwal, 1978).

    Set P_i gives P_i E(F_i), where F_i is the sum of the earlier sets less the parts of P_i.

    >>> list(e_operator([0b001, 0b110]))
    [Term(1, 0), Term(6, 1)]
    """
    with progress.task("Making the terms disjoint", len(sets)) as advance:
        for index, current in enumerate(sets):
            # Given that this set works, only the rest of each earlier one can still fail.
            earlier = absorb(other & ~current for other in sets[:index])
            for failure in disjoint_complement(earlier):
                yield Term(current | failure.up, failure.down)
            advance(1)


def disjoint_complement(products: Sequence[int]) -> Iterator[Term]:
    """E(A + B) = E(A) E(B) with E(X1 X2 ...) = X1' + X1 X2' + ..., less the contradictions."""
    stack = [(0, 0, 0)]
    while stack:
        done, up, down = stack.pop()
        if done == len(products):
            yield Term(up, down)
            continue
        branches = []
        for part in members(products[done] & ~up):
            branches.append((done + 1, up, down | 1 << part))
            if down >> part & 1:
                break
            up |= 1 << part
        stack += reversed(branches)
