"""A whole run: choose a pool, schedule the chains, and put what comes back in order or on disk."""

import os
from collections.abc import Callable, Generator, Iterator
from contextlib import AbstractContextManager
from pathlib import Path
from typing import NamedTuple

from eulerray.base.arrays import Ints
from eulerray.base.errors import OptionError, RunError, TooLargeError
from eulerray.base.rng import seed_or_fresh
from eulerray.base.storage import Location, Place, is_uri
from eulerray.base.text import size
from eulerray.corpus.destination import check_continuation, claimed, earlier_manifest, tours_to_hold
from eulerray.corpus.ledger import Ledger
from eulerray.corpus.manifest import Manifest
from eulerray.graph.multigraph import Graph
from eulerray.planning.costs import SECOND
from eulerray.planning.options import Placement, Sampling
from eulerray.planning.plan import Plan, plan_run, workers_here
from eulerray.runners.job import Event, Finished, Job, Lost, Progress, Tours
from eulerray.runners.local.pool import local_pool
from eulerray.runners.scheduler import Pool, schedule

_LARGEST_OBJECT = 5 * 10**9
_WORTH_WORKERS = 4 * SECOND  # they take a second or two to start

OnProgress = Callable[[float, int], None]  # told the share of the work that is done, and the finished tours


class CorpusPlan(NamedTuple):
    plan: Plan
    root: Location
    earlier: Manifest | None


def draw_tours(plan: Plan, placement: Placement, progress: OnProgress | None) -> Generator[Ints, None, None]:
    """Batches of the plan's tours, in order."""
    _check_progress(progress)
    job = Job(plan.sampler(), plan.manifest)
    early: dict[int, Ints] = {}
    due = 0
    with _pool(plan, job, placement, plan.manifest.chains) as pool:
        for event in _reported(schedule(pool, plan.manifest.chains, in_order=True), job, Ledger(), progress):
            if isinstance(event, Tours) and event.first >= due:  # a reissued chain repeats itself
                early[event.first] = event.tours
            while due in early:
                tours = early.pop(due)
                due += len(tours)
                yield tours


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
    _check_progress(progress)
    plan, root, earlier = corpus
    largest_shard = 4 * len(plan.manifest.tours_of(0)) * plan.graph.num_arcs
    if not root.is_local and largest_shard > _LARGEST_OBJECT:
        raise TooLargeError(
            f"a shard could take {size(largest_shard)}, and an object store moves {size(_LARGEST_OBJECT)} at most "
            "in one piece. Lower --tours-per-chain."
        )
    job = Job(plan.sampler(), plan.manifest, root)
    try:
        with claimed(root, plan.manifest, earlier) as destination:
            whole = destination.expected_whole()
            with _pool(plan, job, placement, plan.manifest.chains - len(whole)) as pool:
                destination.begin(plan.graph)
                events = _reported(schedule(pool, plan.manifest.chains), job, whole, progress)
                drawn = sum(isinstance(event, Finished) and event.drawn for event in events)
            destination.finish()
    except OSError as error:
        raise RunError(f"cannot write to {root}: {error}") from error
    return drawn


def _check_progress(progress: object) -> None:
    if progress is not None and not callable(progress):
        raise OptionError(f"progress must be a function of the share done and the finished tours, not {progress!r}")


def _pool(plan: Plan, job: Job, placement: Placement, chains_to_draw: int) -> AbstractContextManager[Pool]:
    costs, chains = plan.costs, job.manifest.chains
    cpus = workers_here(costs, plan.method, placement.workers)
    if placement.uses_ray:
        from eulerray.runners.ray.pool import ray_pool

        return ray_pool(job, costs.worker_bytes(plan.method), placement.address, placement.workers, cpus)
    is_small = costs.least_work(plan.method) * chains_to_draw < _WORTH_WORKERS * chains
    return local_pool(job, 1 if is_small and not placement.workers else cpus)


def _reported(events: Iterator[Event], job: Job, whole: Ledger, progress: OnProgress | None) -> Iterator[Event]:
    """Pass events on, and tell `progress` how far they bring us. Chains that are `whole` take no work."""
    manifest = job.manifest

    def effort(chain: int) -> float:
        return job.sampler.effort(len(manifest.tours_of(chain)))

    last = max(manifest.chains - 1, 0)
    total = effort(0) * (manifest.chains - len(whole)) - (last not in whole) * (effort(0) - effort(last))
    credited: dict[int, float] = {}
    done, tours = 0.0, 0
    for event in events:
        match event:
            case Progress(chain, effort_so_far) if chain not in whole:
                done += effort_so_far - credited.get(chain, 0)
                credited[chain] = effort_so_far
            case Finished(chain):
                done += (chain not in whole) * effort(chain) - credited.pop(chain, 0)
                tours += len(manifest.tours_of(chain))
            case Lost(chain):
                done -= credited.pop(chain, 0)
        if progress:
            by_work = total > 0 and tours < manifest.request.tours
            progress(min(done / total, 1.0) if by_work else tours / manifest.request.tours, tours)
        yield event
