"""The choices that a request makes, checked."""

import inspect
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal, get_args

from eulerray.base.arguments import check_choice, check_count, check_epsilon, checked_switch, shown
from eulerray.base.errors import OptionError
from eulerray.base.text import option
from eulerray.methods import Choice, Gadget

OnProgress = Callable[[float, int], None]  # told the share of the work that is done, and the finished tours
Backend = Literal["local", "ray"]


@dataclass(frozen=True)
class Sampling:
    """What decides the tours, beside the graph and the seed."""

    epsilon: float = 1e-3
    method: Choice = "flip-repair"
    gadget: Gadget = "butterfly"
    tours_per_chain: int | None = None
    start: Hashable | None = None
    trail: bool = False

    def __post_init__(self) -> None:
        check_epsilon(self.epsilon)
        check_choice("method", self.method, get_args(Choice))
        check_choice("gadget", self.gadget, get_args(Gadget))
        if self.tours_per_chain is not None:
            check_count("tours_per_chain", self.tours_per_chain, least=1)
        check_start(self.start)
        object.__setattr__(self, "trail", checked_switch("trail", self.trail))


@dataclass(frozen=True)
class Placement:
    """Where the chains run, which never changes the tours."""

    backend: Backend | None = None
    address: str | None = None
    workers: int | None = None

    def __post_init__(self) -> None:
        if self.backend is not None:
            check_choice("backend", self.backend, get_args(Backend))
        if not isinstance(self.address, str | None):
            raise OptionError(
                f"{option('address')} must be a string, HOST:PORT or auto, not {type(self.address).__name__}"
            )
        if self.address and self.backend == "local":
            raise OptionError(
                f"{option('address')} names a Ray cluster, so it cannot go with {option('backend', 'local')}"
            )
        if self.workers is not None:
            check_count("workers", self.workers, least=1)

    @property
    def uses_ray(self) -> bool:
        return self.backend == "ray" or bool(self.address)


def check_progress(progress: object) -> None:
    if progress is not None:
        check_function("progress", progress, "the share done", "the finished tours")


def check_function(keyword: str, function: object, *arguments: str) -> None:
    demand = f"{keyword} must be a function of {' and '.join(arguments)}"
    if not callable(function):
        raise OptionError(f"{demand}, and a {type(function).__name__} cannot be called")
    try:
        with suppress(ValueError):  # some that are compiled do not say what they take
            inspect.signature(function, follow_wrapped=False).bind(*arguments)
    except TypeError as error:
        raise OptionError(f"{demand}: {error}") from None


def check_start(start: object) -> None:
    try:
        hash(start), bool(start == "")  # pandas' NA has a hash, but cannot be compared
    except TypeError:
        raise OptionError(f"{option('start')} must be the label of one vertex, not {shown(start)}") from None
