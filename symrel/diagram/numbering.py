"""Give equal states of a layer one number."""

from collections.abc import Hashable, Iterable
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from symrel import compiled
from symrel.diagram.layers import FAILED, FIRST_STATE, WORKING

State = TypeVar("State", bound=Hashable)

_GOLDEN_RATIO = np.uint64(0x9E3779B97F4A7C15)


def number_states(
    children: Iterable[State], failed: State, working: State
) -> tuple[NDArray[np.int32], list[State]]:
    """A layer from its states' children, down and up in turn, and the next layer's states."""
    numbers = {failed: FAILED, working: WORKING}
    rows = [FAILED, FAILED, WORKING, WORKING]
    rows += [numbers.setdefault(child, len(numbers)) for child in children]
    return np.array(rows, np.int32).reshape(-1, 2), list(numbers)[FIRST_STATE:]


def number_words(children: NDArray[np.int64]) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
    """The same for states that fit a word, where settled outcomes are negative."""
    rows = np.empty(2 * FIRST_STATE + len(children), np.int32)
    rows[: 2 * FIRST_STATE] = FAILED, FAILED, WORKING, WORKING
    table_bits = (len(children) * 3 // 2 + 1).bit_length()
    table = np.zeros(1 << table_bits, np.int32)
    distinct = _number_in_place(children, rows[2 * FIRST_STATE :], table, 64 - table_bits)
    return rows.reshape(-1, 2), children[:distinct]


@compiled.Kernel
def _number_in_place(
    words: NDArray[np.int64], numbers: NDArray[np.int32], table: NDArray[np.int32], shift: int
) -> int:
    """Number ``words`` through an open-addressing table, and move the distinct ones forward."""
    mask = np.uint64(len(table) - 1)
    distinct = 0
    for index in range(len(words)):
        word = words[index]
        if word < 0:
            numbers[index] = word + FIRST_STATE
            continue
        cell = np.uint64(word) * _GOLDEN_RATIO >> np.uint64(shift)
        while table[cell] != 0 and words[table[cell] - FIRST_STATE] != word:
            cell = (cell + np.uint64(1)) & mask
        if table[cell] == 0:
            table[cell] = distinct + FIRST_STATE
            words[distinct] = word
            distinct += 1
        numbers[index] = table[cell]
    return distinct
