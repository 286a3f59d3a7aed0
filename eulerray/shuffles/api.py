"""`eulerray.shuffle` and `eulerray.shuffle_batch`."""

import math
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from numbers import Integral
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eulerray.base.arguments import check_whole, wrong
from eulerray.base.errors import FormatError, OptionError
from eulerray.base.machine import room_for
from eulerray.base.rng import seed_or_fresh
from eulerray.formats.sequences.records import check_length
from eulerray.methods import Choice
from eulerray.shuffles import one_hot
from eulerray.shuffles.kernels.stretches import Records
from eulerray.shuffles.kernels.words import Letters
from eulerray.shuffles.options import Shuffling
from eulerray.shuffles.sequences import Lettered, as_array, kept_letters, lettered, listed
from eulerray.shuffles.shuffler import blocks, check_circle, named_records, shuffle_records

_Sequence = TypeVar("_Sequence")

_BYTES_AN_OBJECT = 48
_FEWER = "ask for fewer at a time with n=, or let `eulerray shuffle` write them to a file"


def shuffle(
    sequence: _Sequence,
    k: int = 2,
    n: int = 1,
    *,
    seed: int | None = None,
    circular: bool = False,
    keep: str | bytes | Iterable[Hashable] = "",
    window: int | None = None,
    period: int = 1,
    case_sensitive: bool = False,
    method: Choice = "auto",
    epsilon: float = 1e-3,
    record_id: str = "",
) -> list[_Sequence]:
    """Uniform shuffles of one sequence that keep the count of every k-mer.

    Args:
        sequence: A `str` or `bytes`, or a list, tuple or one-dimensional array of any hashable tokens.
        k: The length of the words whose counts are kept.
        n: The number of shuffles. They must fit in memory.
        seed: By default, a fresh one.
        circular: Keep the counts around a circle.
        keep: Letters, as a string, or a list of tokens, to hold in place. What lies between is shuffled.
        window: Keep the counts within each consecutive window of so many letters.
        period: Keep the counts at each position modulo this. With `k=3` and 3, codon usage stays.
        case_sensitive: Let case tell letters apart. Otherwise lower case stays at its positions. Tokens have no case.
        method: The sampler.
        epsilon: Each shuffle's distance from uniform, at most.
        record_id: Draw the shuffles that `eulerray shuffle` gives the record with this id.

    Returns:
        A list of `n` shuffles. Each is a `str`, `bytes`, tuple or NumPy array if the sequence is, and else a list.
    """
    check_whole("n", n, least=0)
    shuffling = Shuffling(k, seed_or_fresh(seed), circular, b"", method, epsilon, window, period, case_sensitive)
    with room_for(0, "the sequence", "split it"):
        source = lettered(sequence, keep)
    shuffles: list[_Sequence] = []
    with room_for(int(n) * (len(source.letters) * source.itemsize + _BYTES_AN_OBJECT), "the shuffles", _FEWER):
        for copies in shuffle_blocks(source, int(n), shuffling, record_id):
            shuffles += source.restore(copies)
    return shuffles


def shuffle_blocks(source: Lettered, n: int, shuffling: Shuffling, record_id: str = "") -> Iterator[Letters]:
    """Rows of letters, so many at a time as fit in memory."""
    if not isinstance(record_id, str):
        raise wrong("record_id", "be a str", record_id)
    check_circle(len(source.letters), shuffling)
    shuffling = replace(shuffling, keep=source.keep, case_sensitive=shuffling.case_sensitive or not source.is_text)
    records = named_records([record_id.encode(errors="surrogatepass")], [source.letters], source.letters.dtype.type)
    for block in blocks(len(source.letters), n):
        yield shuffle_records(records, block, shuffling).copies


def shuffle_batch(
    sequences: ArrayLike,
    k: int = 2,
    n: int = 1,
    *,
    length_axis: int = -1,
    alphabet_axis: int | None = None,
    seed: int | None = None,
    circular: bool = False,
    keep: str | bytes | Iterable[int | None] = (),
    window: int | None = None,
    period: int = 1,
    case_sensitive: bool = False,
    method: Choice = "auto",
    epsilon: float = 1e-3,
) -> NDArray[Any]:
    """Uniform shuffles of each sequence in an array, in one compiled call that releases the GIL.

    Args:
        sequences: Any integer codes, text as `S1`, or one-hot columns. There a column of zeros, or of equal shares
            such as four quarters, is N: a letter like any other.
        k: The length of the words whose counts are kept.
        n: The number of shuffles of each sequence. They must fit in memory.
        length_axis: The axis along which the sequences run.
        alphabet_axis: The axis of the channels, if the array is one-hot.
        seed: By default, a fresh one. Equal rows get independent shuffles.
        circular: Keep the counts around a circle.
        keep: What to hold in place: codes, a string of letters, or channels and `None` for N.
        window: Keep the counts within each consecutive window of so many letters.
        period: Keep the counts at each position modulo this.
        case_sensitive: Let case tell the letters of `S1` text apart. Otherwise lower case stays at its positions.
        method: The sampler.
        epsilon: Each shuffle's distance from uniform, at most.

    Returns:
        An array of the same type, with the shape `(n, *sequences.shape)`.
    """
    if isinstance(sequences, str | bytes):
        raise OptionError("shuffle_batch takes an array; give one string to shuffle")
    if isinstance(sequences, list | tuple) and len({len(row) for row in sequences if isinstance(row, list)}) > 1:
        raise FormatError("the sequences of a batch must have one length; give others to shuffle, one by one")
    array = as_array(sequences)
    check_whole("n", n, least=0)
    shuffling = Shuffling(k, seed_or_fresh(seed), circular, b"", method, epsilon, window, period, case_sensitive)
    shuffling = replace(shuffling, case_sensitive=case_sensitive or array.dtype.kind != "S")
    length_axis = _axis("length_axis", length_axis, array.ndim)
    check_length(array.shape[length_axis])
    check_circle(array.shape[length_axis], shuffling, "each sequence")
    with room_for(int(n) * (array.nbytes + 1), "the shuffles", _FEWER):
        if alphabet_axis is None:
            return _shuffle_codes(array, length_axis, int(n), keep, shuffling)
        alphabet_axis = _axis("alphabet_axis", alphabet_axis, array.ndim)
        if alphabet_axis == length_axis:
            raise OptionError(f"length_axis and alphabet_axis are both axis {length_axis}: name each")
        shuffling = replace(shuffling, keep=_kept_channels(keep, array.shape[alphabet_axis]))
        copies = _shuffle_one_hot(one_hot.narrowed(array), alphabet_axis, length_axis, int(n), shuffling)
        return copies.astype(array.dtype, copy=False)


def _shuffle_codes(array: NDArray[Any], axis: int, n: int, keep: Any, shuffling: Shuffling) -> NDArray[Any]:
    _check_codes(array)
    rows, kinds = np.moveaxis(array, axis, -1), None
    letters = rows.ravel()
    if array.dtype in ("S1", np.uint8):
        letters = letters.view(np.uint8)
    elif not letters.size or 0 <= letters.min() <= letters.max() <= 255:
        letters = letters.astype(np.uint8)
    else:
        kinds, ranks = np.unique(letters, return_inverse=True)
        letters = ranks.astype(np.uint32)
    if isinstance(keep, str | bytes) and kinds is None and not (letters.size and letters.max() < ord(" ")):
        held = kept_letters(keep, ascii_only=True)
    elif None in (codes := _kept_numbers(keep, "list numbers")):
        raise wrong("keep", "list numbers", keep)
    else:
        wanted = set(codes)
        held = [letter for letter, code in enumerate(range(256) if kinds is None else kinds.tolist()) if code in wanted]
    copies = _shuffle_rows(letters, rows.shape, n, replace(shuffling, keep=held)).reshape(n, *rows.shape)
    copies = np.moveaxis(copies if kinds is None else kinds[copies], -1, axis + 1)
    return np.ascontiguousarray(copies.view("S1") if array.dtype == "S1" else copies, array.dtype)


def _shuffle_one_hot(array: NDArray[Any], alphabet: int, length: int, n: int, shuffling: Shuffling) -> NDArray[Any]:
    advice = "check alphabet_axis and length_axis"
    others = [axis for axis in range(array.ndim) if axis not in (alphabet, length)]
    ordered = array.transpose(*others, alphabet, length)
    count, channels, size = math.prod(ordered.shape[:-2]), *ordered.shape[-2:]
    rows, letters = one_hot.OneHot(ordered.reshape(count, channels, size), advice), np.empty(count * size, np.uint8)
    if (fault := rows.decode(letters)) is not None:
        raise one_hot.not_one_hot(fault, array.shape, [*others, length], advice)
    copies = _shuffle_rows(letters, (count, size), n, shuffling)
    result = np.empty((n, *array.shape), array.dtype)
    target = result.transpose(0, *(axis + 1 for axis in (*others, alphabet, length)))
    encoded = target.reshape(n, count, channels, size)  # a view, unless the other axes lie apart
    rows.encode(copies, letters, encoded.swapaxes(0, 1))
    if not np.may_share_memory(encoded, result):
        target[...] = encoded.reshape(target.shape)
    return result


def _shuffle_rows(letters: Letters, shape: tuple[int, ...], n: int, shuffling: Shuffling) -> Letters:
    """A row's number stands for its id, so that equal rows get independent shuffles."""
    count = math.prod(shape[:-1])
    records = Records(letters, np.arange(count + 1) * shape[-1], np.arange(count, dtype=np.uint64))
    return shuffle_records(records, range(n), shuffling).copies


def _check_codes(array: NDArray[Any]) -> None:
    if array.dtype.kind in "iu" and one_hot.looks_one_hot(array):
        raise OptionError("the array looks one-hot: name its alphabet_axis, or if these are codes, add 1 to them")
    if array.dtype.kind not in "iu" and array.dtype != "S1":
        raise FormatError(
            f"a batch holds whole numbers or S1 letters, not {array.dtype}. "
            "Name the alphabet_axis of a one-hot array; strings become letters by np.array(list(map(list, x)), 'S1')."
        )


def _axis(name: str, axis: int, dimensions: int) -> int:
    if not isinstance(axis, Integral) or not -dimensions <= axis < dimensions:
        raise wrong(name, f"be one of the array's {dimensions} axes", axis)
    return int(axis) % dimensions


def _kept_numbers(keep: Any, demand: str) -> list[int | None]:
    codes = listed(keep)
    if not all(isinstance(code, Integral | None) for code in codes):
        raise wrong("keep", demand, keep)
    return [None if code is None else int(code) for code in codes]


def _kept_channels(keep: Any, count: int) -> list[int]:
    demand = f"list numbers from 0 to {count - 1}, or None"
    channels = _kept_numbers(keep, demand)
    if not all(channel is None or 0 <= channel < count for channel in channels):
        raise wrong("keep", demand, keep)
    return [0 if channel is None else channel + 1 for channel in channels]
