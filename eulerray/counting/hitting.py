"""The mean steps of Wilson's algorithm, without waiting for it.

They are the sum over the vertices of the visits that a walk from each pays to it before it reaches the root: the
trace of D^1/2 L^-1 D^1/2. Hutchinson's estimate of a trace needs only some solves with random signs.
"""

import numpy as np
from scipy.sparse import csr_array

from eulerray.counting.factorisation import factorise

_SOLVES = 32  # for a standard error of a quarter at most


def mean_wilson_steps(weights: csr_array) -> float | None:
    """To two digits. None if the graph is too costly to factorise."""
    factors = factorise(weights)
    if factors is None:
        return None
    scale, rng = np.sqrt(weights.sum(axis=1)), np.random.default_rng(0)
    loads = (rng.choice([-1.0, 1.0], len(scale)) * scale for _ in range(_SOLVES))
    return float(f"{np.mean([load @ factors.solve(load) for load in loads]):.2g}")
