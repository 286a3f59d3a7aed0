"""The array in which a run's results come back."""

import math
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from eulerray.base.errors import TooLargeError
from eulerray.base.machine import usable_memory
from eulerray.base.text import size


def allocated(shape: tuple[int, ...], dtype: DTypeLike, what: str, advice: str) -> NDArray[Any]:
    """Zeros. The system would grant more than it has, and kill us once the run had filled it."""
    if (needed := math.prod(shape) * np.dtype(dtype).itemsize) <= usable_memory():
        with suppress(MemoryError):
            return np.zeros(shape, dtype)
    raise TooLargeError(f"{what} take {size(needed)}, and this machine has {size(usable_memory())} of memory. {advice}")
