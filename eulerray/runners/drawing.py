"""Runs that store nothing: the tours, or a function's results for them, come back to the driver."""

from collections.abc import Generator

import numpy as np

from eulerray.base.arrays import Ints, ints
from eulerray.base.machine import usable_memory
from eulerray.corpus.shards import rows_per_group
from eulerray.planning.options import OnProgress, Placement
from eulerray.planning.plan import Plan
from eulerray.runners.chains import Drawing
from eulerray.runners.job import Yielded
from eulerray.runners.mapping import Mapping, Rows, applied, gathered
from eulerray.runners.pools import drawing_work, pool_for, stays_here
from eulerray.runners.progress import reported
from eulerray.runners.scheduler import MOST_AHEAD, schedule
from eulerray.runners.travel import Function

_FEWEST_CHAINS = 64  # so that workers share even a few tours, which may be slow to draw or to map
_MOST_MAPPED_CHAINS = 2**14  # enough for a thousand workers, and few enough for their driver


def draw_tours(plan: Plan, placement: Placement, progress: OnProgress | None) -> Generator[Ints, None, None]:
    """Batches of the plan's tours, in order. Workers wait while the caller does not ask."""
    plan = _divided(plan, placement)
    manifest = plan.manifest
    with pool_for(plan, Drawing(plan.sampler(), manifest), placement, manifest.chains, _most_senders(plan)) as pool:
        for event in reported(schedule(pool, manifest.chains, in_order=True), manifest, progress):
            if isinstance(event, Yielded):
                yield np.require(event.value, requirements="W")  # what Ray sends lies in its own memory


def map_drawn(function: Function, plan: Plan, placement: Placement, progress: OnProgress | None) -> Rows:
    if not (tours := plan.manifest.request.tours):
        return applied(function.call, ints(0, plan.graph.num_arcs))
    plan = _divided(plan, placement, shortest=-(-tours // _MOST_MAPPED_CHAINS))
    manifest = plan.manifest
    with pool_for(plan, Mapping(Drawing(plan.sampler(), manifest), function), placement, manifest.chains) as pool:
        return gathered(reported(schedule(pool, manifest.chains), manifest, progress), [range(tours)])


def _most_senders(plan: Plan) -> int:
    """So many workers, each two chains ahead of its turn, fill a quarter of the driver's memory."""
    arcs = plan.graph.num_arcs
    ahead = min(plan.manifest.schedule.tours_per_chain, (MOST_AHEAD + 1) * rows_per_group(arcs))
    return max(2, usable_memory() // 4 // (2 * ahead * 4 * arcs))


def _divided(plan: Plan, placement: Placement, shortest: int = 1) -> Plan:
    """Tours that are drawn afresh are the same in chains of any length, so these need not be as long as shards."""
    if plan.costs.sampling.tours_per_chain or not plan.costs.method(plan.method).afresh:
        return plan
    length = MOST_AHEAD // 2 * rows_per_group(plan.graph.num_arcs)
    if not stays_here(placement, drawing_work(plan, placement)):
        length = min(length, -(-plan.manifest.request.tours // _FEWEST_CHAINS))
    return plan.with_chains_of(max(length, shortest))
