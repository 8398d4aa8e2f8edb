"""Claimed numbers, each with the precision that its digits promise."""

import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from symrel.errors import InputError, TooLargeError
from symrel.formats.table import is_number, likely_delimiter, lines_of, split
from symrel.formats.text import Document
from symrel.model.numbers import amount, exact_number, probability

MAX_ROWS = 10_000
#: From this many digits on, a number is taken for a float, whose last ones are rounding noise.
_FLOAT_DIGITS = range(15, 18)
_FLOAT_NOISE = Fraction(1, 10**14)

_PLAIN = r"[+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?"
_VALUE = rf"{_PLAIN}(?:/[0-9]+|%)?"
_STATED = re.compile(rf"(?P<rest>1-)?(?P<value>{_VALUE})(?:(?:±|\+/?-|\\pm)(?P<margin>{_VALUE}))?")
_TIMES_TEN = re.compile(r"(?:[x*×·]|\\times|\\cdot)10(?:\^|\*\*)[{(]?([+-]?[0-9]+)[})]?")  # noqa: RUF001
_NAMED = re.compile(r"\s*\$?\s*([A-Za-z]{1,20})\s*(?:=|≈|\\approx)")
_PAIR = re.compile(r"[(\[]\s*([^\s,()\[\]]+)\s*,\s*([^\s,()\[\]]+)\s*[)\]]")
_FAILURE_WORDS = re.compile(r"q|u|f|un(?:rel|avail).*|fail.*|1-[pr]")


@dataclass(frozen=True)
class Stated:
    """A value, how far the truth may lie from it, and the p of every link if one is named."""

    text: str
    value: Fraction
    margin: Fraction
    p: Fraction | None = None


@dataclass(frozen=True)
class NumericClaim:
    rows: tuple[Stated, ...]
    #: Whether the claim itself says that it is for the chance of failure.
    failing: bool = False


def names_failure(label: str) -> bool:
    """Whether the name of a quantity, such as Q or unavailability, is that of a failure."""
    return bool(_FAILURE_WORDS.fullmatch(re.sub(r"[(_\[].*|\s", "", label.casefold())))


def numeric_claim(document: Document) -> NumericClaim | None:
    """A number or a table of (p, value) pairs, or None if the text is neither.

    >>> numeric_claim(Document("0.978", "claim")).rows[0].margin
    Fraction(1, 2000)
    """
    text = document.text.strip()
    label = _NAMED.match(text)
    bare = text[label.end() if label else 0 :].strip("$ ")
    if not re.search(r"[0-9]\s+[0-9.]", bare) and (row := stated(bare, document.place)):
        return NumericClaim((row,), bool(label and names_failure(label[1])))
    return _table(document)


def stated(text: str, place: str, p: Fraction | None = None) -> Stated | None:
    compact = re.sub(r"\s", "", text).replace("\u2212", "-").replace("\\%", "%")
    if not (match := _STATED.fullmatch(_TIMES_TEN.sub(r"e\1", compact[:2000]))):
        return None
    digits = match["value"].replace(",", ".")
    value = exact_number(digits, f"{place}: the value")
    if match["margin"]:
        margin = amount(match["margin"].replace(",", "."), f"{place}: the margin")
    elif "/" in digits or digits.lstrip("+-").isdigit():
        margin = Fraction(0)
    else:
        _, figures, exponent = Decimal(digits.removesuffix("%")).as_tuple()
        margin = Fraction(10) ** int(exponent) / (200 if digits.endswith("%") else 2)
        if len(figures) in _FLOAT_DIGITS:
            margin = max(margin, abs(value) * _FLOAT_NOISE)
    return Stated(text.strip(), 1 - value if match["rest"] else value, margin, p)


def _table(document: Document) -> NumericClaim | None:
    rows = _cells(document)
    first = next((i for i, (_, cells) in enumerate(rows) if _is_data(cells)), None)
    if first is None:
        return None
    header = rows[first - 1][1] if first and len(rows[first - 1][1]) > 1 else ["p", "R"]
    if len(rows) - first > MAX_ROWS:
        raise TooLargeError(f"{document.place}: there are over {MAX_ROWS:,} rows. Split the table.")
    names = [name.strip().casefold() for name in header]
    key = next((names.index(name) for name in ("p", "q") if name in names), 0)
    value_names = [x for x in names if x != names[key]]
    known = [x for x in value_names if x in ("r", "r(p)", "reliability") or names_failure(x)]
    column = names.index((known or value_names or [names[key]])[0])
    # In "p, q, R" the second column is the links' q.
    if names[key] == "p" and header[column] == "q" and len(known) > 1:
        column = names.index(known[1])
    column = column if column != key else 1 - min(key, 1)
    pairs = []
    for place, cells in rows[first:]:
        row = None
        if len(cells) > max(key, column) and len(cells) <= len(header):
            p = probability(cells[key].replace(",", "."), f"{place}: p")
            row = stated(cells[column], place, 1 - p if header[key] == "q" else p)
        if row is None:
            raise InputError(
                f"{place}: this is not a pair of numbers. Write p and the value, such as "
                "0.9, 0.97848. Further columns need a header."
            )
        pairs.append(row)
    return NumericClaim(tuple(pairs), names_failure(header[column]))


def _cells(document: Document) -> list[tuple[str, list[str]]]:
    text = document.text.strip()
    if "\n" not in text or text.startswith(("(", "[")):
        if not re.sub(r"[\s,;\[\]()]", "", _PAIR.sub("", text)):
            inline = [list(pair) for pair in _PAIR.findall(text)]
        else:
            inline = [re.split(r"\s*[:,\s]\s*", x.strip()) for x in text.split(";") if x.strip()]
            if len(inline) == 1 and text.count(":") > 1:
                inline = [x.split(":") for x in re.split(r"[\s,]+", text)]
            if not all(map(_is_data, inline)):
                inline = [split(text, ";")]
        return [(f"{document.place}, pair {k}", x) for k, x in enumerate(inline, 1)]
    if "\\" in text:
        return []
    lines = [line for line in lines_of(document) if not line.mark]
    delimiter = likely_delimiter([x for x in lines if re.match(r'[\s"]*[0-9.]', x.text)])
    return [(f"{document.place}, row {x.number}", split(x.text, delimiter)) for x in lines]


def _is_data(cells: list[str]) -> bool:
    return len(cells) > 1 and is_number(cells[0]) and is_number(cells[1].partition("±")[0].strip())
