"""What a sampling method offers to the code that plans and runs it.

Work is in nominal nanoseconds, worked out from counts alone, so that every machine decides alike. They fit one core
of a 2 GHz server; elsewhere only their ratios mean anything.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, Protocol

from eulerray.base.arrays import Ints
from eulerray.base.rng import Rng
from eulerray.graph.skeleton import Skeleton

SECOND = 10**9

_DEALT_ARC = 6
_ARCS_A_CHAIN = 2**24


class Chain(Protocol):
    """Consecutive tours. How the calls divide the work never changes them."""

    def draw(self, tours: Ints) -> int:
        """Work for a fraction of a second. Return how many leading rows of `tours` that filled."""

    @property
    def effort(self) -> float:
        """The work done so far, in the unit of `Sampler.effort`."""


class Sampler(Protocol):
    """A graph made ready for one method: read-only, built once, and shared by all chains."""

    @property
    def arcs(self) -> int:
        """The length of a tour."""

    def chain(self, key: Rng, first: int = 0) -> Chain:
        """The tours from number `first` on. If they are drawn afresh, each depends on the key and its number alone."""

    def effort(self, tours: int) -> float:
        """The work of a chain of so many tours, where each further tour counts as one."""


class Load(NamedTuple):
    tours: int
    chains: int


class Work(NamedTuple):
    """The range in which the cost of a run should lie."""

    least: float
    most: float


class Trial(NamedTuple):
    seconds: float | None  # for the whole load on one core of this machine; None if too slow to tell
    tours: Ints  # those that it drew


@dataclass(frozen=True)
class Method(ABC):
    """One way to draw the tours of one graph. It is cheap to make, and builds nothing large until it is asked to."""

    skeleton: Skeleton
    epsilon: float
    gadget: str

    afresh: ClassVar[bool] = True  # whether each tour is drawn without regard to the one before

    @abstractmethod
    def sampler(self, seed: int) -> Sampler: ...

    @property
    @abstractmethod
    def error(self) -> float:
        """A bound on each tour's distance from uniform."""

    @abstractmethod
    def work(self, load: Load, rival: float) -> Work:
        """Find out whether it can beat a cost of `rival`, for a share of that. A further call goes on from there."""

    @abstractmethod
    def trial(self, load: Load, work: Work) -> Trial:
        """Time a short run, and scale it up."""

    @abstractmethod
    def facts(self) -> dict[str, object]:
        """For `plan --json`."""

    @abstractmethod
    def summary(self) -> dict[str, str]:
        """For `plan`: lines, by their titles."""

    @property
    def tours_per_chain(self) -> int:
        """It must not depend on the number of tours, so that a larger request begins with those of a smaller."""
        return max(1, _ARCS_A_CHAIN // self.skeleton.arcs)

    @property
    def steps(self) -> tuple[int, int, int]:
        """For the manifest: a walk's switches, and its steps before the first tour and between tours."""
        return 0, 0, 0

    @property
    def driver_bytes(self) -> int:
        """At its peak, beyond the interpreter."""
        return 64 * self.skeleton.arcs

    @property
    def worker_bytes(self) -> int:
        """Beyond the interpreter, and the arrays that workers share."""
        return 32 * self.skeleton.arcs

    @property
    def obstacle(self) -> str | None:
        """Why it cannot run on any machine, as a sentence."""
        return None

    @property
    def lighter_options(self) -> str | None:
        """Options under which it would need less, as a sentence."""
        return None

    @property
    def dealing(self) -> int:
        """The work on each tour that all methods share."""
        return _DEALT_ARC * len(self.skeleton.target) + self.skeleton.arcs
