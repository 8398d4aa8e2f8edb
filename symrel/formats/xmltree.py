"""XML, read without expanding entities."""

import re
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from symrel.errors import InputError
from symrel.formats.text import Document

_DECLARATION = re.compile(r"\A(\s*)<\?xml\s[^>]*>")


def root_of(document: Document, tag: str) -> Element:
    """The root element, which must be ``tag``. Namespaces are dropped from all tags."""
    try:
        # The text is decoded already, and a blank line above the declaration is no fault.
        root = fromstring(_DECLARATION.sub(r"\1", document.text))
    except DefusedXmlException:
        raise InputError(
            f"{document.place}: the file defines XML entities, which are never expanded. "
            "Write their text in place and remove the DOCTYPE."
        ) from None
    except ParseError as error:
        raise InputError(
            f"{document.place}: this is not well-formed XML: {error}. Correct it there."
        ) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != tag:
        raise InputError(
            f"{document.place}: the root element is <{root.tag}>, not <{tag}>. "
            "Save the network as GraphML or SNDlib XML, and read it as that."
        )
    return root


def required(value: str | None, what: str) -> str:
    """An attribute or a child's text that must be there."""
    if value is None or not value.strip():
        raise InputError(f"{what} is missing. Add it.")
    return value.strip()
