"""`eulerray.references`. Its callers make millions of calls on one row each, so every microsecond here shows."""

import sys
import threading
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from itertools import islice
from operator import index
from typing import Any, TypeVar

import numba
import numpy as np

from eulerray.base.arguments import check_whole, wrong
from eulerray.base.arrays import Bytes
from eulerray.base.errors import OptionError
from eulerray.base.machine import room_for
from eulerray.base.rng import Purpose, Rng, seed_or_fresh, stream
from eulerray.formats.sequences.records import check_length
from eulerray.shuffles.kernels.batch import Batch, new_batch, shuffle_stretches
from eulerray.shuffles.kernels.stretches import Stretches
from eulerray.shuffles.kernels.words import Words
from eulerray.shuffles.one_hot import OneHot, narrowed, not_one_hot
from eulerray.shuffles.options import Shuffling
from eulerray.shuffles.sequences import as_array
from eulerray.shuffles.shuffler import finish_by_tours, step_limits

_Array = TypeVar("_Array")

_PAIRS = Shuffling(k=2, seed=0)
_STREAM = stream(_PAIRS.seed, Purpose.SHUFFLE)  # each row's own seed is its salt
_LETTERS_WORTH_KEEPING = 2**18
_ADVICE = "check that the shape is (batch, alphabet, length)"


def references(
    x: _Array, start: int = 0, end: int = -1, n: int = 20, random_state: int | Sequence[int] | None = None
) -> _Array:
    """Uniform dinucleotide shuffles of one-hot sequences, in place of tangermeme's `dinucleotide_shuffle`.

    Args:
        x: A NumPy array or PyTorch tensor of the shape (batch, alphabet, length). A column of zeros, or of equal
            shares such as four quarters, is N: a letter like any other.
        start: The first position that is shuffled. All outside the range stay as they are.
        end: The position after the last or, if negative, the last itself, counted from the back.
        n: The number of shuffles of each sequence.
        random_state: A seed, to which each row adds its number, or one for each row. By default, a fresh one.

    Returns:
        An array or tensor of the same type, on the same device, with the shape (batch, n, alphabet, length).
    """
    torch = sys.modules.get("torch")
    if torch is None or not isinstance(x, torch.Tensor):
        return _of_array(x if type(x) is np.ndarray else as_array(x), start, end, n, random_state)  # type: ignore[no-any-return]
    tensor: Any = x
    try:
        array = (tensor.float() if tensor.dtype is torch.bfloat16 else tensor).numpy(force=True)
    except (TypeError, RuntimeError) as error:
        raise OptionError(f"cannot read this tensor: {error}") from None
    result = torch.from_numpy(_of_array(array, start, end, n, random_state))
    return result if tensor.is_cpu and result.dtype is tensor.dtype else result.to(tensor.device, tensor.dtype)  # type: ignore[no-any-return]


def _of_array(x: Any, start: int, end: int, n: int, random_state: Any) -> Any:
    if x.ndim != 3:
        raise OptionError(f"x must have the shape (batch, alphabet, length), not {x.shape}; for one, give x[None]")
    count, _, length = x.shape
    if not type(start) is type(end) is type(n) is int or n < 0:
        check_whole("n", n, least=0)
        start, end, n = _position("start", start), _position("end", end), int(n)
    if count * length * (n + 1) <= _LETTERS_WORTH_KEEPING and count and length:
        return _shuffled(x, random_state, *_kept_batch(threading.get_ident(), count, length, start, end, n))
    check_length(length)
    with room_for(n * (x.nbytes + 1), "the references", "give fewer sequences at a time, or lower n="):
        return _shuffled(x, random_state, *_new_batch(count, length, start, end, n))


def _shuffled(x: Any, random_state: Any, letters: Bytes, batch: Batch) -> Any:
    array = narrowed(x)
    rows, (count, channels, length) = OneHot(array, _ADVICE), x.shape
    if (fault := rows.decode(letters)) is not None:
        raise not_one_hot(fault, x.shape, [0, 2], _ADVICE)
    if count == 1 and type(random_state) is int:
        batch.stretches.salt.fill(random_state % 2**64)
    else:
        batch.stretches.salt[:] = _seeds(random_state, count)[: len(batch.stretches.salt)]
    if not _typed_kernel()(batch, _STREAM):
        finish_by_tours(batch, _PAIRS)
    result = np.empty((count, len(batch.copies), channels, length), array.dtype)
    rows.encode(batch.copies, letters, result)
    return result if array is x else result.astype(x.dtype)


def _new_batch(count: int, length: int, start: int, end: int, n: int) -> tuple[Bytes, Batch]:
    first, stop, _ = slice(start, length + 1 + end if end < 0 else end).indices(length)
    if first > stop or start > length or end < -length - 1:
        raise OptionError(f"start= and end= must mark a range, from left to right, within the {length:,} positions")
    letters, rows = np.empty(count * length, np.uint8), np.arange(count if stop - first >= _PAIRS.k else 0)
    lengths, closed = np.full_like(rows, stop - first), np.zeros(len(rows), np.bool_)
    stretches = Stretches(rows * length + first, lengths, closed, np.empty(len(rows), np.uint64), rows)
    return letters, new_batch(letters, stretches, Words(_PAIRS.k - 1, 1), step_limits(lengths), n)


@lru_cache(maxsize=16)
def _kept_batch(_thread: int, count: int, length: int, start: int, end: int, n: int) -> tuple[Bytes, Batch]:
    return _new_batch(count, length, start, end, n)


@cache
def _typed_kernel() -> Callable[[Batch, Rng], bool]:
    """Working out the type of a batch takes Numba as long as shuffling a row, and all of ours have the same."""
    if numba.config.DISABLE_JIT:
        return shuffle_stretches
    _, batch = _new_batch(count=1, length=2, start=0, end=-1, n=1)
    return shuffle_stretches.compile((numba.typeof(batch), numba.typeof(_STREAM)))  # type: ignore[attr-defined, no-any-return]


def _position(keyword: str, value: Any) -> int:
    try:
        return index(value)
    except TypeError:
        raise wrong(keyword, "be a whole number", value) from None


def _seeds(random_state: Any, count: int) -> list[int]:
    given = random_state.tolist() if hasattr(random_state, "tolist") else random_state
    given = seed_or_fresh(None) if given is None else given
    try:
        each = range(given, given + count) if isinstance(given, int) else islice(given, count + 1)
        seeds = [index(seed) % 2**64 for seed in each]
    except TypeError:
        seeds = None
    if seeds is None or len(seeds) != count:
        raise wrong("random_state", "be None, a whole number, or one for each row", random_state)
    return seeds
