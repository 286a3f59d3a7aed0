"""The choices that a shuffle makes, checked."""

from dataclasses import dataclass
from numbers import Integral, Real
from typing import get_args

from eulerray.base.errors import OptionError
from eulerray.methods import Choice


@dataclass(frozen=True)
class Shuffling:
    """What decides the shuffles, beside the records."""

    k: int
    seed: int
    circular: bool = False
    keep: bytes = b""
    method: Choice = "auto"
    epsilon: float = 1e-3
    cased: bool = True  # whether the letters are text, in which lower case is soft-masking

    def __post_init__(self) -> None:
        check_whole("k", self.k, least=1)
        if self.method not in get_args(Choice):
            raise OptionError(f"the method must be one of {', '.join(get_args(Choice))}, not {self.method!r}")
        if not isinstance(self.epsilon, Real) or not 0 < float(self.epsilon) < 1:
            raise OptionError(f"epsilon must lie between 0 and 1, not {self.epsilon!r}")


def check_whole(name: str, value: object, least: int) -> None:
    if not isinstance(value, Integral) or int(value) < least:
        raise OptionError(f"{name} must be a whole number from {least} up, not {value!r}")
