"""The exact method against the yardstick, which is the same algorithm written plainly."""

import time
from collections.abc import Iterator

import numpy as np

from benchmarks.families import arcs, graph
from benchmarks.harness import Figure, yardstick
from eulerray.base.rng import stream
from eulerray.corpus.shards import rows_per_group
from eulerray.graph.euler import eulerian
from eulerray.graph.skeleton import skeleton_of
from eulerray.methods.exact.sampler import ExactSampler
from eulerray.methods.protocols import Sampler

# A tour's time varies as much as its mean on thin graphs, so these are small enough to average hundreds.
CASES = [("expander", 10**5), ("grid", 10**5), ("strip 32", 20_000), ("strip 4", 4_000), ("ring", 1_500)]


def tour_seconds(sampler: Sampler, at_least: float, seed: int = 1) -> float:
    """For a method that draws each tour afresh."""
    chain = sampler.chain(stream(seed))
    tours = np.ones((rows_per_group(sampler.arcs), sampler.arcs), np.int32)
    chain.draw(tours[:0])
    drawn, began = 0, time.process_time()
    while not drawn or time.process_time() - began < at_least:
        drawn += chain.draw(tours)
    return (time.process_time() - began) / drawn


def run(full: bool) -> Iterator[Figure]:
    effort = 1.5 if full else 0.3
    for family, n in [*CASES, *[("expander", 10**6), ("grid", 10**6)] * full, ("OpenFlights", 3_351)]:
        of, as_arrays = ExactSampler(skeleton_of(eulerian(graph(family, n)))), arcs(family, n)
        rounds = [(tour_seconds(of, effort), yardstick().measure(as_arrays, effort)[0]) for _ in range(3)]
        ours, theirs = sorted(rounds, key=lambda times: times[1] / times[0])[1]  # the median ratio
        yield Figure(f"{family}, n = {n:,} ({ours * 1e3:.3g} ms a tour)", theirs / ours, "times faster", at_least=1.5)
