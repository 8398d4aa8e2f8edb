"""Numba, loaded only when a kernel first runs, so that small jobs never wait for it.

Keep a kernel and the ``inlined`` functions that it calls in one file: Numba's cache notices
changes to the kernel's own file only.
"""

from collections.abc import Callable
from functools import cache, cached_property, update_wrapper
from typing import Any, Generic, ParamSpec, TypeVar

from symrel import progress

P = ParamSpec("P")
R = TypeVar("R")

_unregistered: list[Callable[..., Any]] = []


def inlined(function: Callable[P, R]) -> Callable[P, R]:
    """Let kernels call ``function``, which stays a plain function for Python."""
    _unregistered.append(function)
    return function


class Kernel(Generic[P, R]):
    """A function that is compiled, or fetched from the disk cache, at its first call."""

    def __init__(self, function: Callable[P, R]) -> None:
        self.interpreted = function
        update_wrapper(self, function)

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        result: R = self._compiled(*args, **kwargs)
        return result

    @cached_property
    def _compiled(self) -> Any:
        numba = _numba()
        while _unregistered:
            numba.extending.register_jitable(forceinline=True)(_unregistered.pop())
        options = {"nogil": True, "error_model": "numpy"}
        try:
            return numba.njit(cache=True, **options)(self.interpreted)
        except RuntimeError:  # Neither the install nor the home folder can be written.
            return numba.njit(**options)(self.interpreted)


def load() -> None:
    """Pay for Numba's start-up now, ahead of many jobs that are each too small to ask for it."""
    _numba()


def is_loaded() -> bool:
    """Whether Numba's start-up has been paid for already."""
    return _numba.cache_info().currsize > 0


@cache
def _numba() -> Any:
    import numba
    import numba.core.event
    import numba.extending

    class Announcer(numba.core.event.Listener):  # type: ignore[misc]
        announced = False

        def on_start(self, event: Any) -> None:
            if not self.announced and event.data["dispatcher"].__module__.startswith("symrel."):
                self.announced = True
                progress.notice("Compiling kernels. Later runs take them from the cache.")

        def on_end(self, event: Any) -> None:
            """Only the start is worth a word."""

    numba.core.event.register("numba:compile", Announcer())
    return numba
