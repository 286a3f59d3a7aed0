"""Tokens of any kind, as letters."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eulerray.base.errors import FormatError
from eulerray.shuffles.kernels.words import Unsigned

_MAY_BE_NAN = float, np.floating, np.datetime64, np.timedelta64


class Coded(NamedTuple):
    letters: Unsigned
    kinds: NDArray[Any]  # the token that each letter stands for


def coded(tokens: Sequence[Hashable] | NDArray[Any], keep: Sequence[Hashable]) -> Coded:
    """Equal tokens share a letter, and so do all NaNs. The first letters are those of the distinct `keep`."""
    source = tokens if isinstance(tokens, np.ndarray) else np.fromiter(tokens, object, len(tokens))
    numbers: dict[Hashable, int] = defaultdict(count().__next__)
    for token in keep:
        numbers[token]
    try:
        items = source if source.dtype.kind in "mM" else source.tolist()  # which is quicker, but makes numbers of dates
        letters = np.fromiter(map(numbers.__getitem__, items), np.uint32, len(source))
    except TypeError as error:
        raise FormatError(f"tokens must be hashable ({error}); give several sequences to shuffle_batch") from None
    if nans := [code for token, code in numbers.items() if isinstance(token, _MAY_BE_NAN) and token != token]:
        letters[np.isin(letters, nans)] = nans[0]
    places = np.zeros(len(numbers), np.intp)
    places[letters] = np.arange(len(letters))
    return Coded(letters, source[places] if len(source) else source)
