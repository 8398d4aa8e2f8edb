"""Where one feature meets another."""

import pytest

import symrel
from tests.cases import example
from tests.cli.run import run

ONLY_NODES = ("ring:5", "--source", "1", "--target", "3", "--perfect-links", "--node-p", "0.9")


def test_with_perfect_links_the_p_of_a_value_is_the_polynomials():
    # p^3 + p^4 - p^5 is 5/32 at one half, and 0.79461 at the nodes' own 0.9.
    assert "R(0.5) = 0.15625\n" in run("polynomial", *ONLY_NODES, "--p", "0.5").stdout
    assert "Confirmed" in run("verify", *ONLY_NODES, "--claim", "(0.5, 0.15625)").stdout
    run("verify", *ONLY_NODES, "--claim", "(0.5, 0.79461)", status=1)


def test_a_loss_has_the_signature_of_its_complement():
    for loss in (
        symrel.unreliability("bridge"),
        symrel.blocking(example("trunks")),
        symrel.performance(example("bridge")).complement(),
    ):
        assert loss.signature() == loss.complement().signature()
        assert sum(loss.signature()) == 1


@pytest.mark.parametrize(
    "words",
    [
        ["enumerate", "bridge", "--p", "1e-200"],
        ["performance", "bridge", "--capacity", "1", "--p", "1e-200"],
        ["blocking", "bridge", "--p", "0." + "9" * 200],
        ["compare", "bridge", "ring:4", "--p", "1e-200"],
    ],
)
def test_a_tiny_value_is_no_silent_zero(words):
    assert "e-400 is too small" in run(*words, "--json").stderr
