"""Numbering millions of text labels.

Arrow's dictionary waits for memory three times a label once it outgrows the cache. Here a label becomes a key
of two words, which the table holds itself, and the waits of many look-ups overlap. A short label is its own key.
"""

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from eulerray.base.arrays import Bytes, Ints, Longs, ints, read_only
from eulerray.base.instructions import LOOKAHEAD, prefetch
from eulerray.base.kernel import inline, kernel, wide
from eulerray.graph.arrow import from_numpy

_PIECE = 1 << 16
_SHORT = 15  # bytes, which leaves one of a key for the length
_SLOT_WORDS = 3
_Words = NDArray[np.uint64]


def number_texts(texts: pa.ChunkedArray) -> tuple[Ints, pa.Array] | None:
    """What dictionary encoding gives, for text without nulls. None if two long labels have one key."""
    pieces = [chunk.slice(start, _PIECE) for chunk in texts.chunks for start in range(0, len(chunk), _PIECE)]
    numbers = ints(len(texts))
    numbered = np.split(numbers, np.cumsum([len(piece) for piece in pieces[:-1]], dtype=np.int64))
    slots, known, new_labels, count = np.zeros((0, _SLOT_WORDS), np.uint64), [np.zeros((0, 2), np.uint64)], [], 0
    for piece, own in zip(pieces, numbered, strict=True):
        if 3 * (count + len(piece)) > 2 * len(slots):
            slots = np.zeros((1 << (2 * (count + len(piece))).bit_length(), _SLOT_WORDS), np.uint64)
            _look_up(np.concatenate(known), slots, 0, ints(count), ints(count))
        keys, firsts = _keys(piece), ints(len(piece))
        new = firsts[: _look_up(keys, slots, count, own, firsts)]
        known.append(keys[new])
        new_labels.append(piece.take(from_numpy(new)))
        count += len(new)
    labels = pa.concat_arrays(new_labels)
    if np.diff(_bounds(labels)).max() > _SHORT:
        for piece, own in zip(pieces, numbered, strict=True):
            if not labels.take(from_numpy(own)).equals(piece):
                return None
    return numbers, labels


def _bounds(texts: pa.Array) -> Longs:
    offsets = np.frombuffer(texts.buffers()[1], np.int32 if texts.type == pa.string() else np.int64)
    return offsets[texts.offset : texts.offset + len(texts) + 1].astype(np.int64)


def _keys(texts: pa.Array) -> _Words:
    keys = np.zeros((len(texts), 2), np.uint64)
    _spell(_bounds(texts), read_only(np.frombuffer(texts.buffers()[2] or b"", np.uint8)), keys, keys.view(np.uint8))
    return keys


@kernel
def _spell(bounds: Longs, letters: Bytes, keys: _Words, key_bytes: Bytes) -> None:
    """A key holds the letters or, of a long label, their FNV-1a hash. Its last byte tells which."""
    for i in range(len(keys)):
        text = letters[bounds[i] : bounds[i + 1]]
        key_bytes[i, _SHORT] = min(len(text), _SHORT + 1)
        if len(text) <= _SHORT:
            for place in range(len(text)):
                key_bytes[i, place] = text[place]
        else:
            digest = np.uint64(0xCBF29CE484222325)
            for place in range(len(text)):
                digest = (digest ^ np.uint64(text[place])) * np.uint64(0x100000001B3)
            keys[i, 0] = digest


@kernel
def _look_up(keys: _Words, slots: _Words, count: int, numbers: Ints, firsts: Ints) -> int:
    """A slot holds a key and its number plus one. Returns how many are new, and lists their places in `firsts`."""
    mask, new = np.uint64(len(slots) - 1), 0
    for i in range(len(keys)):
        if i + LOOKAHEAD < len(keys):
            ahead = _SLOT_WORDS * wide(_scattered(keys, i + LOOKAHEAD) & mask)
            prefetch(slots, ahead)
            prefetch(slots, ahead + 2 * _SLOT_WORDS - 1)  # the next slot may end in another cache line
        slot = _scattered(keys, i) & mask
        while slots[slot, 2] and (slots[slot, 0] != keys[i, 0] or slots[slot, 1] != keys[i, 1]):
            slot = (slot + np.uint64(1)) & mask
        if not slots[slot, 2]:
            firsts[new] = i
            new += 1
            slots[slot, 0], slots[slot, 1], slots[slot, 2] = keys[i, 0], keys[i, 1], count + new
        numbers[i] = slots[slot, 2] - np.uint64(1)
    return new


@inline
def _scattered(keys: _Words, i: int) -> np.uint64:
    odd, half = np.uint64(0x9E3779B97F4A7C15), np.uint64(32)
    value = keys[i, 0] * odd
    value = (value ^ (value >> half) ^ keys[i, 1]) * odd
    value = (value ^ (value >> half)) * odd
    return np.uint64(value ^ (value >> half))
