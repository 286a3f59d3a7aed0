"""Coupling two distributions along given pairs, by maximum flow."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from eulerray.base.arrays import Floats, Longs

_WHOLE = 2**59  # the capacity of probability 1
_TOLERANCE = 1e-12


def transport(supply: Floats, demand: Floats, left: Longs, right: Longs) -> Floats | None:
    """The mass on each of fewer than 2^14 pairs (left, right) in some coupling. None if there is no coupling."""
    if len(left) == 0:
        return None
    suppliers, buyers = np.arange(len(supply)), len(supply) + np.arange(len(demand))
    source, sink = buyers[-1] + 1, buyers[-1] + 2
    tails = np.concatenate([np.full_like(suppliers, source), suppliers[left], buyers])
    heads = np.concatenate([suppliers, buyers[right], np.full_like(buyers, sink)])
    amounts = np.concatenate([supply, np.ones(len(left)), demand])
    capacity = csr_array(((amounts * _WHOLE).astype(np.int64), (tails, heads)), shape=(sink + 1, sink + 1))

    # SciPy's capacities have 32 bits, so send the leading digits first. A round leaves less than one of its
    # units on each arc of a cut, which the next round can count.
    flow = csr_array(capacity.shape, dtype=np.int64)
    for shift in (30, 15, 0):
        residual = capacity - flow
        residual.data = np.minimum(residual.data >> shift, 2**29)
        flow += maximum_flow(residual.astype(np.int32), source, sink).flow.astype(np.int64) * 2**shift
    mass: Floats = flow[suppliers[left], buyers[right]] / _WHOLE
    return mass if mass.sum() > 1 - _TOLERANCE else None
