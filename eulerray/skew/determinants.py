"""What linear algebra says of the measure, in O(n^3)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from eulerray.base.arguments import checked_switch
from eulerray.base.arrays import Floats
from eulerray.base.errors import TooLargeError
from eulerray.base.text import option
from eulerray.skew.inputs import Subset, mask_of, skew_matrix


def weight(matrix: ArrayLike, subset: Subset, *, log: bool = False) -> float:
    """det(A[S, S]), or its natural logarithm. The subset is a list of elements or a boolean mask."""
    entries = skew_matrix(matrix)
    mask = mask_of(subset, len(entries))
    return _exp_unless(log, -math.inf if mask.sum() % 2 else _log_det(entries[np.ix_(mask, mask)]))


def normaliser(matrix: ArrayLike, *, log: bool = False) -> float:
    """The sum of all weights, which is det(I + A), or its natural logarithm."""
    entries = skew_matrix(matrix)
    return _exp_unless(log, _log_det(np.eye(len(entries)) + entries))


def marginals(matrix: ArrayLike) -> Floats:
    """The chance that S holds each element: the diagonal of (I + A)^-1 A."""
    entries = skew_matrix(matrix)
    chances: Floats = np.linalg.solve(np.eye(len(entries)) + entries, entries).diagonal().clip(0, 1)
    return chances


def _log_det(entries: Floats) -> float:
    """These determinants are never negative, so a negative one is a rounded zero."""
    sign, logarithm = np.linalg.slogdet(entries)
    return float(logarithm) if sign > 0 else -math.inf


def _exp_unless(log: bool, logarithm: float) -> float:
    log = checked_switch("log", log)
    try:
        return logarithm if log else math.exp(logarithm)
    except OverflowError:
        raise TooLargeError(
            f"the result is e^{logarithm:,.0f}, which no float holds; pass {option('log', True)}"
        ) from None
