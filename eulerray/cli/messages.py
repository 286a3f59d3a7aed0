"""What goes to standard error: notices and progress. None of it is ever read as markup."""

import logging
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from eulerray.base.text import duration, printable
from eulerray.base.waiting import awaited

if TYPE_CHECKING:
    from rich.progress import Progress

_REFRESH_SECONDS = 0.2
_FIRST_LINE_SECONDS = 2
_LONGEST_SILENCE_SECONDS = 60

_bars: list["Progress"] = []


def say(message: str) -> None:
    # In one write, so that lines from two threads do not mix.
    print(printable(message, keep="\n") + "\n", end="", file=sys.stderr, flush=True)


class _Relay(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


def relay_log() -> None:
    """Show what the library logs."""
    logger = logging.getLogger("eulerray")
    logger.setLevel(logging.INFO)
    logger.addHandler(_Relay())
    logger.propagate = False


@contextmanager
def progress_display(unit: str) -> Iterator[Callable[[float, int], None]]:
    """A function to call with the share of the work done and the number of finished `unit`."""
    status = _Status(unit)
    if not sys.stderr.isatty():
        with _repeating(status.print_if_waiting):
            yield status.note_and_print
        return

    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    columns = BarColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as display:
        task = display.add_task(status.line(), total=None)

        def refresh() -> None:
            total = 1 if status.share else None  # without one, the bar pulses
            display.update(task, total=total, completed=status.share, description=status.line())

        _bars.append(display)
        try:
            with _repeating(refresh):
                yield status.note
        finally:
            _bars.remove(display)


@contextmanager
def bar_lifted() -> Iterator[None]:
    """Take the progress bar off the screen while results are printed there."""
    bars = _bars if sys.stdout.isatty() else []
    for bar in bars:
        bar.stop()
    yield
    for bar in bars:
        bar.start()


@contextmanager
def _repeating(action: Callable[[], None]) -> Iterator[None]:
    """In a thread, since the run says nothing while it waits."""
    over = threading.Event()

    def repeat() -> None:
        with suppress(OSError):
            while not over.wait(_REFRESH_SECONDS):
                action()

    thread = threading.Thread(target=repeat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        over.set()
        thread.join()


class _Status:
    def __init__(self, unit: str) -> None:
        self.share, self._done, self._unit = 0.0, 0, unit
        self._began = time.monotonic()
        self._next_line = self._began + _FIRST_LINE_SECONDS
        self._first_news: tuple[float, float] | None = None
        self._seconds_left: float | None = None
        self._printed = ""

    def note(self, share: float, done: int) -> None:
        # The pace is taken from the first news on, which leaves out starting and compiling.
        now = time.monotonic()
        then, share_then = self._first_news = self._first_news or (now, share)
        self.share, self._done = share, done
        self._seconds_left = (1 - share) * (now - then) / (share - share_then) if share > share_then else None

    def line(self) -> str:
        parts = [f"{self._done:,} {self._unit}"] if self._done else []
        if things := awaited():
            parts.append(f"waiting for {' and for '.join(things)}")
        elif not self._done:
            parts.append(f"working on the first {self._unit}" if self._first_news else "starting")
        if not things and self._seconds_left is not None:
            parts.append(f"{duration(self._seconds_left)} left")
        return f"{self.share:4.0%}  {', '.join(parts)}"

    def note_and_print(self, share: float, done: int) -> None:
        self.note(share, done)
        self._print_now_and_then()

    def print_if_waiting(self) -> None:
        if awaited() and self.line() != self._printed:
            self._print_now_and_then()

    def _print_now_and_then(self) -> None:
        now = time.monotonic()
        if now >= self._next_line and self.share < 1:
            self._next_line = now + min(max((now - self._began) / 4, _FIRST_LINE_SECONDS), _LONGEST_SILENCE_SECONDS)
            self._printed = self.line()
            say(self._printed)
