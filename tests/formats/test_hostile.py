"""Any input gives a result or a SymrelError, and what is past a limit is refused."""

import json
import re
import sys
import tomllib
from contextlib import suppress

import pytest
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st

import symrel
from symrel.errors import InputError, SymrelError, TooLargeError
from symrel.formats.read import understand
from symrel.formats.reading import Reading
from tests.formats.samples import (
    GEXF,
    GML,
    GRAPHML,
    JSON,
    SAMPLES,
    SNDLIB,
    SNDLIB_XML,
    SYSTEM,
    TOML,
)

PIECES = [*"[](){}<>\"'#&=,:/~?*|\\\n\t ", "", "0", "-1", "1e999", "nan", "inf", "1/0", "true"]
PIECES += [
    "null",
    "[]",
    "{}",
    '""',
    "&#0;",
    "&#xD800;",
    "\\ud800",
    "\\u0000",
    "²",
    "٣",
    "1979-05-27",
]
BOOLEAN = 'k_out_of_n(2, a, b & ~c, "d e") | series(a, parallel(true, not b)) * (c + d)'
VALUES = st.recursive(
    st.sampled_from([None, True, 0, -1, 2, 0.5, 1e300, float("nan"), "", "a", "b*", "1/0"]),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(st.sampled_from(["id", "p", "a", "source", "links", ""]), inner)
    ),
    max_leaves=3,
)
quickly = settings(max_examples=settings().max_examples // 2)


@st.composite
def mutations(draw, sample):
    """``sample`` with a few words or runs of words replaced, repeated or removed; or any text."""
    words = re.findall(r"[\w.]+|\W", sample)
    pieces = st.sampled_from(PIECES) | st.sampled_from(words) | st.text(max_size=3)
    if draw(st.integers(0, 5)) == 5:
        return draw(st.text() | st.lists(pieces).map("".join))
    # A word in place of a word leaves the syntax whole, and so reaches the code behind it.
    places = st.sampled_from([i for i, word in enumerate(words) if word[0].isalnum()])
    for at in draw(st.lists(places | st.integers(0, len(words)), min_size=1, max_size=3)):
        run = words[at : at + draw(st.sampled_from([1, 1, 1, 0, 4, 12]))]
        words[at : at + len(run)] = draw(st.just(run * 2) | pieces.map(lambda x: [x]))
    return "".join(words)


def reshaped(value, draw):
    """A JSON or TOML value with one part, at any depth, replaced by any other."""
    if not isinstance(value, dict | list) or not value or draw(st.integers(0, 4)) == 4:
        return draw(VALUES)
    key = draw(st.sampled_from(list(value if isinstance(value, dict) else range(len(value)))))
    value[key] = reshaped(value[key], draw)
    return value


def read_or_refuse(path, text):
    path.write_bytes(text.encode("utf-8", "surrogatepass"))
    try:
        model = understand(path, Reading()).model
    except SymrelError as error:
        assert str(error).strip()
    else:
        assert all(x.p is None or 0 <= x.p <= 1 for x in getattr(model, "links", ()))


@pytest.mark.parametrize("name", SAMPLES)
@quickly
@given(data=st.data())
def test_mutated_files(tmp_path, name, data):
    read_or_refuse(tmp_path / name, data.draw(mutations(SAMPLES[name])))


@quickly
@given(text=st.from_regex(r":?[?-H~][?-~]{0,7}", fullmatch=True))
def test_any_line_of_graph6_characters(tmp_path, text):
    read_or_refuse(tmp_path / "n.g6", text)


@quickly
@given(data=st.data(), sample=st.sampled_from([TOML, SYSTEM]))
def test_values_of_the_wrong_shape(tmp_path, data, sample):
    read_or_refuse(tmp_path / "n.json", json.dumps(reshaped(json.loads(JSON), data.draw)))
    text = ""
    with suppress(TypeError, AttributeError):  # TOML has no null, and its top is a table.
        text = tomli_w.dumps(reshaped(tomllib.loads(sample), data.draw))
    read_or_refuse(tmp_path / "n.toml", text)


@given(text=mutations(BOOLEAN))
def test_mutated_boolean_text(text):
    try:
        assert symrel.system(text).name
    except SymrelError as error:
        assert str(error).strip()


XML = {"n.graphml": GRAPHML, "n.gexf": GEXF.partition("\n")[2], "n.xml": SNDLIB_XML}


@pytest.mark.parametrize("name", XML)
@pytest.mark.parametrize(
    ("doctype", "message"),
    [
        ('<!DOCTYPE x [<!ENTITY a "ha"><!ENTITY e "&a;&a;&a;">]>', "never expanded"),
        ('<!DOCTYPE x [<!ENTITY e SYSTEM "{beside}">]>', "never expanded"),
        ('<!DOCTYPE x [<!ATTLIST edge directed CDATA "true">]>', "never expanded"),
        ('<!DOCTYPE x SYSTEM "{beside}">', "undefined entity"),
    ],
)
def test_entities_are_not_expanded(read_as, tmp_path, name, doctype, message):
    (tmp_path / "beside").write_text('<!ENTITY e "x">')
    doctype = doctype.format(beside=tmp_path / "beside")
    with pytest.raises(InputError, match=message):
        read_as(name, doctype + XML[name].replace('<node id="', '<node id="&e;', 1))


def test_a_doctype_that_defines_nothing_is_no_fault(read_as):
    text = '<?xml version="1.0"?>\n<!DOCTYPE graphml SYSTEM "graphml.dtd">\n' + GRAPHML
    assert read_as("n.graphml", text) == read_as("n.graphml", GRAPHML)


NESTED = {
    "n.gml": lambda n: GML + " a [" * n + " ]" * n,
    "n.json": lambda n: JSON[:-1] + ', "[\\"[": ' + "[" * (n - 1) + "]" * (n - 1) + "}",
} | {
    name: lambda n, text=text: text.replace(">", ">" + "<a>" * (n - 1) + "</a>" * (n - 1), 1)
    for name, text in XML.items()
}


@pytest.mark.parametrize("name", NESTED)
def test_nesting_has_a_limit(read_as, name):
    assert read_as(name, NESTED[name](100), format="sndlib-xml" if name == "n.xml" else None).links
    for depth in (101, 100_000):
        with pytest.raises(TooLargeError, match="100 levels"):
            read_as(name, NESTED[name](depth))


@pytest.mark.parametrize("opening", ["(", "series(", "~("])
def test_nesting_in_boolean_text_has_a_limit(opening):
    assert symrel.system(opening * 100 + "a" + ")" * 100).name
    with pytest.raises(TooLargeError, match="100 deep"):
        symrel.system(opening * 101 + "a" + ")" * 101)


@pytest.fixture
def unlimited_digits():
    """As the command line has it."""
    before = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    yield
    sys.set_int_max_str_digits(before)


@pytest.mark.parametrize(
    "number", ["1e999999999", "1e-999999999", "9" * 100_000], ids=["e+", "e-", "9s"]
)
@pytest.mark.parametrize(
    ("name", "old"),
    [
        ("n.gml", "0.25"),
        ("n.graphml", "0.5"),
        ("n.gexf", "0.25"),
        ("n.txt", "40.00"),
        ("n.xml", "40.0"),
        ("n.json", "1e-3"),
        ("n.toml", "990"),
    ],
)
def test_huge_numbers_are_refused(read_as, unlimited_digits, name, old, number):
    with pytest.raises(SymrelError, match=r"1,?000"):
        read_as(name, SAMPLES[name].replace(old, number))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("n.json", JSON[:-1] + ', "links": []}', "'links' twice"),
        ("n.graphml", GRAPHML.replace("</data>", '</data><data key="k">1</data>'), "not a number"),
        ("n.gml", GML + " edge [ source 0 target 1 ]", "outside"),
        ("n.gml", GML.replace("q 0.25 ]", "q 0.25") + "]", "inside"),
        ("n.txt", SNDLIB[: SNDLIB.index("LINKS")], "no LINKS"),
    ],
    ids=lambda value: value[:9],
)
def test_what_would_be_misread_is_refused(read_as, name, text, message):
    with pytest.raises(InputError, match=message):
        read_as(name, text)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("n.gml", "graph [ DIRECTED 1 node [ id 1 ] node [ id 0 ] edge [ source 0 target 1 ] ]"),
        ("n.json", '{"Directed": true, "links": [{"source": 0, "target": 1}]}'),
        ("n.json", '{"graph": {"directed": true}, "edges": [{"source": 0, "target": 1}]}'),
    ],
)
def test_nodes_without_labels_and_the_direction_of_the_whole(read_as, name, text):
    assert [(x.source, x.target, x.directed) for x in read_as(name, text).links] == [
        ("0", "1", True)
    ]
