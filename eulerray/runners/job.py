"""Running one chain: the code that every back end shares."""

import time
from collections.abc import Generator
from contextlib import ExitStack
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from eulerray.base.arrays import Ints
from eulerray.base.rng import Purpose, stream
from eulerray.base.storage import Location
from eulerray.corpus.manifest import Manifest
from eulerray.corpus.shards import rows_per_group, shard_fault, shard_writer
from eulerray.methods.protocols import Sampler


@dataclass(frozen=True)
class Job:
    """All that a worker needs."""

    sampler: Sampler
    manifest: Manifest
    root: Location | None = None  # where shards go; without one, tours go back to the driver

    def warm_up(self) -> None:
        """Compile the kernels, so that workers on this machine find them in the cache."""
        self.sampler.chain(stream(0)).draw(np.empty((0, self.sampler.arcs), np.int32))


class Progress(NamedTuple):
    chain: int
    effort: float


class Tours(NamedTuple):
    chain: int
    first: int
    tours: Ints


class Finished(NamedTuple):
    chain: int
    drawn: bool  # False if its shard was there already


class Lost(NamedTuple):
    """The worker died. A back end reports this, since the chain cannot."""

    chain: int
    cause: str


Event = Progress | Tours | Finished | Lost


def run_chain(job: Job, chain: int, report_every: float) -> Generator[Event, None, None]:
    """Draw a chain's tours, unless its shard is whole. Closing the generator leaves no trace of them."""
    if job.root and shard_fault(job.root, job.manifest, chain) is None:
        yield Finished(chain, drawn=False)
        return
    numbers, arcs = job.manifest.tours_of(chain), job.sampler.arcs
    walker = job.sampler.chain(stream(job.manifest.request.seed, Purpose.CHAIN, chain))
    reported = time.monotonic()
    with ExitStack() as stack:
        append = stack.enter_context(shard_writer(job.root, job.manifest, chain)) if job.root else None
        for first in numbers[:: rows_per_group(arcs)]:
            tours, filled = np.empty((min(rows_per_group(arcs), numbers.stop - first), arcs), np.int32), 0
            while filled < len(tours):
                filled += walker.draw(tours[filled:])
                if time.monotonic() - reported >= report_every:
                    yield Progress(chain, walker.effort)
                    reported = time.monotonic()
            if append:
                append(first, tours)
            else:
                yield Tours(chain, first, tours)
    yield Finished(chain, drawn=True)
