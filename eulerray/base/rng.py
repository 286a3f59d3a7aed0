"""Random streams for kernels: xoshiro256++ (Blackman and Vigna), seeded through NumPy's `SeedSequence`."""

import secrets
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from eulerray.base.arguments import check_seed
from eulerray.base.kernel import inline, wide

Rng = NDArray[np.uint64]  # the four words of state


class Purpose(IntEnum):
    """Each use of a seed has streams of its own."""

    CHAIN = 0  # the tours of release 0.1.0, which later ones must not repeat
    GADGET = 1
    PILOT = 2
    SHUFFLE = 3
    SKEW = 4
    TOURS = 6


def stream(seed: int, purpose: Purpose = Purpose.CHAIN, number: int = 0) -> Rng:
    words = np.random.SeedSequence(seed, spawn_key=(int(purpose), number)).generate_state(4, np.uint64)
    return words.astype(np.uint64, copy=False)


def seed_or_fresh(seed: int | None) -> int:
    """The caller's seed, checked, or a new one that any JSON reader holds exactly."""
    check_seed(seed)
    return secrets.randbits(53) if seed is None else int(seed)


@inline
def branch(key: Rng, number: int, rng: Rng) -> None:
    """Set `rng` to the stream of this number under a key. Each word is that output of a SplitMix64 of its own."""
    for i in range(4):
        word = key[i] + np.uint64(number) * np.uint64(0x9E3779B97F4A7C15)
        word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        rng[i] = word ^ (word >> np.uint64(31))


def branched(key: Rng, number: int) -> Rng:
    """`branch`, for Python."""
    rng = np.empty_like(key)
    with np.errstate(over="ignore"):
        branch(key, number, rng)
    return rng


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


@inline
def fine_unit(rng: Rng) -> float:
    """Uniform on [0, 1], to 53 significant bits however small it is."""
    scale = 2.0**-63
    while True:
        bits = wide(random_word(rng) >> np.uint64(1))
        if bits >= 2**53:
            return bits * scale
        scale *= 2.0**-10
