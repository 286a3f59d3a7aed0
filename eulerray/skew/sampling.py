"""`eulerray.skew.sample`: one chain of the weighted walk, run to its bounds."""

import logging
import math

import numpy as np
from numpy.typing import ArrayLike

from eulerray.base.arguments import check_epsilon, check_whole
from eulerray.base.arrays import Floats, Record, record
from eulerray.base.errors import TooLargeError
from eulerray.base.kernel import kernel
from eulerray.base.rng import Purpose, Rng, seed_or_fresh, stream
from eulerray.base.text import counted
from eulerray.methods.flip_repair.bounds import thin_steps
from eulerray.skew.determinants import normaliser
from eulerray.skew.inputs import Bools, skew_matrix
from eulerray.skew.pivoting import Tableau, begin_rebuild, new_tableau, restore_pair, step

log = logging.getLogger(__name__)

_SWEEPS_A_REBUILD = 16  # a sweep is n steps, and a rebuild costs about as much as one
# Work is counted in entries of the matrix, once for each step.
_WORK_A_CALL = 2**26
_LONG_RUN = 10**11


def sample(matrix: ArrayLike, n: int = 1, *, seed: int | None = None, epsilon: float = 1e-3) -> Bools:
    """Draw `n` subsets S with P(S) ~ det(A[S, S]), as a boolean array with one row for each.

    Args:
        matrix: A, which is real and skew-symmetric.
        seed: By default, a fresh one. A larger `n` begins with the rows of a smaller.
        epsilon: Each row is within this total variation distance of the measure, and any k rows are within
            k * epsilon of k independent draws.
    """
    entries, rng = skew_matrix(matrix), stream(seed_or_fresh(seed), Purpose.SKEW)
    check_epsilon(epsilon)
    subsets = _empty_sets(n, len(entries))
    if n == 0 or not entries.any():
        return subsets

    burn_in, thin = burn_in_steps(entries, float(epsilon)), thin_steps(len(entries), float(epsilon))
    _warn_of_limits(entries, burn_in + (len(subsets) - 1) * thin, float(epsilon))
    tableau, clock = new_tableau(entries), record(due=burn_in, thin=thin, steps=0, rebuilding=0)
    budget, filled = max(1, _WORK_A_CALL // (entries.size + 100)), 0
    while filled < n:  # Python sees an interrupt between calls
        filled += _draw(tableau, clock, budget, rng, subsets[filled:])
    return subsets


def burn_in_steps(entries: Floats, epsilon: float) -> int:
    """The empty set has probability 1/Z, so with a gap of 2/n the distance is at most sqrt(Z) e^(-2t/n) / 2."""
    return max(0, math.ceil(len(entries) / 2 * (normaliser(entries, log=True) / 2 - math.log(2 * epsilon))))


def _empty_sets(count: int, size: int) -> Bools:
    check_whole("n", count, least=0)
    try:
        return np.zeros((int(count), size), bool)
    except (MemoryError, ValueError):
        raise TooLargeError(f"{int(count):,} rows of {size:,} do not fit in memory; draw them in batches") from None


def _warn_of_limits(entries: Floats, steps: int, epsilon: float) -> None:
    if steps * entries.size > _LONG_RUN:
        log.warning(
            f"this will be a long run: the mixing bound asks for {counted(steps, 'step')}, "
            f"each over a matrix of {entries.size:,} entries"
        )
    if (rounding := len(entries) * math.ulp(1) * float(np.linalg.norm(entries))) > epsilon:
        log.warning(f"rounding may move this matrix's measure by about {rounding:.0e}, which is more than epsilon")


@kernel
def _draw(tableau: Tableau, clock: Record, budget: int, rng: Rng, subsets: Bools) -> int:
    """Take up to `budget` actions, each O(n^2). Return how many leading rows of `subsets` that filled."""
    size, filled = len(tableau.member), 0
    for _ in range(budget):
        if clock.rebuilding:
            clock.rebuilding = restore_pair(tableau)
        elif clock.steps < clock.due:
            step(tableau, rng)
            clock.steps += 1
            if clock.steps % (_SWEEPS_A_REBUILD * size) == 0:
                begin_rebuild(tableau)
                clock.rebuilding = True
        else:
            for element in range(size):
                subsets[filled, element] = tableau.member[element]
            clock.due += clock.thin
            filled += 1
            if filled == len(subsets):
                break
    return filled
