import numpy as np
import pytest

from eulerray import InputError
from eulerray.base.kernel import kernel
from eulerray.base.rng import Purpose, below, random_word, seed_or_fresh, stream
from tests.support.law import THRESHOLD, uniformity_p_value


@kernel
def fill(rng, bound, out):
    for i in range(len(out)):
        out[i] = below(rng, bound)


def test_the_generator_is_xoshiro256_plus_plus():
    state = np.array([1, 2, 3, 4], np.uint64)
    with np.errstate(over="ignore"):
        assert [int(random_word(state)) for _ in range(4)] == [41943041, 58720359, 3588806011781223, 3591011842654386]


def test_integers_have_no_modulo_bias():
    """At this bound, scaling 32 bits without rejection makes every third value twice as likely."""
    bound, drawn = 3 << 30, np.empty(30_000, np.int64)
    fill(stream(1), bound, drawn)
    assert uniformity_p_value((drawn % 3).tolist(), range(3)) > THRESHOLD
    assert uniformity_p_value((drawn >> 30).tolist(), range(3)) > THRESHOLD
    scaled = np.random.default_rng(1).integers(2**32, size=30_000) * 3 >> 2
    assert uniformity_p_value((scaled % 3).tolist(), range(3)) < THRESHOLD


def test_streams_differ_by_seed_purpose_and_number():
    streams = [stream(seed, purpose, number) for seed in (0, 1, 2**70) for purpose in Purpose for number in (0, 1)]
    assert len({state.tobytes() for state in streams}) == len(streams)


@pytest.mark.parametrize("seed", [-1, 1.5, "1"])
def test_bad_seeds_are_refused(seed):
    with pytest.raises(InputError, match="seed"):
        seed_or_fresh(seed)
