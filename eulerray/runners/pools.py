"""Choosing a job's workers."""

import atexit
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager

from eulerray.base.machine import usable_cpus, usable_memory
from eulerray.corpus.manifest import Manifest
from eulerray.methods.protocols import SECOND
from eulerray.planning.costs import PROCESS_BYTES
from eulerray.planning.options import Placement
from eulerray.planning.plan import Plan
from eulerray.runners.job import Job
from eulerray.runners.local.pool import local_pool
from eulerray.runners.scheduler import Pool

_WORTH_WORKERS = 4 * SECOND  # they take a second or two to start
_WORTH_A_PILOT = 8  # tours; a pilot costs as much as one
_STORING_AN_ARC, _READING_AN_ARC, _READING_A_SHARD = 20, 16, 10**6  # nominal nanoseconds
_READERS_BYTES_AN_ARC = 64


def pool_for(
    plan: Plan, job: Job, placement: Placement, chains_to_draw: int, most: int | None = None
) -> AbstractContextManager[Pool]:
    """`most` is a limit on the workers that, unlike the user's, does not ask for any."""
    costs, method = plan.costs, plan.method
    storing = 0 if job.root is None else _STORING_AN_ARC * plan.graph.num_arcs * costs.tours
    work = (drawing_work(plan, placement) + storing) * chains_to_draw / max(plan.manifest.chains, 1)
    return _pool(job, placement, work, costs.workers_here(method, placement.workers), costs.worker_bytes(method), most)


def pool_for_reading(
    manifest: Manifest, job: Job, placement: Placement, shards: int, tours: int
) -> AbstractContextManager[Pool]:
    work = _READING_AN_ARC * manifest.graph.arcs * tours + _READING_A_SHARD * shards
    memory = PROCESS_BYTES + _READERS_BYTES_AN_ARC * manifest.graph.arcs
    cpus = min(placement.workers or usable_cpus(), shards, usable_memory() // memory - 1)
    return _pool(job, placement, work, max(1, cpus), memory)


def drawing_work(plan: Plan, placement: Placement) -> float:
    """The least that it comes to. A walk on a street map takes far more than shows without a pilot."""
    costs, known = plan.costs, plan.costs.known_work(plan.method)
    is_open = known.least < _WORTH_WORKERS < known.most and not (placement.workers or placement.uses_ray)
    if is_open and costs.tours >= _WORTH_A_PILOT:
        return costs.method(plan.method).work(costs.load(plan.method), _WORTH_WORKERS).least
    return known.least


def stays_here(placement: Placement, work: float) -> bool:
    """Whether so much work is to be done in this process, however it is divided."""
    return not placement.uses_ray and (placement.workers == 1 if placement.workers else work < _WORTH_WORKERS)


@contextmanager
def _pool(
    job: Job, placement: Placement, work: float, cpus: int, memory: int, most: int | None = None
) -> Iterator[Pool]:
    most = min(filter(None, [placement.workers, most]), default=None)
    cpus = min(cpus, most or cpus)
    with ExitStack() as stack:
        if placement.uses_ray:
            from eulerray.runners.ray.pool import ray_pool

            pool: Pool = stack.enter_context(ray_pool(job, memory, placement.address, most, cpus))
        else:
            pool = stack.enter_context(local_pool(job, 1 if stays_here(placement, work) else cpus))
        # A program may end with an iterator half used. Ray would by then have shut down, and start anew to close it.
        atexit.register(stack.close)
        stack.callback(atexit.unregister, stack.close)
        yield pool
