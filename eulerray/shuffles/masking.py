"""Soft-masking: lower case belongs to a position, not to the letter that stands there."""

import numpy as np
from numpy.typing import NDArray

from eulerray.shuffles.kernels.words import Letters

_CASE_BIT = np.uint8(ord("a") - ord("A"))


def is_masked(letters: Letters) -> NDArray[np.bool_]:
    return letters - np.uint8(ord("a")) < 26


def unmasked(letters: Letters) -> Letters:
    """The same array, if it holds no lower case."""
    return letters if letters.max(initial=0) < ord("a") else letters - is_masked(letters) * _CASE_BIT


def apply_mask(rows: Letters, masked: NDArray[np.bool_]) -> None:
    """In place. A sign that has no case, such as a gap, stays as it is."""
    if masked.any():
        rows += ((rows - np.uint8(ord("A")) < 26) & masked) * _CASE_BIT
