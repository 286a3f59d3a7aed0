"""The chance that an exit is its vertex's last, in a uniform tour read from the root.

By the matrix-tree theorem, it is x[v] - x[w] for an exit from v to w, where the Laplacian takes x to 1 at v,
-1 at the root and 0 elsewhere. In a balanced graph the error is at most the sum of the absolute residuals.
"""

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
    for vertex in vertices:
        potential, residual = solver.potential(vertex)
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

    def potential(self, vertex: int) -> tuple[Floats, float]:
        load = np.zeros(self._laplacian.shape[0])
        load[0], load[vertex] = -1, 1
        if self._factors:
            self.work += self._factors.size + self._laplacian.nnz
            potential = self._factors.solve(load)
        else:
            potential = self._iterate(load)
        return potential, float(np.abs(load - self._laplacian @ potential)[1:].sum())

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
