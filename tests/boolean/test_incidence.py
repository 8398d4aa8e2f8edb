from random import Random

from hypothesis import given
from hypothesis import strategies as st

from symrel.boolean.incidence import Incidence
from symrel.boolean.sets import absorb

masks = st.integers(0, 1023)


@given(st.lists(masks, max_size=20), masks)
def test_remainders_are_those_of_plain_absorption(sets, given):
    found = Incidence(sets).remainders((1 << len(sets)) - 1, given)
    assert found == absorb(x & ~given for x in sets)


def test_thousands_of_sets():
    random = Random(1)
    sets = [random.getrandbits(20) for _ in range(2500)]
    incidence = Incidence(sets)
    assert incidence.remainders((1 << 2300) - 1, 5) == absorb(x & ~5 for x in sets[:2300])
    for parts in sets[:20]:
        assert incidence.count_within(parts) == sum(not x & ~parts for x in sets)
