"""Timing a chain on this machine, for a forecast. No tour depends on it."""

import time

import numpy as np

from eulerray.base.arrays import Ints
from eulerray.methods.protocols import Chain

_ARCS_KEPT = 2**21


def draw_for(chain: Chain, arcs: int, seconds: float, most_tours: int, least_tours: int = 0) -> tuple[float, int, Ints]:
    """Return the time taken, the number of tours drawn, and some of them."""
    tours = np.empty((max(1, min(most_tours, _ARCS_KEPT // max(arcs, 8))), arcs), np.int32)
    chain.draw(tours[:0])  # load the kernel
    drawn, began = 0, time.perf_counter()
    while drawn < max(1, most_tours) and (time.perf_counter() - began < seconds or drawn < least_tours):
        drawn += chain.draw(tours[drawn % len(tours) :])
    return time.perf_counter() - began, drawn, tours[:drawn]
