"""End work at a time limit or at Ctrl-C, between two of its steps."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

from symrel import progress


class OutOfTime(Exception):
    """A job has used its share of the time."""


class Clock:
    def __init__(self, seconds: float) -> None:
        self.interrupted = False
        self._seconds, self._start = seconds, time.monotonic()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    @property
    def expired(self) -> bool:
        return self.elapsed >= self._seconds

    @contextmanager
    def noting_interrupts(self) -> Iterator[None]:
        """Ctrl-C sets ``interrupted``, and a second one leaves the block at once.

        An exception in the middle of Numba's start can be swallowed, or come out as another.
        """

        def note(*_: object) -> None:
            if self.interrupted:
                raise KeyboardInterrupt
            self.interrupted = True

        ours = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )
        try:
            if ours:
                signal.signal(signal.SIGINT, note)
            yield
        except KeyboardInterrupt:
            self.interrupted = True
        finally:
            if ours:
                signal.signal(signal.SIGINT, signal.default_int_handler)

    @contextmanager
    def share(self, fraction: float) -> Iterator[None]:
        """Raise ``OutOfTime`` from the first report of progress after this share of the time."""
        alarm = _Alarm(self, min(self.elapsed + fraction * self._seconds, self._seconds))
        alarm.check(0)
        with progress.listening(alarm):
            yield


class _Alarm:
    def __init__(self, clock: Clock, end: float) -> None:
        self._clock, self._end = clock, end

    def check(self, steps: int) -> None:
        if self._clock.interrupted or self._clock.elapsed >= self._end:
            raise OutOfTime

    def task(self, description: str, total: int | None) -> AbstractContextManager[progress.Advance]:
        return nullcontext(self.check)

    def notice(self, message: str) -> None:
        """A job on the side says nothing."""
