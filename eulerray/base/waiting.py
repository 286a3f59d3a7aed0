"""What a run is waiting for while it has no progress to report, for a display to show."""

from collections.abc import Iterator
from contextlib import contextmanager

_awaited: list[str] = []


@contextmanager
def waiting_for(what: str) -> Iterator[None]:
    _awaited.append(what)
    try:
        yield
    finally:
        _awaited.remove(what)


def awaited() -> list[str]:
    """In all threads, each thing once, the oldest first."""
    return list(dict.fromkeys(_awaited.copy()))
