"""The parts of the batch kernel that short sequences do not reach."""

import os
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

from eulerray import shuffle
from eulerray.base import permuting
from eulerray.base.rng import stream
from tests.support.law import THRESHOLD

EXERCISE = """[
    shuffle(text, k, 2, seed=1, circular=circular, keep=keep, period=period)
    for text in ["AC", "ACGTN" * 9, "AACAACCACACCAAACgattaNACAGA" * 5, "".join(chr(i * i % 257) for i in range(300))]
    for k in (1, 2, 3, 4, 12, 45)
    for circular, keep, period in [(False, "", 1), (True, "", 1), (True, "N", 1), (False, "", 7), (True, "", 5)]
    if not circular or len(text) % period == 0
]"""


def test_uncompiled_kernels_draw_the_same_within_their_arrays():
    program = f"import numpy; from eulerray import shuffle; numpy.seterr(over='ignore'); print(ascii({EXERCISE}))"
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    result = subprocess.run(
        [sys.executable, "-c", program], env=environment, capture_output=True, text=True, check=False
    )
    assert result.stdout.strip() == ascii(eval(EXERCISE, {"shuffle": shuffle})), result.stderr


@pytest.mark.parametrize("length", [7, 8, 9, 2**14 + 5])
def test_a_marked_letter_lands_anywhere_alike(length):
    places = [text.index("C") for text in shuffle("A" * (length - 1) + "C", 1, 2000, seed=1)]
    edges = np.linspace(0, length, min(length, 16) + 1).astype(int)
    assert stats.chisquare(np.histogram(places, edges - 0.5)[0], np.diff(edges) * 2000 / length).pvalue > THRESHOLD


def test_exactly_the_surplus_words_are_rejected(monkeypatch):
    """Every pair of swaps for 7 items must have as many of the 2^64 words: here its first is dropped, or none."""
    for pair in range(42):
        first, stop = -(-pair * 2**64 // 42), -(-(pair + 1) * 2**64 // 42)
        kept = []
        for word in (first, first + 1, stop - 1):
            monkeypatch.setattr(permuting, "random_word", lambda _, word=word: np.uint64(word))
            with np.errstate(over="ignore"):
                kept.append(permuting._settle(np.arange(7), 7, 2, stream(0)) == 5)
        assert kept == [stop - first == 2**64 // 42, True, True]
