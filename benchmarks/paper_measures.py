"""Small measures on which to try the paper's theorems and conjectures. `docs/paper.md` proves which are stable.

Only `random.Random.random` is drawn on, since Python promises that its streams never change.
"""

import cmath
import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from random import Random

import numpy as np
from numpy.typing import NDArray

from eulerray import Graph
from eulerray.base.arrays import Floats
from eulerray.skew import Measure, interlace_matrix

Weights = dict[frozenset[int], float]


def blocks(entries: Iterable[float]) -> Floats:
    """The direct sum of 2×2 matrices."""
    return np.kron(np.diag(list(entries)), [[0.0, 1.0], [-1.0, 0.0]])


def random_matrix(size: int, seed: int, decades: float = 0) -> Floats:
    """Entries uniform on [-1, 1], or of either sign with sizes spread from 10^-decades to 10^decades."""
    rng = Random(seed)
    entries = _uniform(rng, size, size)
    upper = np.triu(np.sign(entries) * 10 ** (decades * _uniform(rng, size, size)) if decades else entries, 1)
    return upper - upper.T


def singular_matrix(size: int, rank: int, seed: int) -> Floats:
    """Small whole numbers, so that minors beyond the rank, which is even, are exactly 0."""
    factor = np.round(2.4 * _uniform(Random(seed), size, rank))
    return factor @ blocks([1] * (rank // 2)) @ factor.T


def random_tour(vertices: int, seed: int) -> Graph:
    """A 2-in/2-out graph whose arcs, in order, are a tour."""
    rng = Random(seed)
    visits = sorted(2 * list(range(vertices)), key=lambda _: rng.random())
    return Graph.from_arcs(visits, visits[1:] + visits[:1])


def tours(vertices: int, seed: int) -> Measure:
    return Measure.from_matrix(interlace_matrix(random_tour(vertices, seed), np.arange(2 * vertices)))


def matchings(edge_weights: Floats) -> Measure:
    """The vertices that a random matching covers."""
    size = len(edge_weights)
    edges = itertools.combinations(range(size), 2)
    return _disjoint_union(size, ({frozenset(): 1, frozenset(edge): abs(edge_weights[edge])} for edge in edges))


def disjoint_draws(*matrices: Floats) -> Measure:
    """The union of one draw from the measure of each matrix, given that the draws are disjoint."""
    return _disjoint_union(len(matrices[0]), (weights_of(Measure.from_matrix(matrix)) for matrix in matrices))


def volumes(vectors: NDArray[np.complex128]) -> Measure:
    """Bases among the columns, by squared volume."""
    rank, size = vectors.shape
    bases = itertools.combinations(range(size), rank)
    squares = {basis: abs(np.linalg.det(vectors[:, basis])) ** 2 for basis in bases}
    return Measure.from_weights(size, {basis: square for basis, square in squares.items() if square > 1e-20})


def complex_volumes(size: int, rank: int, seed: int) -> Measure:
    real, imaginary = _uniform(Random(seed), 2, rank, size)
    return volumes(real + 1j * imaginary)


def affine_plane() -> Measure:
    """The 72 triangles of the affine plane of order 3, which as these nine vectors all have one volume."""
    roots = [cmath.exp(2j * math.pi * k / 3) for k in range(3)]
    return volumes(np.column_stack([np.roll([0, 1, -root], shift) for root in roots for shift in range(3)]))


def fixed_size(size: int, chosen: int) -> Measure:
    return Measure.from_weights(size, dict.fromkeys(itertools.combinations(range(size), chosen), 1))


def two_peaks(size: int) -> Measure:
    """Every even set, but nearly always the empty or the full one."""
    evens = (subset for k in range(0, size + 1, 2) for subset in itertools.combinations(range(size), k))
    return Measure.from_weights(size, {subset: 2.0**-size / 8 if len(subset) % size else 1 for subset in evens})


def weights_of(measure: Measure) -> Weights:
    sets = (frozenset(np.flatnonzero(mask).tolist()) for mask in measure.sets)
    return dict(zip(sets, measure.probabilities.tolist(), strict=True))


def _disjoint_union(size: int, parts: Iterable[Weights]) -> Measure:
    union: Weights = {frozenset(): 1}
    for part in parts:
        earlier, union = union, defaultdict(float)
        for (one, weight), (other, factor) in itertools.product(earlier.items(), part.items()):
            if one.isdisjoint(other):
                union[one | other] += weight * factor
    return Measure.from_weights(size, union)


def _uniform(rng: Random, *shape: int) -> Floats:
    return np.reshape([2 * rng.random() - 1 for _ in range(math.prod(shape))], shape)


_CASES = [(size, 10 * size + repeat) for size in range(4, 10) for repeat in range(2)]  # sizes and seeds

Families = dict[str, Callable[[], list[Measure]]]

SKEW: Families = {
    "2×2 blocks": lambda: [Measure.from_matrix(blocks([1] * count)) for count in range(1, 6)],
    "tours": lambda: [tours(n, seed) for n, seed in _CASES],
    "dense matrices": lambda: [Measure.from_matrix(random_matrix(n, seed)) for n, seed in _CASES],
    "entries from 0.001 to 1,000": lambda: [Measure.from_matrix(random_matrix(n, seed, 3)) for n, seed in _CASES],
    "matrices of rank 4": lambda: [Measure.from_matrix(singular_matrix(n, 4, seed)) for n, seed in _CASES[2:]],
}
STABLE: Families = {
    "matchings, equal weights": lambda: [matchings(np.ones((n, n))) for n in range(5, 10)],
    "matchings, weights from 0.01 to 100": lambda: [matchings(random_matrix(n, seed, 2)) for n, seed in _CASES],
    "disjoint draws": lambda: [
        disjoint_draws(random_matrix(n, seed, 1), random_matrix(n, seed + 5, 1)) for n, seed in _CASES
    ],
    "complex volumes": lambda: [complex_volumes(n, n // 2, seed) for n, seed in _CASES],
    "affine plane": lambda: [affine_plane()],
    "sets of one size": lambda: [fixed_size(n, k) for n in range(4, 11) for k in range(2, n // 2 + 1)],
}
UNSTABLE: Families = {"two peaks": lambda: [two_peaks(n) for n in (4, 6, 8)]}
