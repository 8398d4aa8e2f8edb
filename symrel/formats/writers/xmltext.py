"""What the XML formats share."""

import re
from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element, indent, tostring

from symrel.errors import InputError

_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def declared_types(rows: Sequence[Mapping[str, object]]) -> dict[str, str]:
    """Each key in use, and its type. A fraction such as 1/3 makes its whole column text."""
    keys = dict.fromkeys(key for row in rows for key in row)
    return {
        key: "string" if any(isinstance(row.get(key), str) for row in rows) else "double"
        for key in keys
    }


def xml_text(root: Element) -> str:
    indent(root)
    text = tostring(root, encoding="unicode")
    if match := _FORBIDDEN.search(text):
        raise InputError(
            f"A name holds the character {match[0]!r}, which XML cannot. Save as TOML."
        )
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'
