"""Long work reports how far it has come here. Nothing shows unless a front end listens."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import Protocol

Advance = Callable[[int], None]


class Listener(Protocol):
    def task(self, description: str, total: int | None) -> AbstractContextManager[Advance]: ...

    def notice(self, message: str) -> None: ...


_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def task(description: str, total: int | None = None) -> AbstractContextManager[Advance]:
    """Open a task. Call what it yields with the number of steps just done."""
    listener = _listener.get()
    return listener.task(description, total) if listener else nullcontext(lambda steps: None)


def notice(message: str) -> None:
    if listener := _listener.get():
        listener.notice(message)
