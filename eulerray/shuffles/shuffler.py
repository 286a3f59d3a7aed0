"""Shuffling records: case, kept letters, windows, seeds, and the choice of a method."""

import hashlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from eulerray.base.arrays import Longs
from eulerray.base.errors import OptionError
from eulerray.base.rng import Purpose, stream
from eulerray.base.text import counted, option
from eulerray.shuffles.kernels.batch import Batch, new_batch, shuffle_stretches
from eulerray.shuffles.kernels.stretches import Records, stretches_of, turned_to_kept_letters
from eulerray.shuffles.kernels.words import Letters, Words
from eulerray.shuffles.masking import apply_mask, is_masked, unmasked
from eulerray.shuffles.options import Shuffling

_LETTERS_A_BLOCK = 2**24
_UPKEEP = 64  # what a record costs beside its letters, in letters


class Shuffles(NamedTuple):
    copies: Letters  # each row holds all the records, end to end
    unique: NDArray[np.bool_]  # whether each record has no other shuffle


def named_records(ids: Sequence[bytes], sequences: Sequence[bytes | Letters], dtype: type = np.uint8) -> Records:
    salts = b"".join(hashlib.blake2b(id_, digest_size=8).digest() for id_ in ids)
    bounds = np.cumsum([0, *map(len, sequences)])
    joined = sequences[0] if len(sequences) == 1 else b"".join(sequences)  # type: ignore[arg-type]
    return Records(np.frombuffer(joined, dtype), bounds, np.frombuffer(salts, "<u8"))


def weight(length: int, copies: int) -> int:
    return (length + _UPKEEP) * copies


def least_memory(length: int, shuffling: Shuffling) -> int:
    """The bytes that it takes to shuffle a record once, on the smallest graph."""
    return 2 * length + 5 * (0 if shuffling.keep else min(length, shuffling.window or length))


def blocks(length: int, copies: int) -> Iterator[range]:
    """A record's copies, in runs that fit in memory. Each has a random stream of its own."""
    size = max(1, _LETTERS_A_BLOCK // weight(length, 1))
    return (range(first, min(first + size, copies)) for first in range(0, copies, size))


def check_circle(length: int, shuffling: Shuffling, name: str = "the sequence") -> None:
    """Positions modulo a period make sense around a circle only if they come round."""
    period = int(shuffling.period)
    if shuffling.circular and length % period and shuffling.k <= length <= (shuffling.window or length):
        raise OptionError(
            f"{name} has {counted(length, 'letter')}, and a circle must hold a whole number of periods: "
            f"drop {option('circular', True)}, or change {option('period', min(period, 2**63))}"
        )


def shuffle_records(records: Records, block: range, shuffling: Shuffling) -> Shuffles:
    letters, keep = records.letters, shuffling.keep
    if not shuffling.case_sensitive:
        letters, keep = unmasked(letters), unmasked(np.fromiter(keep, np.uint32)).tolist()
    plain = records._replace(letters=letters)
    if shuffling.circular and keep:
        order = turned_to_kept_letters(plain, keep, _window(records, shuffling))
        shuffles = _shuffle(records._replace(letters=letters[order]), keep, block, shuffling)
        shuffles.copies[:, order] = shuffles.copies.copy()
    else:
        shuffles = _shuffle(plain, keep, block, shuffling)
    if letters is not records.letters:
        apply_mask(shuffles.copies, is_masked(records.letters))
    return shuffles


def _window(records: Records, shuffling: Shuffling) -> int | None:
    return None if shuffling.window is None or shuffling.window >= len(records.letters) else int(shuffling.window)


def _shuffle(records: Records, keep: Sequence[int], block: range, shuffling: Shuffling) -> Shuffles:
    k, period = (min(int(number), len(records.letters) + 1) for number in (shuffling.k, shuffling.period))
    stretches = stretches_of(records, k, keep, bool(shuffling.circular), _window(records, shuffling))
    limits = step_limits(stretches.length) * (shuffling.method in ("auto", "exact"))
    batch = new_batch(records.letters, stretches, Words(k - 1, period), limits, len(block))
    if not shuffle_stretches(batch, stream(shuffling.seed, Purpose.SHUFFLE, block.start)):
        finish_by_tours(batch, shuffling)
    others = np.bincount(stretches.record[~batch.outcome.unique], minlength=len(records.salt))
    return Shuffles(batch.copies, others == 0)


def finish_by_tours(batch: Batch, shuffling: Shuffling) -> None:
    """Leave to the general samplers the copies that the kernel gave up on."""
    from eulerray.shuffles.by_tours import shuffle_by_tours  # seldom needed, and slow to import

    stretches, outcome = batch.stretches, batch.outcome
    for i in np.flatnonzero(outcome.drawn < len(batch.copies)):
        span = slice(stretches.start[i], stretches.start[i] + stretches.length[i])
        closed, rest = bool(stretches.closed[i]), batch.copies[outcome.drawn[i] :, span]
        shuffle_by_tours(batch.letters[span], batch.words, closed, int(outcome.key[i]), shuffling, rest)


def step_limits(lengths: Longs) -> Longs:
    """The steps of Wilson's algorithm after which a tree is left to the general samplers."""
    return 2**24 + 64 * lengths
