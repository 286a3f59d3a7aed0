"""Shuffles by the general samplers: for any method but Wilson's, and for the rare graph on which that is slow."""

import logging
import math

import numpy as np

from eulerray.base.arrays import Ints, ints, read_only
from eulerray.base.errors import TooLargeError
from eulerray.base.rng import Purpose, Rng, stream
from eulerray.graph.euler import Eulerian
from eulerray.graph.skeleton import Skeleton, skeleton_of
from eulerray.methods import method_named
from eulerray.methods.exact.sampler import ExactSampler
from eulerray.methods.protocols import Method
from eulerray.shuffles.kernels.kmers import kmers_of, spelled
from eulerray.shuffles.kernels.words import Letters, Words
from eulerray.shuffles.options import Shuffling

_log = logging.getLogger("eulerray")


def shuffle_by_tours(
    letters: Letters, words: Words, closed: bool, key: int, shuffling: Shuffling, copies: Letters
) -> None:
    """Fill the rows of `copies`. The `key` stands for the seed and the record."""
    skeleton = _skeleton(letters, words, closed)
    exact_rng, walk_rng, turn_rng = (stream(key, Purpose.SHUFFLE, number) for number in range(3))
    name = "flip-repair" if shuffling.method == "auto" else shuffling.method
    method = method_named(name)(skeleton, float(shuffling.epsilon), "butterfly")
    tours, drawn = ints(len(copies), skeleton.arcs), 0
    if shuffling.method == "auto":
        drawn = _draw_exactly(skeleton, tours, patience(method), exact_rng)
    if drawn < len(tours):
        if shuffling.method == "auto":
            _log.info("A sequence of %s letters is slow to shuffle exactly; using flip-repair.", f"{len(letters):,}")
        if method.obstacle:
            raise TooLargeError(method.obstacle)
        chain = method.sampler(key).chain(walk_rng)
        while drawn < len(tours):
            drawn += chain.draw(tours[drawn:])
    if closed:
        periods = np.random.default_rng(turn_rng).integers(skeleton.arcs // words.period, size=(len(tours), 1))
        turns = periods * words.period
        tours = np.take_along_axis(tours, (np.arange(skeleton.arcs) + turns) % skeleton.arcs, axis=1)
    copies[:] = spelled(letters, tours)


def patience(walk: Method) -> int:
    """The steps of Wilson's algorithm that cost about as much as flip–repair's burn-in."""
    switches, burn_in, _ = walk.steps
    return burn_in * (math.isqrt(switches) + 100)


def _draw_exactly(skeleton: Skeleton, tours: Ints, step_limit: float, rng: Rng) -> int:
    """Stop once a tree has taken more steps than the limit, and return how many tours came before it."""
    chain = ExactSampler(skeleton).chain(rng)
    for row in range(len(tours)):
        began = chain.steps
        while not chain.draw(tours[row : row + 1]):
            if chain.steps - began > step_limit:
                return row
    return len(tours)


def _skeleton(letters: Letters, words: Words, closed: bool) -> Skeleton:
    tails, heads, _, first = kmers_of(letters, words.width + 1, closed, words.period)
    if closed:
        return skeleton_of(Eulerian(tails, heads, len(first), 0, trail=False))
    tails, heads = read_only(np.append(tails, heads[-1])), read_only(np.append(heads, tails[0]))
    return skeleton_of(Eulerian(tails, heads, len(first), len(tails) - 1, trail=True))
