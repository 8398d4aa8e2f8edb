from dataclasses import replace

import networkx as nx
import pytest
from hypothesis import given

import symrel
from symrel.formats.writers import write
from tests.cases import EXPECTED, example
from tests.oracle import problems


@pytest.mark.parametrize("name", EXPECTED)
def test_toml_holds_the_whole_model(tmp_path, name):
    network = symrel.read(example(name))
    assert write(network, tmp_path / "copy.toml") == ()
    assert symrel.read(tmp_path / "copy.toml") == network


@pytest.mark.parametrize("format", ["toml", "graphml"])
@given(problem=problems())
def test_what_is_written_is_read_back_exactly(tmp_path, format, problem):
    write(problem.network, tmp_path / f"copy.{format}")
    copy = symrel.read(tmp_path / f"copy.{format}")
    assert (copy.links, set(copy.nodes)) == (problem.network.links, set(problem.network.nodes))


@pytest.mark.parametrize("format", ["graphml", "gexf"])
def test_networkx_reads_our_xml(tmp_path, format):
    graph = nx.Graph([('<a & "b">', "Kraków", {"p": 0.9}), ("Kraków", "c", {"p": 1})])
    graph.nodes["c"]["pos"] = (1.5, 2)
    write(graph, tmp_path / f"copy.{format}")
    copy = getattr(nx, f"read_{format}")(tmp_path / f"copy.{format}")
    assert list(copy.edges(data="p")) == list(graph.edges(data="p"))


def test_what_a_format_cannot_hold_is_named(tmp_path):
    (note,) = write(example("five-cities"), tmp_path / "copy.graphml")
    assert note.endswith("full duplex, traffic, routing.")


def test_nothing_is_written_that_could_not_be_read(tmp_path):
    with pytest.raises(symrel.InputError, match="XML cannot"):
        write(replace(symrel.family("ring:3"), name="a\x01"), tmp_path / "copy.gexf")
    with pytest.raises(symrel.InputError, match="shows no format"):
        write("ring:3", tmp_path / "copy.doc")
    assert not list(tmp_path.iterdir())
