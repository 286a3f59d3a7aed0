"""One step of the compiled walk against the plain twin, by each way of drawing the repair."""

import random
from collections import Counter, defaultdict
from itertools import pairwise

import numpy as np
import pytest
from scipy import stats

from eulerray.base.rng import stream
from eulerray.graph import families
from eulerray.graph.euler import eulerian
from eulerray.graph.skeleton import skeleton_of
from eulerray.methods.flip_repair.design import WalkDesign
from eulerray.methods.flip_repair.diagram import chord_at
from eulerray.methods.flip_repair.rejection import draw_by_rejection, is_long, is_short
from tests.support import chords, law
from tests.support.law import THRESHOLD
from tests.support.walks import PATHS, chain_at, follow_twin, labels_of_ends, word_of

SMALL_WORD = (0, 2, 4, 1, 6, 3, 8, 7, 10, 5, 9, 11)  # every chord is crossed, some by few and some by many


def transitions_p_value(words):
    """Pearson's test of a trajectory's transitions against the exact matrix, all rows together."""
    seen = defaultdict(Counter)
    for before, after in pairwise(words):
        seen[before][after] += 1
    statistic = freedom = 0
    for before, counts in seen.items():
        exact = chords.step_law(before)
        assert counts.keys() <= exact.keys()
        expected = np.array([float(p) * counts.total() for p in exact.values()])
        assert expected.min() >= 5
        statistic += stats.chisquare([counts[after] for after in exact], expected).statistic
        freedom += len(exact) - 1
    return stats.chi2.sf(statistic, freedom)


@pytest.mark.parametrize("path", PATHS)
def test_steps_follow_the_exact_transition_matrix(path):
    chain, words, counts_kept = chain_at(SMALL_WORD, path), [SMALL_WORD], set()
    for _ in range(12_000):
        chain.advance(1)
        words.append(word_of(chain))
        counts_kept.add("tree" if chain.walk.state.planted else "blocks" if chain.walk.state.tabulated else "rejection")
    assert counts_kept == ({"rejection", "blocks", "tree"} if path == "all three" else {path})
    assert set(words) == set(chords.transition_matrix(SMALL_WORD)[0])
    assert transitions_p_value(words) > THRESHOLD


def test_the_test_of_transitions_rejects_a_walk_that_stays_too_seldom():
    rng, words = random.Random(1), [SMALL_WORD]
    for _ in range(12_000):
        x = rng.randrange(6)
        y = rng.choice([x, *chords.crossing(words[-1], x) * 2])  # as if both ends of a chord counted
        words.append(words[-1] if y == x else chords.exchanged(words[-1], x, y))
    assert transitions_p_value(words) < THRESHOLD


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize(
    "word",
    [chords.random_word(5, 1), chords.random_word(40, 2), chords.ring_word(40), (0, 2, 1, 3)],
    ids=["5 random chords", "40 random chords", "ring", "one crossing"],
)
def test_invariants_hold_after_every_step(word, path):
    assert follow_twin(word, path, steps=200) > 50


@pytest.mark.parametrize("path", PATHS)
def test_short_chords_in_a_long_tour_follow_the_twin(path):
    word = tuple(8 * block + end for block in range(20) for end in chords.random_word(4, block))
    assert follow_twin(word, path, steps=300) > 50


def route_of(diagram, x):
    return "links" if is_short(diagram, x) else "blind" if is_long(diagram, x) else "search"


@pytest.mark.parametrize(("route", "block"), [("links", 6), ("search", 30), ("blind", 60)])
def test_each_route_of_rejection_is_uniform_over_the_crossing_chords(route, block):
    """The length of a chord beside its tour decides the route, and in the small word above all are long."""
    word = tuple(2 * first + end for first in range(0, 180, block) for end in chords.random_word(block, first))
    chain = chain_at(word, "rejection", chunks=100)
    while chain.walk.diagram.layout.state.runs < 40 or chain.walk.diagram.chunks.state.count < 80:
        chain.advance(1)
    diagram, word, rng = chain.walk.diagram, word_of(chain), stream(2)
    label = labels_of_ends(diagram.layout)
    cut_chords = [chord_at(diagram, int(end) - 1) for end in diagram.chunks.origin[2 : diagram.chunks.state.count : 2]]
    on_route = [x for x in cut_chords if route_of(diagram, x) == route]
    assert len(on_route) >= 6
    for x in on_route[:6]:
        switch = int(label[x.first]) // 2
        with np.errstate(over="ignore"):
            drawn = [int(label[draw_by_rejection(diagram, x, 10**6, rng).first]) // 2 for _ in range(800)]
        repairs = [switch, *chords.crossing(word, switch)]
        assert law.uniformity_p_value(drawn, repairs) > THRESHOLD
        if len(repairs) > 1:
            assert law.uniformity_p_value([*drawn, *[switch] * 200], repairs) < THRESHOLD


@pytest.mark.parametrize(("graph", "tabulates"), [(families.random(5_000, 2), False), (families.ring(5_000), True)])
def test_the_table_is_kept_only_where_rejection_is_wasteful(graph, tabulates):
    chain = WalkDesign(skeleton_of(eulerian(graph)), "butterfly", 1e-3).sampler(seed=1).chain(stream(1))
    chain.advance(30_000)
    kept = []
    for _ in range(50):
        chain.advance(100)
        kept.append(chain.walk.state.tabulated)
    assert kept == [tabulates] * 50
