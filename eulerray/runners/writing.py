"""A run whose tours go to a corpus."""

import os
from collections.abc import Generator
from pathlib import Path
from typing import NamedTuple

from eulerray.base.errors import OptionError, RunError, TooLargeError
from eulerray.base.rng import seed_or_fresh
from eulerray.base.storage import LARGEST_UPLOAD, Location, Place, is_uri
from eulerray.base.text import option, size
from eulerray.corpus.destination import check_continuation, claimed, earlier_manifest, tours_to_hold
from eulerray.corpus.manifest import Manifest
from eulerray.corpus.shards import shard_fault, shard_writer
from eulerray.graph.multigraph import Graph
from eulerray.planning.options import OnProgress, Placement, Sampling
from eulerray.planning.plan import Plan, plan_run
from eulerray.runners.chains import Drawing
from eulerray.runners.job import Event, Finished, Yielded
from eulerray.runners.pools import pool_for
from eulerray.runners.progress import reported
from eulerray.runners.scheduler import schedule


class Writing(Drawing):
    """The job of drawing each chain into its shard, unless that is whole."""

    root: Location

    def run(self, chain: int, report_every: float) -> Generator[Event, None, None]:
        drawn = shard_fault(self.root, self.manifest, chain) is not None
        if drawn:
            with shard_writer(self.root, self.manifest, chain) as append:
                for event in self.groups(chain, report_every):
                    if isinstance(event, Yielded):
                        append(event.tours.start, event.value)
                    else:
                        yield event
        yield Finished(chain, drawn)


class CorpusPlan(NamedTuple):
    plan: Plan
    root: Location
    earlier: Manifest | None


def plan_corpus(graph: Graph, path: Place, tours: int | None, seed: int | None, sampling: Sampling) -> CorpusPlan:
    """Plan a new corpus, or the rest of the one at `path`. Nothing is written."""
    root = Location.of(path)
    if "RAY_JOB_CONFIG_JSON_ENV_VAR" in os.environ and not is_uri(path) and not Path(path).expanduser().is_absolute():
        raise OptionError(
            f"{path} is relative, and a Ray job runs in a temporary folder that is deleted after it. "
            "Write to an object store (s3://...), or to an absolute path that every node shares."
        )
    earlier = earlier_manifest(root)
    if earlier is None:
        return CorpusPlan(plan_run(graph, 1 if tours is None else tours, seed_or_fresh(seed), sampling), root, None)
    seed = earlier.request.seed if seed is None else seed_or_fresh(seed)
    plan = plan_run(graph, earlier.request.tours if tours is None else tours, seed, sampling, earlier.schedule)
    check_continuation(root, earlier, plan.manifest)
    return CorpusPlan(plan.with_tours(tours_to_hold(root, earlier, plan.manifest.request.tours)), root, earlier)


def fill_corpus(corpus: CorpusPlan, placement: Placement, progress: OnProgress | None) -> int:
    """Draw every shard that is missing or damaged, and return their number. Workers check the others."""
    plan, root, earlier = corpus
    largest_shard = 4 * len(plan.manifest.tours_of(0)) * plan.graph.num_arcs
    if root.takes_whole_objects and largest_shard > LARGEST_UPLOAD:
        raise TooLargeError(
            f"a shard could take {size(largest_shard)}, and an upload holds {size(LARGEST_UPLOAD)} at most. "
            f"Lower {option('tours_per_chain')}."
        )
    job = Writing(plan.sampler(), plan.manifest, root)
    try:
        with claimed(root, plan.manifest, earlier) as destination:
            whole = destination.expected_whole()
            with pool_for(plan, job, placement, plan.manifest.chains - len(whole)) as pool:
                destination.begin(plan.graph)
                events = reported(schedule(pool, plan.manifest.chains), plan.manifest, whole, progress)
                drawn = sum(isinstance(event, Finished) and event.drawn for event in events)
            destination.finish()
    except OSError as error:
        raise RunError(f"cannot write to {root}: {error}") from error
    return drawn
