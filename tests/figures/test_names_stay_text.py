import warnings
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import pytest

import symrel
from symrel.figures.files import image_bytes
from tests.cases import example

#: Each plot of a network and a label, and how many of its texts then hold the name.
PLOTS = {
    "sweep": (lambda x, _: symrel.plot_sweep(symrel.sweep([x], "traffic", [1], max_delay=1)), 1),
    "lifetime": (lambda x, y: symrel.plot_lifetime(symrel.lifetime(x, rate=1), label=y), 2),
    "roots": (lambda x, y: symrel.plot_roots(x, label=y), 2),
    "comparison": (lambda x, _: symrel.plot_comparison(symrel.compare(x, x)), 2),
    "flips": (lambda x, _: symrel.plot_flips(symrel.flip_experiment(x, flips=2, trials=9)), 1),
}


@pytest.mark.parametrize("kind", PLOTS)
def test_a_name_stays_text(kind):
    name = r"_<script> $x_1$ $\oops{$"
    draw, count = PLOTS[kind]
    ax = draw(replace(symrel.read(example("ring-delay")), name=name), name)
    with matplotlib.rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        svg = ElementTree.fromstring(image_bytes(ax, "svg"))
    assert not svg.findall(".//{*}script")
    assert sum(name in (x.text or "") for x in svg.findall(".//{*}text")) == count
