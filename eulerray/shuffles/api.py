"""`eulerray.shuffle` and `eulerray.shuffle_batch`."""

import logging
import math
from collections.abc import Iterable
from numbers import Integral
from typing import Any, AnyStr, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eulerray.base.arrays import Bytes
from eulerray.base.errors import FormatError, OptionError, TooLargeError
from eulerray.base.rng import seed_or_fresh
from eulerray.methods import Choice
from eulerray.shuffles import one_hot
from eulerray.shuffles.kernels.stretches import Records
from eulerray.shuffles.options import Shuffling, check_whole
from eulerray.shuffles.rows import as_bytes, as_strings
from eulerray.shuffles.shuffler import blocks, check_length, named_records, shuffle_records

_ASCII = 128

log = logging.getLogger(__name__)


def shuffle(
    sequence: AnyStr,
    k: int = 2,
    n: int = 1,
    *,
    seed: int | None = None,
    circular: bool = False,
    keep: str | bytes = "",
    method: Choice = "auto",
    epsilon: float = 1e-3,
    record_id: str = "",
) -> list[AnyStr]:
    """A list of n uniform shuffles that keep the count of every k-mer, each of the sequence's type.

    Lower case stays at its positions, and so do the letters in `keep`. With `circular`, the counts are those
    around a circle. The shuffles are those that `eulerray shuffle` gives a record with this id.
    """
    if not isinstance(sequence, str | bytes):
        raise OptionError(
            f"expected a str or bytes, not {type(sequence).__name__}; loop over a list, or give shuffle_batch an array"
        )
    if not isinstance(record_id, str):
        raise OptionError(f"record_id must be a str, not {type(record_id).__name__}")
    check_whole("n", n, least=0)
    check_length(len(sequence))
    if isinstance(sequence, bytes):
        letters, held, foreign = sequence, _ascii(keep), ""
    else:
        letters, held, foreign = _narrowed(sequence, keep if isinstance(keep, str) else _ascii(keep).decode("latin-1"))
    if b"\n" in letters and b"\n" not in held:
        log.warning("the sequence holds line ends, and they are shuffled as letters")
    shuffling = Shuffling(k, seed_or_fresh(seed), circular, held, method, epsilon)
    records = named_records([record_id.encode(errors="surrogatepass")], [letters])
    shuffles: list[AnyStr] = []
    for block in blocks(len(letters), n):
        copies = shuffle_records(records, block, shuffling).copies
        shuffles += as_bytes(copies).to_pylist() if isinstance(sequence, bytes) else _widened(copies, foreign)
    return shuffles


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
    method: Choice = "auto",
    epsilon: float = 1e-3,
) -> NDArray[Any]:
    """n shuffles of each sequence in an array, as an array of the same type with the shape `(n, *shape)`.

    The array holds codes from 0 to 255, or text as `S1`, or is one-hot along `alphabet_axis`. There a column of
    zeros is a letter like any other; `keep` lists channels, and `None` for that letter.
    """
    if isinstance(sequences, str | bytes):
        raise OptionError("shuffle_batch takes an array; give one string to shuffle")
    try:
        array = np.asarray(sequences)
    except ValueError:
        raise FormatError("the sequences of a batch must have one length; give others to shuffle, one by one") from None
    check_whole("n", n, least=0)
    length_axis = _axis("length_axis", length_axis, array.ndim)
    if alphabet_axis is None:
        letters = _as_letters(array)
        is_text = isinstance(keep, str | bytes) and not (letters.size and letters.max() < ord(" "))
        held = _ascii(cast(str | bytes, keep)) if is_text else _codes(keep, 256)
    else:
        alphabet_axis = _axis("alphabet_axis", alphabet_axis, array.ndim)
        if alphabet_axis == length_axis:
            raise OptionError(f"length_axis and alphabet_axis are both axis {length_axis}: name each")
        letters, held = one_hot.decode(array, alphabet_axis), _codes(keep, array.shape[alphabet_axis], blank=True)
    shuffling = Shuffling(k, seed_or_fresh(seed), circular, held, method, epsilon, cased=array.dtype.kind == "S")
    copies = np.moveaxis(_shuffle_rows(np.moveaxis(letters, length_axis, -1), n, shuffling), -1, length_axis + 1)
    if alphabet_axis is not None:
        return one_hot.encode(copies, alphabet_axis + 1, array.shape[alphabet_axis], array.dtype)
    return np.ascontiguousarray(copies.view("S1") if shuffling.cased else copies, array.dtype)


def _shuffle_rows(rows: Bytes, n: int, shuffling: Shuffling) -> Bytes:
    """A row's number stands for its id, so that equal rows get independent shuffles."""
    count, length = math.prod(rows.shape[:-1]), rows.shape[-1]
    check_length(length)
    records = Records(rows.ravel(), np.arange(count + 1) * length, np.arange(count, dtype=np.uint64))
    return shuffle_records(records, range(n), shuffling).copies.reshape(n, *rows.shape)


def _as_letters(array: NDArray[Any]) -> Bytes:
    if array.dtype.kind in "iu" and one_hot.looks_one_hot(array):
        raise OptionError("the array looks one-hot: name its alphabet_axis, or if these are codes, add 1 to them")
    if array.dtype in ("S1", np.uint8):
        return array.view(np.uint8)
    if array.dtype.kind not in "iu":
        raise FormatError(
            f"a batch holds whole numbers or S1 letters, not {array.dtype}. "
            "Name the alphabet_axis of a one-hot array; strings become letters by np.array(list(map(list, x)), 'S1')."
        )
    if array.size and not 0 <= array.min() <= array.max() <= 255:
        raise FormatError(f"codes must lie from 0 to 255, but these run from {array.min()} to {array.max()}")
    return array.astype(np.uint8)


def _axis(name: str, axis: int, dimensions: int) -> int:
    if not isinstance(axis, Integral) or not -dimensions <= axis < dimensions:
        raise OptionError(f"{name} is {axis!r}, but the array has {dimensions} axes")
    return axis % dimensions


def _ascii(keep: str | bytes) -> bytes:
    if isinstance(keep, str) and keep.isascii():
        return keep.encode()
    if not isinstance(keep, bytes):
        raise OptionError(f"keep must be a string of the sequence's letters, not {keep!r}")
    return keep


def _codes(keep: Iterable[Any], count: int, blank: bool = False) -> bytes:
    codes = list(keep) if isinstance(keep, Iterable) else [keep]
    if not all(blank if code is None else isinstance(code, Integral) and 0 <= int(code) < count for code in codes):
        raise OptionError(f"keep must list numbers from 0 to {count - 1}{', or None' * blank}, not {keep!r}")
    return bytes(0 if code is None else int(code) + blank for code in codes)


def _narrowed(sequence: str, keep: str) -> tuple[bytes, bytes, str]:
    """Both at a byte a letter, and the letters beyond ASCII, which take the codes from 128 in that order."""
    foreign = "" if sequence.isascii() else "".join(sorted(c for c in set(sequence) if not c.isascii()))
    if len(foreign) > _ASCII:
        raise TooLargeError(f"the sequence has {len(foreign):,} kinds of letter beyond ASCII; the limit is {_ASCII}")
    keep = "".join(c for c in keep if c.isascii() or c in foreign)
    if foreign:
        codes = {ord(letter): code for code, letter in enumerate(foreign, _ASCII)}
        sequence, keep = sequence.translate(codes), keep.translate(codes)
    return sequence.encode("latin-1"), keep.encode("latin-1"), foreign


def _widened(copies: Bytes, foreign: str) -> list[Any]:
    if not foreign:
        return list(as_strings(copies).to_pylist())
    letters = dict(enumerate(foreign, _ASCII))
    return [row.tobytes().decode("latin-1").translate(letters) for row in copies]
