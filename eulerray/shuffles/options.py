"""The choices that a shuffle makes, checked."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

from eulerray.base.arguments import check_choice, check_epsilon, check_whole, checked_switch
from eulerray.methods import Choice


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
        check_epsilon(self.epsilon)
