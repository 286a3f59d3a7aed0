"""What the audit measures. Each probe sees every batch of tours once, and keeps only totals."""

import hashlib
import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from eulerray.base.arrays import Ints
from eulerray.corpus.audit.comparisons import Comparisons
from eulerray.corpus.audit.reference import Reference
from eulerray.counting.marginals import Marginals

MAX_REMEMBERED = 2**18  # tours


class Batch(NamedTuple):
    """Some tours, one a row, by the exits of the skeleton."""

    times: Ints  # when each exit is taken, counted from the root's exit 0
    is_last: NDArray[np.bool_]  # whether it is the last exit of a vertex other than the root
    digests: list[bytes]


def read_batch(reference: Reference, tours: Ints) -> Batch:
    skeleton = reference.skeleton
    cycle = len(skeleton.path_arcs)
    places = np.full((len(tours), cycle), cycle - 1, np.int32)  # a trail's closing arc keeps this
    np.put_along_axis(places, tours, np.arange(skeleton.arcs, dtype=np.int32), axis=1)
    times = places.take(skeleton.path_arcs[skeleton.path_start[:-1]], axis=1)
    times = (times - times[:, :1]) % cycle
    latest = np.maximum.reduceat(times, skeleton.first_exit[:-1], axis=1)
    latest[:, 0] = -1
    digests = [hashlib.sha256(row).digest() for row in times]
    return Batch(times, times == latest.take(reference.owner, axis=1), digests)


class Probe(Protocol):
    def add(self, batch: Batch) -> None: ...

    def compare(self, tours: int, slack: float) -> Iterator[Comparisons]:
        """For a sampler whose every tour, given those before, is within `slack` of uniform."""


class Frequencies:
    """How often each tour comes, in a graph with few."""

    def __init__(self, possible: int) -> None:
        self._possible = possible
        self._seen: Counter[bytes] = Counter()

    def add(self, batch: Batch) -> None:
        self._seen.update(batch.digests)

    def compare(self, tours: int, slack: float) -> Iterator[Comparisons]:
        counts = np.zeros(self._possible)
        counts[: len(self._seen)] = sorted(self._seen.values(), reverse=True)
        yield Comparisons("frequency of each tour", counts / tours, np.full(len(counts), 1 / len(counts)), tours, slack)
        # A slight bias shows only in a set of tours, and most in this one of the 2^possible.
        common = counts[counts * len(counts) > tours]
        share, exact = np.array([common.sum() / tours]), np.array([len(common) / len(counts)])
        searched = len(counts) * math.log(2)
        yield Comparisons("share of the commoner tours", share, exact, tours, slack, True, searched)


class LastExits:
    """How often each exit of the watched vertices is the last."""

    def __init__(self, marginals: Marginals) -> None:
        self._marginals = marginals
        self._counts = np.zeros(len(marginals.exits))

    def add(self, batch: Batch) -> None:
        self._counts += batch.is_last[:, self._marginals.exits].sum(axis=0)

    def compare(self, tours: int, slack: float) -> Iterator[Comparisons]:
        _, starts, chances, error = self._marginals
        # A hub's exits are each too rare to tell much, so the first half of them is also taken together.
        degrees = np.diff(starts, append=len(chances))
        halves = [
            slice(start, start + degree // 2) for start, degree in zip(starts, degrees, strict=True) if degree > 3
        ]
        counts, exact = (np.append(each, [each[half].sum() for half in halves]) for each in (self._counts, chances))
        yield Comparisons("last exits", counts / tours, np.minimum(exact, 1), tours, slack + error)


class ExitOrder:
    """Of two exits, each comes first half of the time; of three, each comes in the middle a third of it.

    A last exit is not dealt, so a pair or triple with one scores just what is expected.
    """

    def __init__(self, reference: Reference) -> None:
        self._pairs, self._triples = reference.pairs, reference.triples
        self._exact = np.repeat([1 / 2, 1 / 3], [self._pairs.shape[1], self._triples.shape[1]])
        self._scores = np.zeros(len(self._exact))

    def add(self, batch: Batch) -> None:
        first, second = (batch.times[:, exits] for exits in self._pairs)
        left, middle, right = (batch.times[:, exits] for exits in self._triples)
        happened = np.hstack([first < second, (left < middle) == (middle < right)])
        void = np.hstack([batch.is_last[:, runs].any(axis=1) for runs in (self._pairs, self._triples)])
        self._scores += (happened & ~void).sum(axis=0) + self._exact * void.sum(axis=0)

    def compare(self, tours: int, slack: float) -> Iterator[Comparisons]:
        yield Comparisons("order of the other exits", self._scores / tours, self._exact, tours, slack)


class Succession:
    """How often a watched vertex has the same last exit in two successive tours.

    Pairs that end at odd and at even tours are tallied apart, so that no tour is in two trials of one test.
    """

    def __init__(self, marginals: Marginals) -> None:
        self._marginals = marginals
        self._previous = np.zeros((1, len(marginals.exits)), bool)
        self._agreements = np.zeros((2, len(marginals.starts)))
        self._tours = 0

    def add(self, batch: Batch) -> None:
        is_last = np.vstack([self._previous, batch.is_last[:, self._marginals.exits]])
        agree = is_last[1:] & is_last[:-1]
        for row in range(2):
            by_exit = agree[row::2].sum(axis=0)
            self._agreements[(self._tours + row) % 2] += np.add.reduceat(by_exit, self._marginals.starts)
        self._previous, self._tours = is_last[-1:], self._tours + len(agree)

    def compare(self, tours: int, slack: float) -> Iterator[Comparisons]:
        if tours < 3:
            return
        _, starts, chances, error = self._marginals
        exact = np.minimum(np.add.reduceat(chances**2, starts), 1)
        even_pairs, odd_pairs = (tours - 1) // 2, tours // 2
        observed = (self._agreements / [[even_pairs], [odd_pairs]]).ravel()
        yield Comparisons("successive tours", observed, np.tile(exact, 2), even_pairs, 2 * slack + 3 * error)


class Repeats:
    """How often a tour is the same as the one before, and as any that is remembered."""

    def __init__(self, log10_tours: float) -> None:
        self._chance = max(10 ** (1e-6 - log10_tours), 1e-70)  # with room for rounding, and for digests that collide
        self._previous = b""
        self._remembered: set[bytes] = set()
        self._of_previous = self._of_any = 0

    def add(self, batch: Batch) -> None:
        for digest in batch.digests:
            self._of_previous += digest == self._previous
            self._previous = digest
            if digest in self._remembered:
                self._of_any += 1
            elif len(self._remembered) < MAX_REMEMBERED:
                self._remembered.add(digest)

    def compare(self, tours: int, slack: float) -> Iterator[Comparisons]:
        observed = np.array([self._of_previous, self._of_any]) / tours
        exact = np.minimum(self._chance * np.array([1, min((tours - 1) / 2, MAX_REMEMBERED)]), 1)
        yield Comparisons("repeated tours", observed, exact, tours, slack, upper_only=True)
