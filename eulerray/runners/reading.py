"""Runs whose tours come from a corpus."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from eulerray.base.arrays import ints
from eulerray.corpus.manifest import Manifest
from eulerray.corpus.reader import Reader
from eulerray.planning.options import OnProgress, Placement
from eulerray.runners.job import Event, Job
from eulerray.runners.mapping import Mapping, Rows, applied, gathered
from eulerray.runners.pools import pool_for_reading
from eulerray.runners.progress import reported
from eulerray.runners.scheduler import schedule
from eulerray.runners.stored import Shards
from eulerray.runners.travel import Function


@contextmanager
def reading(
    manifest: Manifest,
    job: Job,
    chains: Sequence[range],
    placement: Placement,
    progress: OnProgress | None,
    in_order: bool,
) -> Iterator[Iterator[Event]]:
    tours = sum(len(manifest.tours_of(run)) for run in chains)
    with pool_for_reading(manifest, job, placement, sum(map(len, chains)), tours) as pool:
        yield reported(schedule(pool, chains, in_order), manifest, progress, tours)


def map_stored(function: Function, corpus: Reader, placement: Placement, progress: OnProgress | None) -> Rows:
    if not len(corpus):
        return applied(function.call, ints(0, corpus.manifest.graph.arcs))
    job = Mapping(Shards(corpus.location, corpus.manifest), function)
    with reading(corpus.manifest, job, corpus.chains, placement, progress, in_order=False) as events:
        return gathered(events, [*map(corpus.manifest.tours_of, corpus.chains)])
