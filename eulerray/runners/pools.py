"""Choosing a job's workers."""

from contextlib import AbstractContextManager

from eulerray.methods.protocols import SECOND
from eulerray.planning.options import Placement
from eulerray.planning.plan import Plan
from eulerray.runners.job import Job
from eulerray.runners.local.pool import local_pool
from eulerray.runners.scheduler import Pool

_WORTH_WORKERS = 4 * SECOND  # they take a second or two to start


def pool_for(plan: Plan, job: Job, placement: Placement, chains_to_draw: int) -> AbstractContextManager[Pool]:
    costs, chains = plan.costs, plan.manifest.chains
    cpus = costs.workers_here(plan.method, placement.workers)
    if placement.uses_ray:
        from eulerray.runners.ray.pool import ray_pool

        return ray_pool(job, costs.worker_bytes(plan.method), placement.address, placement.workers, cpus)
    is_small = costs.known_work(plan.method).least * chains_to_draw < _WORTH_WORKERS * chains
    return local_pool(job, 1 if is_small and not placement.workers else cpus)
