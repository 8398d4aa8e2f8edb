from hypothesis import given
from hypothesis import strategies as st

from symrel.boolean.grouped import grouped
from symrel.boolean.sets import Term
from symrel.model.limits import Limits

PARTS = 8


@st.composite
def sums(draw):
    """Paths, cuts or mixed products, short enough that few absorb the others."""
    signs = st.sampled_from(draw(st.sampled_from([[True], [False], [True, True, False]])))
    literals = st.dictionaries(st.integers(0, PARTS - 1), signs, min_size=2, max_size=5)
    return [
        Term(sum(1 << i for i in x if x[i]), sum(1 << i for i in x if not x[i]))
        for x in draw(st.lists(literals, min_size=3, max_size=14))
    ]


def holds(term, state):
    plain = state & term.up == term.up and not state & term.down
    return plain and not any(holds(group, state) for group in term.excluded)


def check(products, terms):
    for state in range(1 << PARTS):
        assert sum(holds(x, state) for x in terms) == any(holds(x, state) for x in products)
    for term in terms:
        seen = 0
        for mask in (mask for x in (term, *term.excluded) for mask in (x.up, x.down)):
            assert not seen & mask
            seen |= mask
        assert all((x.up | x.down).bit_count() > 1 for x in term.excluded)


@given(sums())
def test_terms_are_disjoint_and_cover_the_products(products):
    check(products, list(grouped(products, Limits())))
