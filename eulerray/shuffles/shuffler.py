"""Shuffling records: case, kept letters, seeds, and the choice of a method."""

import hashlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from eulerray.base.arrays import INDEX_LIMIT, Bytes, Longs
from eulerray.base.errors import TooLargeError
from eulerray.base.rng import Purpose, stream
from eulerray.shuffles.kernels.batch import shuffle_stretches
from eulerray.shuffles.kernels.stretches import Records, stretches_of, turned_to_kept_letters
from eulerray.shuffles.masking import apply_mask, is_masked, unmasked
from eulerray.shuffles.options import Shuffling

MOST_LETTERS = INDEX_LIMIT - 2

_LETTERS_A_BLOCK = 2**24
_UPKEEP = 64  # what a record costs beside its letters, in letters


class Shuffles(NamedTuple):
    copies: Bytes  # each row holds all the records, end to end
    unique: NDArray[np.bool_]  # whether each record has no other shuffle


def named_records(ids: Sequence[bytes], sequences: Sequence[bytes]) -> Records:
    salts = b"".join(hashlib.blake2b(id_, digest_size=8).digest() for id_ in ids)
    bounds = np.cumsum([0, *map(len, sequences)])
    return Records(np.frombuffer(b"".join(sequences), np.uint8), bounds, np.frombuffer(salts, "<u8"))


def weight(length: int, copies: int) -> int:
    return (length + _UPKEEP) * copies


def blocks(length: int, copies: int) -> Iterator[range]:
    """A record's copies, in runs that fit in memory. Each has a random stream of its own."""
    size = max(1, _LETTERS_A_BLOCK // weight(length, 1))
    return (range(first, min(first + size, copies)) for first in range(0, copies, size))


def check_length(length: int, name: str = "the sequence") -> None:
    if length > MOST_LETTERS:
        raise TooLargeError(f"{name} has {length:,} letters, and the limit is {MOST_LETTERS:,}: split it")


def shuffle_records(records: Records, block: range, shuffling: Shuffling) -> Shuffles:
    letters, keep = records.letters, shuffling.keep
    if shuffling.cased:
        letters, keep = unmasked(letters), keep.upper()
    plain = records._replace(letters=letters)
    if shuffling.circular and keep:
        order = turned_to_kept_letters(plain, keep)
        shuffles = _shuffle(records._replace(letters=letters[order]), keep, block, shuffling)
        shuffles.copies[:, order] = shuffles.copies.copy()
    else:
        shuffles = _shuffle(plain, keep, block, shuffling)
    if letters is not records.letters:
        apply_mask(shuffles.copies, is_masked(records.letters))
    return shuffles


def _shuffle(records: Records, keep: bytes, block: range, shuffling: Shuffling) -> Shuffles:
    k = min(int(shuffling.k), len(records.letters) + 1)
    stretches = stretches_of(records, k, keep, bool(shuffling.circular))
    copies = np.empty((len(block), len(records.letters)), np.uint8)
    copies[:] = records.letters
    limits = step_limits(stretches.length) * (shuffling.method in ("auto", "exact"))
    seed = stream(shuffling.seed, Purpose.SHUFFLE, block.start)
    outcome = shuffle_stretches(records.letters, stretches, k, seed, limits, copies)
    for i in np.flatnonzero(outcome.drawn < len(block)):
        from eulerray.shuffles.by_tours import shuffle_by_tours  # seldom needed, and slow to import

        span = slice(stretches.start[i], stretches.start[i] + stretches.length[i])
        rest = copies[outcome.drawn[i] :, span]
        shuffle_by_tours(records.letters[span], bool(stretches.closed[i]), int(outcome.key[i]), shuffling, rest)
    return Shuffles(copies, np.bincount(stretches.record[~outcome.unique], minlength=len(records.salt)) == 0)


def step_limits(lengths: Longs) -> Longs:
    """The steps of Wilson's algorithm after which a tree is left to the general samplers."""
    return 2**24 + 64 * lengths
