"""Street maps and other thin graphs: a further tour by `auto`, and preparing, in multiples of the yardstick's floor."""

import statistics
import tracemalloc
from collections.abc import Iterator

import numpy as np

from benchmarks.bench_exact import tour_seconds
from benchmarks.families import MAPS, arcs
from benchmarks.harness import Figure, seconds, yardstick
from eulerray import Graph
from eulerray.graph.euler import eulerian
from eulerray.graph.skeleton import Skeleton, skeleton_of
from eulerray.methods.elimination.method import Elimination
from eulerray.methods.protocols import Sampler
from eulerray.planning.costs import Costs
from eulerray.planning.options import Sampling

# With each one's target. The last three have those that release 0.1.0 reached.
TARGETS = [("Andorra", 0, 3.5), ("Baltimore", 0, 4.5), ("Liechtenstein", 0, 4.5)]
TARGETS += [("ring", 10**5, 3), ("ring", 10**6, 3), ("strip 4", 10**5, 8)]
TARGETS += [("strip 8", 10**5, None), ("strip 32", 10**5, None), ("beads 100", 10**5, None)]
TARGETS += [("OpenFlights", 0, 1.5), ("expander", 10**5, 1.1), ("grid", 10**5, 4)]


def skeleton(tails: np.ndarray, heads: np.ndarray) -> Skeleton:
    return skeleton_of(eulerian(Graph.from_arcs(tails, heads)))


def prepare(of: Skeleton) -> Sampler:
    return Elimination(of, 1e-3, "butterfly").sampler(0)


def in_a_row(tails: np.ndarray, heads: np.ndarray, copies: int) -> tuple[np.ndarray, np.ndarray]:
    """Copies of a map, each joined to the next by a two-way street."""
    starts = (tails.max() + 1) * np.arange(copies)
    here, there = starts[:-1] + tails[-1], starts[1:] + tails[0]
    tails, heads = np.add.outer(starts, tails).ravel(), np.add.outer(starts, heads).ravel()
    return np.r_[tails, here, there], np.r_[heads, there, here]


def run(full: bool) -> Iterator[Figure]:
    effort, errors = 0.2 if full else 0.1, []
    for family, n, target in TARGETS if full else TARGETS[:4]:
        ends = arcs(family, n)
        costs = Costs(skeleton(*ends), Sampling(method="auto"), 10_000)
        sampler = costs.method(costs.best).sampler(0)
        rounds = [(tour_seconds(sampler, effort, seed), yardstick().floor(ends, effort)) for seed in range(5)]
        floors, fastest = statistics.median(ours / floor for ours, floor in rounds), min(rounds)[0]
        name = f"{family}{f' {n:,}' * bool(n)}"
        yield Figure(f"{name} ({costs.best}, {fastest * 1e3:.3g} ms a tour)", floors, "floors", at_most=target)
        errors.append(costs.method("elimination").error)
        if family in MAPS:
            preparing = seconds(lambda: prepare(costs.skeleton), 3)  # noqa: B023
            yield Figure("  preparing", preparing / min(floor for _, floor in rounds), "floors", at_most=500)
            tracemalloc.start()
            prepare(costs.skeleton)
            yield Figure("  its peak", tracemalloc.get_traced_memory()[1] / len(ends[0]), "bytes an arc", at_most=200)
            tracemalloc.stop()
    yield Figure("the greatest bound on rounding", max(errors), "", at_most=1e-6)
    one, ten = (skeleton(*in_a_row(*arcs("Liechtenstein", 0), copies)) for copies in (1, 10))
    growth = seconds(lambda: prepare(ten), 3) / seconds(lambda: prepare(one), 3)
    yield Figure("preparing ten Liechtensteins in a row, against one", growth, "times", at_most=13)
