"""The audit's tests: each sets some of the totals against what uniform tours would give."""

import math
from collections.abc import Iterator

import numpy as np

from eulerray.corpus.audit import totals as remembering
from eulerray.corpus.audit.comparisons import Comparisons
from eulerray.corpus.audit.reference import Reference
from eulerray.corpus.audit.report import Audit
from eulerray.corpus.audit.totals import Totals
from eulerray.counting.marginals import Marginals

MAX_LOG10_TALLIED = 5  # in a graph with more tours than this, none is tested on its own
DRAWS_A_TALLIED_TOUR = 5
FEWEST_TO_SOLVE_FOR = 20  # fewer tours could tell little, and solving a large graph is slow


def audit(reference: Reference, totals: Totals, epsilon: float, by_rounding: bool = False) -> Audit:
    """For a sampler whose every tour is within `epsilon` of uniform."""
    tours = totals.tours
    if reference.only_one_tour or not tours:
        return Audit(tours, epsilon, [], [], reference.only_one_tour)
    # A tour lies epsilon from uniform after a uniform one, and the one before it may itself lie epsilon off.
    slack = 2 * epsilon
    exact = reference.solution if tours >= FEWEST_TO_SOLVE_FOR else reference.bound
    tests: list[Comparisons] = []
    if exact.counted and exact.log10_tours <= MAX_LOG10_TALLIED:
        tests += _frequencies(totals, round(10**exact.log10_tours), slack)
    if exact.marginals:
        tests += [_last_exits(totals, exact.marginals, slack), _succession(totals, exact.marginals, slack)]
    if len(reference.watch.pairs):
        tests.append(_exit_order(totals, len(reference.watch.pairs), slack))
    tests.append(_repeats(totals, exact.log10_tours, len(reference.watch.ends), slack))
    left_out = ["last exits", "successive tours"] if exact.lacks_marginals else []
    return Audit(tours, epsilon, tests, left_out, by_rounding=by_rounding)


def _frequencies(totals: Totals, possible: int, slack: float) -> Iterator[Comparisons]:
    """How often each tour comes, in a graph with few."""
    tours, seen = totals.tours, totals.frequencies
    if tours < DRAWS_A_TALLIED_TOUR * possible:
        return
    counts = np.pad(seen, (0, possible - len(seen)))
    yield Comparisons("frequency of each tour", counts / tours, np.full(possible, 1 / possible), tours, slack)
    # A slight bias shows only in a set of tours, and most in this one of the 2^possible.
    common = counts[counts > tours // possible]
    share, exact = np.array([common.sum() / tours]), np.array([len(common) / possible])
    yield Comparisons("share of the commoner tours", share, exact, tours, slack, True, possible * math.log(2))


def _last_exits(totals: Totals, marginals: Marginals, slack: float) -> Comparisons:
    """How often each exit of the solved vertices is the last."""
    _, starts, chances, error = marginals
    # A hub's exits are each too rare to tell much, so the first half of them is also taken together.
    degrees = np.diff(starts, append=len(chances))
    halves = [slice(start, start + degree // 2) for start, degree in zip(starts, degrees, strict=True) if degree > 3]
    counts, exact = (
        np.append(each, [each[half].sum() for half in halves])
        for each in (totals.counts.last_exits[: len(chances)], chances)
    )
    return Comparisons("last exits", counts / totals.tours, np.minimum(exact, 1), totals.tours, slack + error)


def _succession(totals: Totals, marginals: Marginals, slack: float) -> Comparisons:
    """How often a solved vertex has the same last exit in two successive tours.

    Pairs that end at odd and at even tours are tallied apart, so that no tour is in two trials of one test.
    """
    _, starts, chances, error = marginals
    exact = np.minimum(np.add.reduceat(chances**2, starts), 1)
    even_pairs, odd_pairs = (totals.tours - 1) // 2, totals.tours // 2
    observed = (totals.counts.agreements[:, : len(starts)] / [[even_pairs], [odd_pairs]]).ravel()
    return Comparisons("successive tours", observed, np.tile(exact, 2), even_pairs, 2 * slack + 3 * error)


def _exit_order(totals: Totals, pairs: int, slack: float) -> Comparisons:
    """Of two exits, each comes first half of the time; of three, each comes in the middle a third of it.

    A last exit is not dealt, so a pair or triple with one scores just what is expected.
    """
    exact = np.where(np.arange(len(totals.counts.void)) < pairs, 1 / 2, 1 / 3)
    scores = totals.counts.happened + exact * totals.counts.void
    return Comparisons("order of the other exits", scores / totals.tours, exact, totals.tours, slack)


def _repeats(totals: Totals, log10_tours: float, arcs: int, slack: float) -> Comparisons:
    """How often a tour is the same as the one before, and as any that is remembered."""
    chance = 10 ** (1e-6 - log10_tours) + (arcs / 2**64) ** 2  # with room for rounding, and for digests that collide
    observed = np.array([totals.repeats.of_previous, totals.repeats.of_any]) / totals.tours
    exact = np.minimum(chance * np.array([1, min((totals.tours - 1) / 2, remembering.MAX_REMEMBERED)]), 1)
    return Comparisons("repeated tours", observed, exact, totals.tours, slack, upper_only=True)
