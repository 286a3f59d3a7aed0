"""Random streams for kernels: xoshiro256++ (Blackman and Vigna), seeded through NumPy's `SeedSequence`."""

import secrets
from enum import IntEnum
from numbers import Integral

import numpy as np
from numpy.typing import NDArray

from eulerray.base.errors import OptionError
from eulerray.base.kernel import inline, wide

Rng = NDArray[np.uint64]  # the four words of state


class Purpose(IntEnum):
    """Each use of a seed has streams of its own."""

    CHAIN = 0
    GADGET = 1
    PILOT = 2
    SHUFFLE = 3
    SKEW = 4
    AUDIT = 5


def stream(seed: int, purpose: Purpose = Purpose.CHAIN, number: int = 0) -> Rng:
    words = np.random.SeedSequence(seed, spawn_key=(int(purpose), number)).generate_state(4, np.uint64)
    return words.astype(np.uint64, copy=False)


def seed_or_fresh(seed: int | None) -> int:
    """The caller's seed, checked, or a new one that any JSON reader holds exactly."""
    if seed is None:
        return secrets.randbits(53)
    if not isinstance(seed, Integral) or seed < 0:
        raise OptionError(f"the seed must be a whole number from 0 up, not {seed!r}")
    return int(seed)


@inline
def _rotated(word: np.uint64, bits: int) -> np.uint64:
    return (word << np.uint64(bits)) | (word >> np.uint64(64 - bits))


@inline
def random_word(rng: Rng) -> np.uint64:
    a, b, c, d = rng[0], rng[1], rng[2], rng[3]
    word: np.uint64 = _rotated(a + d, 23) + a
    c ^= a
    d ^= b
    rng[0], rng[1], rng[2], rng[3] = a ^ d, b ^ c, c ^ (b << np.uint64(17)), _rotated(d, 45)
    return word


@inline
def below(rng: Rng, bound: int) -> int:
    """Exactly uniform on 0..bound-1, for a bound below 2^32: Lemire's multiply, shift and rarely reject."""
    span = np.uint64(bound)
    while True:
        scaled = (random_word(rng) >> np.uint64(32)) * span
        fraction = scaled & np.uint64(0xFFFFFFFF)
        if fraction >= span or fraction >= np.uint64(1 << 32) % span:
            return wide(scaled >> np.uint64(32))


@inline
def unit(rng: Rng) -> float:
    """Uniform on [0, 1), to 53 bits."""
    return float(random_word(rng) >> np.uint64(11)) * 2.0**-53
