"""Runs whose tours come from a corpus."""

import socket
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from eulerray.base.arrays import ints
from eulerray.base.errors import OptionError
from eulerray.base.storage import Location
from eulerray.corpus.layout import MANIFEST
from eulerray.corpus.manifest import Manifest
from eulerray.corpus.reader import Reader
from eulerray.corpus.shards import ShardError, read_shard
from eulerray.planning.options import OnProgress, Placement
from eulerray.runners.job import Event, Job, Progress, Yielded
from eulerray.runners.mapping import Mapping, Rows, applied, gathered
from eulerray.runners.pools import pool_for_reading
from eulerray.runners.progress import reported
from eulerray.runners.scheduler import schedule
from eulerray.runners.travel import Function


@dataclass(frozen=True)
class Shards:
    """A corpus as a source of tours."""

    location: Location
    manifest: Manifest

    def warm_up(self) -> None:
        """Reading needs no kernel."""

    def groups(self, chain: int, report_every: float) -> Iterator[Progress | Yielded]:
        """A fault may show only after the last group, so what is made of them counts once the chain has finished."""
        numbers, last_report = self.manifest.tours_of(chain), time.monotonic()
        try:
            for first, tours in read_shard(self.location, self.manifest, chain):
                yield Yielded(chain, range(first, first + len(tours)), tours)
                if time.monotonic() - last_report >= report_every:
                    yield Progress(chain, (first + len(tours) - numbers.start) / len(numbers))
                    last_report = time.monotonic()
        except ShardError:
            if (self.location / MANIFEST).is_file():
                raise
            raise OptionError(
                f"the worker on {socket.gethostname()} does not see {self.location}. "
                "Keep it on an object store (s3://...), or on a file system that every node mounts at the same path."
            ) from None

    @contextmanager
    def running(
        self, job: Job, chains: Sequence[range], placement: Placement, progress: OnProgress | None, in_order: bool
    ) -> Iterator[Iterator[Event]]:
        tours = sum(len(self.manifest.tours_of(run)) for run in chains)
        with pool_for_reading(self.manifest, job, placement, sum(map(len, chains)), tours) as pool:
            yield reported(schedule(pool, chains, in_order), self.manifest, progress, tours)


def map_stored(function: Function, corpus: Reader, placement: Placement, progress: OnProgress | None) -> Rows:
    if not len(corpus):
        return applied(function.call, ints(0, corpus.manifest.graph.arcs))
    shards = Shards(corpus.location, corpus.manifest)
    with shards.running(Mapping(shards, function), corpus.chains, placement, progress, in_order=False) as events:
        return gathered(events, [*map(corpus.manifest.tours_of, corpus.chains)])
