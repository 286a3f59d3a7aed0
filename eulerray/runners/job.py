"""What every back end runs: a job, in numbered tasks, each of which reports events."""

from collections.abc import Generator
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from eulerray.base.storage import Location

if TYPE_CHECKING:
    from eulerray.runners.travel import Raised


class Progress(NamedTuple):
    chain: int
    share: float  # of this chain's work


class Yielded(NamedTuple):
    """What became of some consecutive tours."""

    chain: int
    tours: range
    value: Any


class Finished(NamedTuple):
    chain: int
    drawn: bool  # False if its shard was there already


class Failed(NamedTuple):
    """The user's function raised an exception, which ends the run."""

    chain: int
    raised: "Raised"


class Lost(NamedTuple):
    """The worker died. A back end reports this, since the chain cannot."""

    chain: int
    cause: str


Event = Progress | Yielded | Finished | Failed | Lost


class Job(Protocol):
    """All that a worker needs. It is pickled once, and its arrays are shared."""

    @property
    def root(self) -> Location | None:
        """The corpus that workers write to, if any."""

    def warm_up(self) -> None:
        """Compile the kernels, so that workers on this machine find them in the cache."""

    def run(self, chain: int, report_every: float) -> Generator[Event, None, None]:
        """End with `Finished` or `Failed`. Closing it early leaves no trace, and running it again gives the same."""
