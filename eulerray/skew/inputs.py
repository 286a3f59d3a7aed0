"""Callers' matrices and subsets, checked."""

from collections.abc import Iterable
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eulerray.base.arrays import Floats
from eulerray.base.errors import FormatError, OptionError, TooLargeError

Bools = NDArray[np.bool_]
Subset = Iterable[int] | Bools  # its elements, or a mask

LARGEST_ENTRY = 1e8  # entries are weighed against the 1 of I + A, which rounding must not swamp
_ASYMMETRY = 1e-12  # of the largest entry; room for the rounding of a product such as Q A Q^T


def skew_matrix(matrix: ArrayLike) -> Floats:
    """A copy that is exactly skew-symmetric."""
    entries = _real_square(matrix)
    if (place := _first(~np.isfinite(entries))) is not None:
        raise FormatError(f"the matrix must be finite, but {_entry(entries, *place)}")
    if (place := _first(np.abs(entries) > LARGEST_ENTRY)) is not None:
        raise TooLargeError(
            f"{_entry(entries, *place)}, and beyond {LARGEST_ENTRY:.0e} in size rounding can change the measure"
        )
    if (place := _first(np.abs(entries + entries.T) > _ASYMMETRY * np.abs(entries).max(initial=0))) is not None:
        i, j = place
        mirror = "the diagonal must be 0" if i == j else _entry(entries, j, i)
        raise FormatError(
            f"the matrix must be skew-symmetric, but {_entry(entries, i, j)} and {mirror}. "
            "Its skew-symmetric part is (A - A.T) / 2."
        )
    return np.ascontiguousarray((entries - entries.T) / 2)


def mask_of(subset: Subset, size: int) -> Bools:
    if not isinstance(subset, Iterable) or getattr(subset, "ndim", 1) != 1:
        raise OptionError(f"a subset is one list of elements, or one mask of {size} booleans")
    elements = list(subset)
    if elements and all(isinstance(element, bool | np.bool_) for element in elements):
        if len(elements) != size:
            raise OptionError(f"a mask needs {size} booleans, not {len(elements)}")
        return np.array(elements)
    mask = np.zeros(size, bool)
    for element in elements:
        if mask[index := checked_element(element, size)]:
            raise OptionError(f"the subset lists {index} twice. If it is a mask, give it as booleans.")
        mask[index] = True
    return mask


def checked_element(element: object, size: int) -> int:
    if not isinstance(element, Integral) or not 0 <= int(element) < size:
        raise OptionError(f"an element is a whole number from 0 up, below {size}, not {element!r}")
    return int(element)


def _real_square(matrix: ArrayLike) -> Floats:
    try:
        given = np.asarray(matrix)
        if given.ndim == 2 and given.dtype.kind in "biufO":
            given = given.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise FormatError(f"the matrix must be rows of real numbers, all of one length: {error}") from None
    except MemoryError:
        raise TooLargeError("the matrix does not fit in memory as a dense array of floats") from None
    if given.ndim != 2 or given.shape[0] != given.shape[1]:
        raise FormatError(f"the matrix must be a dense square array, but its shape is {given.shape}")
    if given.dtype.kind == "c" and (place := _first(given.imag != 0)) is not None:
        raise FormatError(f"the matrix must be real, but {_entry(given, *place)}")
    if given.dtype.kind not in "fc":
        raise FormatError(f"the matrix must hold real numbers, not {given.dtype.name}")
    return np.asarray(given.real, np.float64)


def _first(faults: Bools) -> tuple[int, int] | None:
    return divmod(int(faults.argmax()), len(faults)) if faults.any() else None


def _entry(entries: Floats, i: int, j: int) -> str:
    return f"A[{i}, {j}] is {entries[i, j]}"
