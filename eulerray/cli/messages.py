"""What goes to standard error: notices and progress. None of it is ever read as markup."""

import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from eulerray.base.text import duration, printable

if TYPE_CHECKING:
    from rich.progress import Progress

_FIRST_LINE_SECONDS = 2
_LONGEST_SILENCE_SECONDS = 60

_bars: list["Progress"] = []


def say(message: str) -> None:
    print(printable(message, keep="\n"), file=sys.stderr, flush=True)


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
        yield status.print_now_and_then
        return

    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    columns = BarColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as display:
        _bars.append(display)
        task = display.add_task("starting", total=None)
        try:
            yield lambda share, n: display.update(task, total=1, completed=share, description=status.line(share, n))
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


class _Status:
    def __init__(self, unit: str) -> None:
        self._unit = unit
        self._began = time.monotonic()
        self._next_line = self._began + _FIRST_LINE_SECONDS
        self._first_news: tuple[float, float] | None = None

    def line(self, share: float, done: int) -> str:
        # The pace is taken from the first news on, which leaves out starting and compiling.
        now = time.monotonic()
        then, share_then = self._first_news = self._first_news or (now, share)
        line = f"{share:4.0%}  {done:,} {self._unit}"
        if share > share_then:
            line += f", {duration((1 - share) * (now - then) / (share - share_then))} left"
        return line

    def print_now_and_then(self, share: float, done: int) -> None:
        line, now = self.line(share, done), time.monotonic()
        if now >= self._next_line and share < 1:
            say(line)
            self._next_line = now + min(max((now - self._began) / 4, _FIRST_LINE_SECONDS), _LONGEST_SILENCE_SECONDS)
