"""Time, memory and disk on this machine: counted work, scaled by a short trial of each method."""

import math
import time
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from eulerray.base.arrays import Ints, ints
from eulerray.corpus.shards import ENCODING, as_table
from eulerray.graph.hierholzer import hierholzer
from eulerray.graph.skeleton import Skeleton
from eulerray.methods import NAMES, MethodName
from eulerray.methods.protocols import SECOND, Trial
from eulerray.planning.costs import Costs

_WRITES = 3
_START_SECONDS = 1.5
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


def forecast(costs: Costs, workers: int | None = None) -> dict[MethodName, Forecast]:
    trials = {name: _trial(costs, name) for name in NAMES}
    tours = max((trial.tours for trial in trials.values()), key=len)
    bytes_a_tour, seconds_a_tour = _try_writing(tours if len(tours) else _likeness_of_a_tour(costs.skeleton))
    forecasts = {}
    for name, trial in trials.items():
        chains, per_chain = costs.load(name).chains, costs.tours_per_chain(name)
        busy = costs.workers_here(name, workers)
        core_seconds = wall_seconds = None
        if trial.seconds is not None:
            core_seconds = trial.seconds + costs.tours * seconds_a_tour
            wall_seconds = _START_SECONDS + core_seconds * max(1 / busy, min(1, per_chain / max(costs.tours, 1)))
        disk = math.ceil(costs.tours * bytes_a_tour) + chains * _SHARD_OVERHEAD + 8 * costs.skeleton.arcs
        memory, cause = costs.bytes(name, busy), costs.obstacle(name)
        forecasts[name] = Forecast(per_chain, chains, busy, core_seconds, wall_seconds, memory, disk, cause)
    return forecasts


def _trial(costs: Costs, name: MethodName) -> Trial:
    method, load = costs.method(name), costs.load(name)
    if not costs.obstacle(name):
        return method.trial(load, method.work(load, rival=math.inf))
    least, most = costs.known_work(name)
    return Trial(None if math.isinf(most) else math.sqrt(least * most) / SECOND, ints(0, costs.skeleton.arcs))


def _likeness_of_a_tour(skeleton: Skeleton) -> Ints:
    order = hierholzer(skeleton.first_exit, skeleton.target)
    return np.resize(skeleton.path_arcs[skeleton.path_start[order]], (1, skeleton.arcs))


def _try_writing(tours: Ints) -> tuple[float, float]:
    """The bytes and the seconds that a tour takes. The first write also pays for pages that later ones reuse."""
    table, seconds = as_table(0, 0, tours), math.inf
    for _ in range(_WRITES):
        file, began = pa.MockOutputStream(), time.perf_counter()
        pq.write_table(table, file, compression="zstd", **ENCODING)
        seconds = min(seconds, time.perf_counter() - began)
    return file.size() / len(tours), seconds / len(tours)
