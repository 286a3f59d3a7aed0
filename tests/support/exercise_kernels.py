"""Run the samplers' kernels and print what they draw. `test_kernels.py` does so in several of Numba's modes."""

import numpy as np

import eulerray
from eulerray.methods import NAMES
from tests.support import chords
from tests.support.graphs import MEDIUM, SMALL, walked
from tests.support.walks import PATHS, follow_twin


def exercise():
    drawn = [follow_twin(word, path, 60) for path in PATHS for word in (chords.random_word(9, 1), chords.ring_word(40))]
    for method in NAMES:
        for graph in (SMALL["loops, degrees 1 to 4"], SMALL["de Bruijn"], walked("aa"), walked("abca")):
            drawn.append(eulerray.sample(graph, 2, seed=1, method=method).tolist())
        drawn.append(eulerray.sample(walked("xabcbacay"), 2, seed=1, method=method, trail=True).tolist())
    for graph in (MEDIUM["streets"], MEDIUM["beads"], MEDIUM["degree 3"]):
        drawn.append(eulerray.sample(graph, 3, seed=1, method="elimination").tolist())
    return drawn


if __name__ == "__main__":
    with np.errstate(over="ignore"):  # the generator's arithmetic wraps on purpose
        print(exercise())
