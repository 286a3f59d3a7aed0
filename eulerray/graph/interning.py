"""Numbering millions of text labels.

Arrow's dictionary waits for memory three times a label once it outgrows the cache. Here each step is a short
loop of its own, whose waits overlap: hash the labels, number the hashes, and check that no two labels share one.
"""

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from eulerray.arrays import Bytes, Ints, Longs, ints, read_only
from eulerray.graph.arrow import from_numpy
from eulerray.kernel import kernel

_PIECE = 1 << 16
_Hashes = NDArray[np.uint64]


def number_texts(texts: pa.ChunkedArray) -> tuple[Ints, pa.Array] | None:
    """What dictionary encoding gives, for text without nulls. None if two labels have one hash."""
    pieces = [chunk.slice(start, _PIECE) for chunk in texts.chunks for start in range(0, len(chunk), _PIECE)]
    numbers = ints(len(texts))
    numbered = np.split(numbers, np.cumsum([len(piece) for piece in pieces[:-1]], dtype=np.int64))
    slots, known, new_labels, count = np.zeros((0, 2), np.uint64), [np.zeros(0, np.uint64)], [], 0
    for piece, own in zip(pieces, numbered, strict=True):
        if 2 * (count + len(piece)) > len(slots):
            slots = np.zeros((2 << (count + len(piece)).bit_length(), 2), np.uint64)
            _look_up(np.concatenate(known), slots, 0, ints(count), ints(count))
        hashes, firsts = _hashes(piece), ints(len(piece))
        new = firsts[: _look_up(hashes, slots, count, own, firsts)]
        known.append(hashes[new])
        new_labels.append(piece.take(from_numpy(new)))
        count += len(new)
    labels = pa.concat_arrays(new_labels)
    if all(labels.take(from_numpy(own)).equals(piece) for piece, own in zip(pieces, numbered, strict=True)):
        return numbers, labels
    return None


def _hashes(piece: pa.Array) -> _Hashes:
    _, offsets, letters = piece.buffers()
    bounds = np.frombuffer(offsets, np.int32 if piece.type == pa.string() else np.int64)
    bounds = bounds[piece.offset : piece.offset + len(piece) + 1].astype(np.int64)
    hashes = np.empty(len(piece), np.uint64)
    _hash(bounds, read_only(np.frombuffer(letters or b"", np.uint8)), hashes)
    return hashes


@kernel
def _hash(bounds: Longs, letters: Bytes, hashes: _Hashes) -> None:
    """FNV-1a, folded so that the low bits depend on the high ones."""
    for i in range(len(hashes)):
        value = np.uint64(0xCBF29CE484222325)
        for place in range(bounds[i], bounds[i + 1]):
            value = (value ^ np.uint64(letters[np.uint64(place)])) * np.uint64(0x100000001B3)
        hashes[i] = value ^ (value >> np.uint64(29))


@kernel
def _look_up(hashes: _Hashes, slots: _Hashes, count: int, numbers: Ints, firsts: Ints) -> int:
    """A slot holds a hash and its number plus one. Returns how many are new, and lists their places in `firsts`."""
    mask, new = np.uint64(len(slots) - 1), 0
    for start in range(0, len(hashes), 256):
        stop = min(start + 256, len(hashes))
        for i in range(start, stop):  # with no branch to wait for, this fetches many slots at once
            numbers[i] = slots[hashes[i] & mask, 1]
        for i in range(start, stop):
            slot = hashes[i] & mask
            while slots[slot, 1] and slots[slot, 0] != hashes[i]:
                slot = (slot + np.uint64(1)) & mask
            if not slots[slot, 1]:
                firsts[new] = i
                new += 1
                slots[slot, 0], slots[slot, 1] = hashes[i], count + new
            numbers[i] = slots[slot, 1] - np.uint64(1)
    return new
