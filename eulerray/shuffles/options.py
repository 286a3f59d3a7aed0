"""The choices that a shuffle makes, checked."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from numbers import Integral, Real
from typing import get_args

from eulerray.base.arguments import check_choice, checked_switch, wrong
from eulerray.base.errors import TooLargeError
from eulerray.base.machine import usable_memory
from eulerray.base.text import size
from eulerray.methods import Choice

_ALWAYS_FITS = 2**26
_SHARE_OF_MEMORY = 0.9


@dataclass(frozen=True)
class Shuffling:
    """What decides the shuffles, beside the records."""

    k: int
    seed: int
    circular: bool = False
    keep: Sequence[int] = b""  # the codes of the letters held in place
    method: Choice = "auto"
    epsilon: float = 1e-3
    window: int | None = None
    period: int = 1
    case_sensitive: bool = False  # if not, lower case is soft-masking

    def __post_init__(self) -> None:
        check_whole("k", self.k, least=1)
        check_whole("period", self.period, least=1)
        if self.window is not None:
            check_whole("window", self.window, least=int(self.k))
        checked_switch("circular", self.circular)
        checked_switch("case_sensitive", self.case_sensitive)
        check_choice("method", self.method, get_args(Choice))
        if not isinstance(self.epsilon, Real) or not 0 < self.epsilon < 1 or not float(self.epsilon):
            raise wrong("epsilon", "lie between 0 and 1", self.epsilon)


def check_whole(keyword: str, value: object, least: int) -> None:
    if not isinstance(value, Integral) or int(value) < least:
        raise wrong(keyword, f"be a whole number from {min(least, 2**63)} up", value)


@contextmanager
def room_for(needed: int, what: str, advice: str) -> Iterator[None]:
    """Refuse at once what takes more bytes than there are, and explain it if they run out all the same."""
    if needed > _ALWAYS_FITS and needed > _SHARE_OF_MEMORY * (memory := usable_memory()):
        raise TooLargeError(
            f"{what} would take at least {size(min(needed, 10**18))}, and there is {size(memory)} of memory: {advice}"
        )
    try:
        yield
    except MemoryError:
        raise TooLargeError(f"there is not enough memory for {what}: {advice}") from None
