"""What `paper_table` asks of a small measure, beyond its gap and its couplings."""

import itertools
import math

import numpy as np
from scipy.special import xlogy

from eulerray.base.arrays import Floats
from eulerray.skew import Measure


def is_flat(measure: Measure) -> bool:
    return bool(np.allclose(measure.probabilities, measure.probabilities[0], rtol=1e-9, atol=0))


def log_sobolev_ratios(measure: Measure, functions: Floats) -> Floats:
    """Ent(f^2) over n (ln n + 2) E(f, f), for each row f. The theorem says that it is at most 1."""
    size, law, squares = measure.sets.shape[1], measure.probabilities, functions**2
    entropy = xlogy(squares, squares) @ law - xlogy(squares @ law, squares @ law)
    energy = (functions * (functions - functions @ measure.transition_matrix().T)) @ law
    ratios: Floats = entropy / (size * (math.log(size) + 2) * energy)
    return ratios


def peaks(measure: Measure) -> Floats:
    """Functions that fall off geometrically from each set, from a point mass to a nearly constant one."""
    distances = (measure.sets[:, np.newaxis] != measure.sets).sum(axis=2) // 2
    return np.concatenate([(tenths / 10) ** distances for tenths in range(10)])


def breaks_pfaffian_relation(measure: Measure) -> bool:
    """True only if no matrix has this measure, even after flipping a fixed set of elements.

    With p(T) the Pfaffian on S ^ T, any S and a, b, c, d have p()p(abcd) ± p(ab)p(cd) ± p(ac)p(bd) ± p(ad)p(bc) = 0.
    """
    bits = 2 ** np.arange(measure.sets.shape[1])
    bases, roots = measure.sets @ bits, np.zeros(2 ** len(bits))
    roots[bases] = np.sqrt(measure.probabilities)
    signs = np.array([(1, *rest) for rest in itertools.product([1, -1], repeat=3)])
    for a, b, c, d in itertools.combinations(bits, 4):
        halves = np.bitwise_xor.outer([0, a | b, a | c, a | d], bases)
        terms = roots[halves] * roots[halves ^ (a | b | c | d)]
        if (np.abs(signs @ terms).min(axis=0) > 1e-6 * terms.sum(axis=0)).any():
            return True
    return False
