"""Lines of text split into cells, whatever the delimiter."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass

from symrel.errors import InputError
from symrel.formats.text import Document

SPACES = " "
#: In order of trust: a tab is seldom part of a name, and a space often is.
DELIMITERS = ("\t", ";", ",", "|", SPACES)

_COMMENT = re.compile(r"\s*(?:#|%|//)+")
_REMARK = re.compile(r'\s+#\s+(?![0-9]+\s*$)[^"]*$')
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\{.*\})\s*$|(#.*)|(\S+)')
_OPEN_QUOTE = re.compile(r'(?:^|[\t;,|]) *"(?:[^"]|"")*$')
_SPACED_LINK = re.compile(
    r"\s*[^\s,;|]+\s+[^\s,;|]+\s+(?:[0-9]*[.,][0-9][0-9eE%+-]*|\{.*\})\s*(?:#.*)?"
)
_NUMBER = re.compile(r"[+-]?[.,]?[0-9][0-9.,/]*(?:[eE][+-]?[0-9]+)?\s*%?")


@dataclass(frozen=True)
class Line:
    """A line that is not blank. A comment's text comes without its mark."""

    number: int
    text: str
    #: What made it a comment, or nothing.
    mark: str = ""


def lines_of(document: Document) -> list[Line]:
    """The lines that hold something. A quoted cell that spans lines counts as one."""
    lines = []
    numbered = enumerate(document.text.split("\n"), start=1)
    for number, text in numbered:
        if comment := _COMMENT.match(text):
            lines.append(Line(number, text[comment.end() :], comment[0].strip()))
            continue
        pieces = [text]
        is_open = text.count('"') % 2 == 1 and _OPEN_QUOTE.search(text) is not None
        while is_open:
            following = next(numbered, None)
            if following is None:
                raise InputError(f"{document.place}, row {number}: a quote is left open. Close it.")
            pieces.append(following[1])
            is_open = following[1].count('"') % 2 == 0
        if re.search(r'[^\s;,|"]', text) and not re.fullmatch(r'"?sep=."?[\s;,]*', text):
            lines.append(Line(number, "\n".join(pieces)))
    return lines


def split(text: str, delimiter: str) -> list[str]:
    """The cells of a line, without stray spaces, a closing comment or empty cells at the end.

    >>> split('a; "b;c"; 0,9;;', ";"), split('a  "New York" 0.9 # spare', SPACES)
    (['a', 'b;c', '0,9'], ['a', 'New York', '0.9'])
    """
    if delimiter == SPACES:
        return [
            quoted.replace('""', '"').strip() or braced or bare
            for quoted, braced, remark, bare in _WORD.findall(text)
            if not remark
        ]
    try:
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        # Not a row of this delimiter: a cell is huge, or a line ends outside quotes.
        return [text]
    if cells and "#" in cells[-1] and not text.rstrip().endswith('"'):
        cells[-1] = _REMARK.sub("", cells[-1])
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def likely_delimiter(lines: Sequence[Line]) -> str:
    """The delimiter of a table that has no header to show it."""
    sample = [line.text for line in lines[:200]]
    # In "a b 0,9" and "a b<tab>0.9" the comma and the tab do not part the two nodes.
    if all(_SPACED_LINK.fullmatch(text) for text in sample):
        return SPACES
    parted = {d: sum(len(split(text, d)) > 1 for text in sample) for d in DELIMITERS}
    for delimiter in DELIMITERS[:-1]:
        if parted[delimiter] == len(sample):
            return delimiter
    if parted["\t"] and parted[SPACES] == len(sample):
        return SPACES
    return next((d for d in DELIMITERS if 2 * parted[d] >= len(sample)), ",")


def is_number(cell: str) -> bool:
    """Whether ``cell`` looks like a number in any usual spelling."""
    return _NUMBER.fullmatch(cell) is not None


def with_decimal_points(cells: Sequence[str], places: Sequence[str], small: bool) -> list[str]:
    """A column of numbers, with decimal commas turned into points.

    "1,500" may mean 1.5 or 1500. It is refused unless the column is ``small`` (it cannot reach
    a thousand) or another cell shows that the comma is a decimal one.

    >>> with_decimal_points(["1,500", "2,5"], ["row 1", "row 2"], small=False)
    ['1.500', '2.5']
    """
    grouped = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
    commas = [is_number(cell) and cell.count(",") == 1 and "." not in cell for cell in cells]
    is_decimal = any(c and not grouped.fullmatch(x) for c, x in zip(commas, cells, strict=True))
    doubtful = "." if is_decimal else ","
    for cell, place in zip(cells, places, strict=True):
        match = grouped.fullmatch(cell)
        if match and match[1] == doubtful and not small:
            raise InputError(
                f"{place} is {cell}, which may be a decimal or a number of thousands. "
                f"Write {cell.replace(doubtful, '')} or {cell.replace(',', '.')}0."
            )
    return [x.replace(",", ".") if c else x for c, x in zip(commas, cells, strict=True)]
