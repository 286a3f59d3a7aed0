"""One step of the compiled walk against the plain twin, by each way of drawing the repair."""

import random
from collections import Counter, defaultdict
from itertools import pairwise

import numpy as np
import pytest
from scipy import stats

from eulerray.base.arrays import ints
from eulerray.base.rng import stream
from eulerray.graph import families
from eulerray.graph.euler import eulerian
from eulerray.graph.skeleton import skeleton_of
from eulerray.methods.flip_repair.design import WalkDesign
from eulerray.methods.flip_repair.sampler import WalkChain
from eulerray.methods.flip_repair.step import Tuning, needs_tree
from tests.support import chords, law
from tests.support.law import THRESHOLD
from tests.support.walks import PATHS, chain_at, check_invariants, flipped_between, follow_twin, word_of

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
    chain, words = chain_at(SMALL_WORD, path), []
    for _ in range(12_000):
        chain.advance(1)
        words.append(word_of(chain))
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


def beads_word(beads, size):
    """Out through half of each bead, and back through the other: chords are long, and only a bead's own cross."""
    words = [[2 * size * bead + end for end in chords.random_word(size, bead)] for bead in range(beads)]
    return tuple(end for part in [w[:size] for w in words] + [w[size:] for w in words[::-1]] for end in part)


def choices_p_value(choices):
    """Each is the place of a repair in a list, and the list's length. With jitter, their ratio is uniform."""
    place, length = np.array(choices).T
    spread = stats.kstest((place + np.random.default_rng(1).random(len(place))) / length, "uniform").pvalue
    excess = ((place == 0) - 1 / length).sum() / np.sqrt(((length - 1) / length**2).sum())
    return min(spread, 2 * stats.norm.sf(abs(excess)))


@pytest.mark.parametrize("path", PATHS)
def test_the_repair_is_uniform_in_a_tour_of_many_chunks_and_pages(path):
    chain, choices = chain_at(beads_word(10, 12), path, page=8), []
    diagram, word = chain.walk.diagram, word_of(chain)
    while len(choices) < 4_000:
        coming = diagram.upcoming[diagram.state.drawn % len(diagram.upcoming)]
        x, chunks, tree_steps = int(diagram.label[coming]) // 2, diagram.state.chunks, chain.walk.state.tree_steps
        chain.advance(1)
        before, word = word, word_of(chain)
        if diagram.state.chunks >= chunks and (tree_steps or "tree" not in path):  # a new layout renames the ends
            [y] = flipped_between(before, word) - {x} or [x]
            repairs = [x, *chords.crossing(before, x)]
            choices.append((repairs.index(y), len(repairs)))
    assert choices_p_value(choices) > THRESHOLD
    assert choices_p_value([(0, n) if i % 10 == 0 else (k, n) for i, (k, n) in enumerate(choices)]) < THRESHOLD
    assert (
        choices_p_value([(min(k, n // 2), n) if i % 4 == 0 else (k, n) for i, (k, n) in enumerate(choices)]) < THRESHOLD
    )


def chain_on(graph, tuning=None):
    return WalkChain(WalkDesign(skeleton_of(eulerian(graph)), "butterfly", 1e-3).sampler(seed=1), stream(1), tuning)


def test_debt_hands_the_walk_to_the_tree_which_hands_it_back():
    chain = chain_at(beads_word(10, 12), "table and tries")
    for _ in range(3):
        chain.advance(20)
        chain.walk.state.debt, by_tree = 2**40, 0
        while needs_tree(chain.walk.state):
            chain.advance(1)
            check_invariants(chain)
            by_tree += 1
        assert by_tree > 5


def test_a_walk_that_cannot_count_runs_into_debt():
    usual, guessing = (chain_on(families.ring(20_000), tuning) for tuning in (None, Tuning(borders=0)))
    for chain in (usual, guessing):
        chain.advance(5_000)
    assert "tree" in vars(guessing)
    assert "tree" not in vars(usual)


@pytest.mark.parametrize("tuning", [None, Tuning(credit=0)], ids=["usual", "tree"])
def test_how_calls_divide_the_work_does_not_change_the_tours(tuning):
    graph, drawn = families.torus(6, 6), []
    for steps_a_call in (7, 10**6):
        chain, tours, row = chain_on(graph, tuning), ints(3, graph.num_arcs), 0
        chain._steps_a_call = steps_a_call
        while row < len(tours):
            row += chain.draw(tours[row:])
        drawn.append(tours)
    assert law.are_tours(graph, drawn[0])
    assert np.array_equal(*drawn)


@pytest.mark.parametrize(("graph", "tabulates"), [(families.random(20_000, 2), False), (families.ring(20_000), True)])
def test_the_table_is_made_only_where_guesses_fail(graph, tabulates):
    chain, kept = chain_on(graph), 0
    chain.advance(60_000)
    for _ in range(50):
        chain.advance(100)
        kept += chain.walk.state.tabulated
    assert kept > 35 if tabulates else kept == 0
