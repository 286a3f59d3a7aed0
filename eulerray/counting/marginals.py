"""The chance that an exit is its vertex's last, in a uniform tour read from the root.

By the matrix-tree theorem, it is x[v] - x[w] for an exit from v to w, where the Laplacian takes x to 1 at v,
-1 at the root and 0 elsewhere. In a balanced graph the error is at most the sum of the absolute residuals.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import bicgstab

from eulerray.base.arrays import Floats, Longs
from eulerray.counting.factorisation import Factorisation
from eulerray.graph.skeleton import Skeleton

MAX_WORK = 2_000_000_000  # entries of a matrix or its factors, each time that they are applied
MAX_ERROR = 1e-3
_TOLERANCE = 1e-9
_ENTRIES_A_BLOCK = 2**20


class Marginals(NamedTuple):
    exits: Longs  # all exits of some vertices, vertex by vertex
    starts: Longs  # where each vertex's begin
    chances: Floats
    error: float  # a bound for every chance, and for every sum of those at one vertex


def last_exit_marginals(
    skeleton: Skeleton, weights: csr_array, factors: Factorisation | None, vertices: Longs
) -> Marginals | None:
    """For as many of the vertices, in order, as the budget allows. Without factors, it iterates."""
    solver = _Solver(weights, factors)
    exits, chances, error = [], [], 0.0
    for vertex, (potential, residual) in zip(vertices, solver.potentials(vertices), strict=True):
        if not residual <= MAX_ERROR:
            break
        exits.append(np.arange(skeleton.first_exit[vertex], skeleton.first_exit[vertex + 1], dtype=np.int64))
        chances.append(np.clip(potential[vertex] - potential[skeleton.target[exits[-1]]], 0, 1))
        error = max(error, residual)
        if solver.work > MAX_WORK:
            break
    if not exits:
        return None
    starts = np.cumsum([0, *map(len, exits[:-1])])
    return Marginals(np.concatenate(exits), starts, np.concatenate(chances), error)


class _Solver:
    def __init__(self, weights: csr_array, factors: Factorisation | None) -> None:
        degrees = weights.sum(axis=1)
        self._laplacian, self._jacobi = diags_array(degrees) - weights, diags_array(1 / degrees)
        self._factors = factors
        self.work = 0

    def potentials(self, vertices: Longs) -> Iterator[tuple[Floats, float]]:
        """Each with its residual. The factors are applied to many at once, which is several times faster."""
        size = self._laplacian.shape[0]
        width = max(1, _ENTRIES_A_BLOCK // size) if self._factors else 1
        for block in np.split(vertices, range(width, len(vertices), width)):
            loads = np.zeros((size, len(block)))
            loads[0], loads[block, range(len(block))] = -1, 1
            solved = self._factors.solve(loads) if self._factors else self._iterate(loads[:, 0])[:, np.newaxis]
            residuals = np.abs(loads - self._laplacian @ solved)[1:].sum(axis=0)
            for potential, residual in zip(solved.T, residuals, strict=True):
                self.work += self._factors.size + self._laplacian.nnz if self._factors else 0
                yield potential, float(residual)

    def _iterate(self, load: Floats) -> Floats:
        """The singular system converges faster than the one without the root, whose least eigenvalue is tiny."""
        cost = 2 * self._laplacian.nnz

        def charge(_: Floats) -> None:
            self.work += cost

        # From zero, the first residual is so sparse that the method breaks down.
        guess = np.random.default_rng(0).random(len(load)) / np.sqrt(len(load))
        steps = (MAX_WORK - self.work) // cost + 1
        with np.errstate(all="ignore"):
            potential: Floats = bicgstab(
                self._laplacian, load, guess, rtol=_TOLERANCE, maxiter=steps, M=self._jacobi, callback=charge
            )[0]
        return potential
