from itertools import pairwise, permutations

import pytest
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from symrel import InputError, heat_map


def test_rows_are_origins_and_only_absent_pairs_are_blank():
    ax = Figure().add_subplot()
    assert heat_map({("b", "a"): 0.5, ("a", "c"): 0}, ax, nodes="abc") is ax
    expected = [[None, None, 0], [0.5, None, None], [None] * 3]
    assert ax.images[0].get_array().tolist() == expected
    assert not isinstance(ax.images[0].norm, LogNorm)


def test_values_that_span_decades_get_a_log_scale_that_still_shows_zero():
    image = heat_map({(1, 2): 0.1, (2, 1): 1e-5, (1, 3): 0}).images[0]
    assert isinstance(image.norm, LogNorm)
    assert image.norm(image.get_array())[0].tolist() == [None, 1, 0]


@pytest.mark.parametrize("size", [5, 50])
def test_names_stay_text_and_do_not_overlap(size):
    names = [rf"$\bad{{{i}$ 東" for i in range(size)]
    ax = heat_map(dict.fromkeys(permutations(names, 2), 0), title="$^$", label="$_$")
    ax.figure.draw_without_rendering()
    for labels in (ax.get_xticklabels(), ax.get_yticklabels()):
        boxes = [label.get_window_extent() for label in labels]
        assert len(boxes) == size
        assert not any(a.overlaps(b) for a, b in pairwise(boxes))


@pytest.mark.parametrize("values", [{}, [[1]], {"a": 1}, {(1, 2): -1}, {(1, 2): float("nan")}])
def test_bad_values_are_refused(values):
    with pytest.raises(InputError):
        heat_map(values)
