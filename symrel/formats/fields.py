"""What the keys of links and nodes mean, and the other words that people use for them."""

import re
from collections.abc import Callable, Collection, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any

from symrel.errors import InputError
from symrel.model.numbers import amount, probability

FLAGS = {
    **dict.fromkeys(["true", "yes", "y", "1", "1.0", "directed"], True),
    **dict.fromkeys(["false", "no", "n", "0", "0.0", "undirected"], False),
}

_SYNONYMS = {
    "p": "prob probability reliability availability avail linkreliability linkavailability "
    "successprobability probabilityofsuccess pup",
    "q": "unavailability unreliability failureprobability probabilityoffailure failureprob "
    "failprob probfail pfail pfailure pdown outageprobability nonavailability",
    "mtbf": "mttf",
    "rate": "failurerate",
    "capacity": "cap bandwidth linkspeedraw",
    "length": "dist distance",
    "directed": "oneway",
}


def name(value: object, what: str) -> str:
    """Read the name of a node, a link or a network. Node 1 and node "1" are the same."""
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError(f"{what} is {value!r}, which is not a name. Write text in quotes.")
    text = str(value).strip()
    if not text:
        raise InputError(f"{what} is empty. Give it a name.")
    if not text.isascii() and re.search("[\ud800-\udfff]", text):
        raise InputError(f"{what} is {text!r}, which is not valid Unicode. Write it again.")
    return text


def flag(value: object, what: str) -> bool:
    """Read a yes or a no."""
    word = str(value).strip().casefold()
    if word not in FLAGS:
        raise InputError(f"{what} is {value!r}. Write true or false.")
    return FLAGS[word]


def _count(value: object, what: str) -> int:
    number = amount(value, what)
    if number.denominator != 1:
        raise InputError(f"{what} is {value}, but it is a count. Write a whole number.")
    return int(number)


def _positive(value: object, what: str) -> Fraction:
    number = amount(value, what)
    if number == 0:
        raise InputError(f"{what} is 0. Write a time above 0, or give p instead.")
    return number


Readers = Mapping[str, Callable[[object, str], Any]]

LINK_KEYS: Readers = {
    "directed": flag,
    "p": probability,
    "mtbf": _positive,
    "mttr": amount,
    "rate": amount,
    "capacity": amount,
    "circuits": _count,
    "length": amount,
    "cost": amount,
}
NODE_KEYS: Readers = {"p": probability, "incoming": probability, "outgoing": probability}

_KEY_BY_WORD = {key: key for key in (*LINK_KEYS, *NODE_KEYS, "q")} | {
    word: key for key, words in _SYNONYMS.items() for word in words.split()
}


def folded(word: str) -> str:
    """``word`` in lower case, without spaces or punctuation."""
    return re.sub(r"[\s_.-]", "", word.casefold())


@lru_cache(maxsize=1024)
def key_for(word: str) -> str | None:
    """The key that a column or an attribute stands for, if any.

    >>> key_for("Availability"), key_for("failure_probability"), key_for("weight")
    ('p', 'q', None)
    """
    return _KEY_BY_WORD.get(folded(word))


def read_values(
    attributes: Mapping[Any, object],
    readers: Readers,
    place: str,
    unread: list[str] | None = None,
    vital: Collection[str] = (),
) -> dict[str, Any]:
    """Read those ``attributes`` that stand for a key of ``readers``. A ``q`` gives p = 1 - q.

    Graph files use words such as "capacity" freely. Given ``unread``, a bad value that has no
    bearing on reliability is reported there and left out, and does not stop the reading,
    unless its key is ``vital``.
    """
    values: dict[str, Any] = {}
    word_by_key: dict[str, str] = {}
    for word, raw in attributes.items():
        key = key_for(word) if isinstance(word, str) else None
        if key is None or raw is None or (isinstance(raw, str) and not raw.strip()):
            continue
        what = f"{place}: {word}"
        if key == "q":
            key, value = "p", 1 - probability(raw, what)
        elif key in readers:
            try:
                value = readers[key](raw, what)
            except InputError as error:
                if unread is None or key in ("p", "directed", "mtbf", "mttr", *vital):
                    raise
                unread.append(str(error))
                continue
        else:
            continue
        if values.setdefault(key, value) != value:
            raise InputError(
                f"{place}: {word_by_key[key]} and {word} disagree. Keep one of them, or choose "
                "with --attribute."
            )
        word_by_key[key] = word
    if "mttr" in values and not values.keys() & {"mtbf", "p"}:
        raise InputError(f"{place}: there is an mttr but no mtbf. Give both, or give p.")
    return values
