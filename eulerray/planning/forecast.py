"""Time, memory and disk on this machine: counted work, scaled by a short trial of each method."""

import math
import time
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from eulerray.base.arrays import Ints
from eulerray.base.rng import Purpose, stream
from eulerray.corpus.shards import ENCODING, as_table, rows_per_group
from eulerray.graph.hierholzer import hierholzer
from eulerray.methods.exact.sampler import ExactSampler
from eulerray.planning.costs import SECOND, WIDE_SPEEDUP, Costs
from eulerray.planning.options import Concrete
from eulerray.planning.plan import obstacle, workers_here

_TRIAL_SECONDS = 0.5
_WRITES = 3
_START_SECONDS = 1.5
_SHORT_WALK = 32  # steps a vertex
_LARGEST_TRIAL = 2**21  # switches; a larger expansion takes too long to build
_SHARD_OVERHEAD = 1500  # bytes


@dataclass(frozen=True)
class Forecast:
    tours_per_chain: int
    chains: int  # and as many shards
    workers: int
    core_seconds: float | None  # None if the pilot found the method slow, but not how slow
    seconds: float | None
    memory_bytes: int
    disk_bytes: int
    obstacle: str | None


def forecast(costs: Costs, workers: int | None = None) -> dict[Concrete, Forecast]:
    exact_seconds, slowness, tours = _try_exact(costs)
    seconds: dict[Concrete, float | None] = {"flip-repair": _try_walk(costs, slowness), "exact": exact_seconds}
    bytes_a_tour, seconds_a_tour = _try_writing(tours)
    forecasts = {}
    for method, sampling_seconds in seconds.items():
        chains, per_chain = costs.chains(method), costs.tours_per_chain(method)
        busy = workers_here(costs, method, workers)
        core_seconds = wall_seconds = None
        if sampling_seconds is not None:
            core_seconds = sampling_seconds + costs.tours * seconds_a_tour
            wall_seconds = _START_SECONDS + core_seconds * max(1 / busy, min(1, per_chain / max(costs.tours, 1)))
        disk = math.ceil(costs.tours * bytes_a_tour) + chains * _SHARD_OVERHEAD + 8 * costs.skeleton.arcs
        memory, cause = costs.bytes(method, busy), obstacle(costs, method)
        forecasts[method] = Forecast(per_chain, chains, busy, core_seconds, wall_seconds, memory, disk, cause)
    return forecasts


def _is_wide(costs: Costs) -> bool:
    return costs.wilson_steps is not None and costs.wilson_steps <= _SHORT_WALK * costs.skeleton.vertices


def _try_exact(costs: Costs) -> tuple[float | None, float, Ints]:
    """The seconds for all tours, the real time of a nominal second, and some tours or a likeness of one."""
    skeleton = costs.skeleton
    chain = ExactSampler(skeleton).chain(stream(0, Purpose.PILOT, 1))
    tours = np.empty((max(1, min(costs.tours, rows_per_group(skeleton.arcs))), skeleton.arcs), np.int32)
    chain.draw(tours[:0])  # load the kernel
    # Where the walk is short, time goes to memory and not to steps, and only a whole tour tells how much.
    short_walk = _is_wide(costs)
    drawn, began = 0, time.perf_counter()
    while drawn < max(1, costs.tours) and (time.perf_counter() - began < _TRIAL_SECONDS or (short_walk and not drawn)):
        drawn += chain.draw(tours[drawn % len(tours) :])
    elapsed = time.perf_counter() - began
    slowness = elapsed * SECOND / (chain.steps * costs.wilson_step + drawn * costs.dealing)
    if short_walk or drawn >= 4:
        return elapsed / drawn * costs.tours, slowness, tours[:drawn]
    if not drawn:
        order = hierholzer(skeleton.first_exit, skeleton.target)
        tours = np.resize(skeleton.path_arcs[skeleton.path_start[order]], (1, skeleton.arcs))
    work = costs.work("exact")
    return (None if math.isinf(work) else slowness * work / SECOND), slowness, tours[: max(drawn, 1)]


def _try_walk(costs: Costs, slowness: float) -> float:
    if costs.walk.switches > _LARGEST_TRIAL or obstacle(costs, "flip-repair"):
        return min(slowness, 1.5) * costs.work("flip-repair") / SECOND / (WIDE_SPEEDUP if _is_wide(costs) else 1)
    sampler = costs.walk.sampler(seed=0)
    chain = sampler.chain(stream(0, Purpose.PILOT, 2))
    tours = np.empty((rows_per_group(sampler.arcs), sampler.arcs), np.int32)
    chain.draw(tours)  # load the kernel, and move away from the start
    effort, began = chain.effort, time.perf_counter()
    while time.perf_counter() - began < _TRIAL_SECONDS:
        chain.draw(tours)
    chains = costs.chains("flip-repair")
    total = chains * sampler.effort(1) + costs.tours - chains
    return total * (time.perf_counter() - began) / (chain.effort - effort)


def _try_writing(tours: Ints) -> tuple[float, float]:
    """The bytes and the seconds that a tour takes. The first write also pays for pages that later ones reuse."""
    table, seconds = as_table(0, 0, tours), math.inf
    for _ in range(_WRITES):
        file, began = pa.MockOutputStream(), time.perf_counter()
        pq.write_table(table, file, compression="zstd", **ENCODING)
        seconds = min(seconds, time.perf_counter() - began)
    return file.size() / len(tours), seconds / len(tours)
