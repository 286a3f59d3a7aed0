"""The choices that a request makes, checked."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Literal, get_args

from eulerray.base.errors import OptionError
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
        if not isinstance(self.epsilon, Real) or not 0 < float(self.epsilon) < 1:
            raise OptionError(f"epsilon must lie between 0 and 1, not {self.epsilon!r}")
        _check_choice("method", self.method, Choice)
        _check_choice("gadget", self.gadget, Gadget)
        if self.tours_per_chain is not None:
            check_count("tours per chain", self.tours_per_chain, least=1)


@dataclass(frozen=True)
class Placement:
    """Where the chains run, which never changes the tours."""

    backend: Backend | None = None
    address: str | None = None
    workers: int | None = None

    def __post_init__(self) -> None:
        if self.backend is not None:
            _check_choice("back end", self.backend, Backend)
        if self.address and self.backend == "local":
            raise OptionError("an address names a Ray cluster, so it cannot go with the local back end")
        if self.workers is not None:
            check_count("the number of workers", self.workers, least=1)

    @property
    def uses_ray(self) -> bool:
        return self.backend == "ray" or bool(self.address)


def check_count(name: str, value: object, least: int) -> None:
    if not isinstance(value, Integral) or not least <= int(value) < 2**63:
        raise OptionError(f"{name} must be a whole number from {least} up to 2^63, not {value!r}")


def _check_choice(name: str, value: object, choices: object) -> None:
    if value not in get_args(choices):
        raise OptionError(f"the {name} must be one of {', '.join(get_args(choices))}, not {value!r}")
