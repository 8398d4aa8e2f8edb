from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction

import pytest

import symrel
from symrel import InputError, TooLargeError, delay
from symrel.figures.axes import new_axes
from symrel.figures.sweeps import plot_sweep
from symrel.studies.sweep import sweep
from tests.cases import example
from tests.cli.run import run, run_json

RING = example("ring-delay")
OPTIONS = {"max_delay": 0.1, "packet_bits": 2}


@pytest.mark.parametrize("method", ["exact", "sample"])
@pytest.mark.parametrize("vary", ["traffic", "capacity"])
def test_each_point_is_the_delay_of_the_scaled_network(vary, method):
    ring, factors = symrel.read(RING), [Fraction(k, 10) for k in (5, 9, 10, 11, 13, 20)]
    options = OPTIONS | {"method": method, "samples": 2000}
    (curve,) = sweep(ring, vary, factors, **options).curves
    for factor, point in zip(factors, curve.points, strict=True):
        scaled = replace(ring, traffic={pair: x * factor for pair, x in ring.traffic.items()})
        if vary == "capacity":
            links = tuple(replace(x, capacity=x.capacity * factor) for x in ring.links)
            scaled = replace(ring, links=links)
        alone = delay(scaled, **options)
        assert point.mean_delay == pytest.approx(alone.mean_delay)
        assert replace(point, mean_delay=0) == replace(alone, mean_delay=0)
    assert len({point.reliability for point in curve.points}) > 2


def test_added_links_are_average_and_join_the_farthest_nodes():
    ring = symrel.read(RING)
    (curve,) = sweep(ring, "links", [0, 2], **OPTIONS).curves
    assert [(x.id, x.source, x.target) for x in curve.added] == [("x6", "a", "c"), ("x7", "b", "d")]
    assert {(x.capacity, x.p) for x in curve.added} == {(138, Fraction(21, 25))}
    grown = replace(ring, links=ring.links + curve.added)
    assert list(curve.points) == [delay(ring, **OPTIONS), delay(grown, **OPTIONS)]


def test_parts_keep_their_draws_when_links_are_added():
    options = {"max_delay": 1, "traffic": "uniform:1", "capacity": 999, "p": 0.7, "node_p": 0.95}
    options |= {"method": "sample", "samples": 30}
    for seed in range(5):
        found = sweep("ring:6", "links", range(12), seed=seed, **options)
        # With fresh draws, so few samples would go up and down.
        connected = [point.connected for point in found.curves[0].points]
        assert connected == sorted(connected)
        assert connected[0] < connected[-1]
    with ThreadPoolExecutor(2) as pool:
        assert sweep("ring:6", "links", range(12), seed=seed, executor=pool, **options) == found


def test_the_plot_shows_each_network_in_order_of_value():
    found = sweep({"$a$": RING, "_b": RING}, "capacity", [2, 1], **OPTIONS)
    axes = new_axes()
    assert plot_sweep(found, axes) is axes
    assert axes.lines[1].get_xydata().tolist() == [[1, 0.64804], [2, 0.821605]]
    assert [x.get_text() for x in axes.get_legend().get_texts()] == [r"\$a\$", "\u200b_b"]


def test_the_command(tmp_path):
    flags = (RING, RING, "--max-delay", 0.1, "--packet-bits", 2)
    found = run_json("sweep", *flags, "--values", "0.5:1:0.25,3", "--plot", tmp_path / "s.svg")
    assert found["values"] == [0.5, 0.75, 1, 3]
    assert [curve["name"] for curve in found["curves"]] == ["ring-delay (1)", "ring-delay (2)"]
    assert found["curves"][1]["points"][2]["exact"] == "16201/25000"
    assert "<svg" in (tmp_path / "s.svg").read_text()
    text = run("sweep", *flags, "--vary", "links", "--values", "1", "--method", "sample").stdout
    assert "Monte Carlo" in text and "a -- c" in text
    assert "rising range" in run("sweep", *flags, "--values", "2:1", status=2).stderr
    assert "at most" in run("sweep", *flags, "--values", "1:1e99", status=3).stderr


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        (([],), InputError),
        ((RING, "weather"), InputError),
        ((RING, "traffic", []), InputError),
        ((RING, "traffic", "12"), InputError),
        ((RING, "traffic", [0]), InputError),
        ((RING, "links", [1.5]), InputError),
        ((RING, "links", [10**6]), TooLargeError),
    ],
)
def test_bad_input(arguments, error):
    with pytest.raises(error):
        sweep(*arguments, **OPTIONS)
