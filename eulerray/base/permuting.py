"""Fisher and Yates's shuffle, at several swaps a random word."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from eulerray.base.instructions import high_product
from eulerray.base.kernel import inline, wide
from eulerray.base.rng import Rng, random_word


@inline
def permute(items: NDArray[Any], count: int, rng: Rng) -> None:
    """Put the first `count` items in an exactly uniform order."""
    # The ranges of a word's swaps must multiply to well below 2^64, or many words would be rejected.
    while count > 2**14:
        count = _settle(items, count, wide(2), rng)
    while count >= 4:
        count = _settle(items, count, wide(4), rng)
    while count > 1:
        count = _settle(items, count, wide(2), rng)


@inline
def _settle(items: NDArray[Any], count: int, swaps: int, rng: Rng) -> int:
    """Try to settle the last few items, and return how many are left.

    The swaps are the digits of one draw by Lemire's method (see `rng.below`) from the product of their ranges.
    A rejected draw need not be undone, since the next is uniform whatever order it finds.
    """
    fraction, span, choices = random_word(rng), np.uint64(count), np.uint64(1)
    for _ in range(swaps):
        chosen = high_product(fraction, span)
        fraction, choices, span = fraction * span, choices * span, span - np.uint64(1)
        items[chosen], items[span] = items[span], items[chosen]
    if fraction < choices and fraction < (~choices + np.uint64(1)) % choices:
        return count
    return count - swaps
