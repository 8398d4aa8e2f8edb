"""What the XML formats share."""

from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element, indent, tostring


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
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'
