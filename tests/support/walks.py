"""The compiled walk, set up and read in the terms of its plain twin.

The twin's ends are the arcs into a switch, and the walk's are the arcs out of it. So each reads the other backwards.
"""

import math

import numpy as np

from eulerray.base.arrays import ints, read_only
from eulerray.base.rng import stream
from eulerray.graph import families
from eulerray.graph.euler import eulerian
from eulerray.graph.skeleton import skeleton_of
from eulerray.methods.flip_repair.expansion import Expansion, mates
from eulerray.methods.flip_repair.pair_tree import _BAND
from eulerray.methods.flip_repair.sampler import Course, WalkChain, WalkSampler
from eulerray.methods.flip_repair.step import Tuning
from tests.support import chords

NEVER = 2**30
# Prices that force one way of drawing the repair, as far as a chord allows.
PATHS = {
    "guesses": {"borders": 0},
    "tries": {"table_price": NEVER, "try_cost": 1},
    "scans": {"table_price": NEVER, "try_cost": NEVER},
    "table and tries": {"table_price": 0, "try_cost": 1},
    "table and scans": {"table_price": 0, "try_cost": NEVER},
    "tree and scans": {"credit": 0},
    "tree and tries": {"credit": 0, "borders": 0},
}


def chain_at(word, path, page=2):
    """A chain that never ends its first tour, with pages of so many ends."""
    ends = np.array(word[::-1], np.int32)
    expansion = Expansion(*map(read_only, (ends, mates(ends // 2), np.array([0, len(word)], np.int32))))
    course = Course(expansion, read_only(np.full((1, 2), NEVER)), read_only(ints(0)), read_only(ints(0)), deals=False)
    sizes = {"page": 0.75 * page / math.sqrt(len(word)), "chunks": 4} | PATHS[path]
    tuning = Tuning(**{name: Tuning.__annotations__[name](size) for name, size in sizes.items()})
    chain = WalkChain(WalkSampler(skeleton_of(eulerian(families.ring(3))), course), stream(1), tuning)
    chain.advance(1)
    return chain


def ranks_of(diagram):
    ranks = diagram.ranks
    slot = ranks.slot[: diagram.state.chunks].astype(np.int64)
    return slot - ranks.start[ranks.run[slot]] + ranks.rank[ranks.run[slot]]


def keys_of(diagram):
    ends = diagram.state.ends
    return ranks_of(diagram)[diagram.owner[:ends]] * ends + np.arange(ends)


def word_of(chain):
    diagram = chain.walk.diagram
    return tuple(diagram.label[np.argsort(keys_of(diagram))[::-1]].tolist())


def flipped_between(before, after):
    """The switches that are set otherwise in the second word."""
    successor = dict(zip(before, before[1:] + before[:1], strict=True))
    return {end // 2 for end, then in zip(after, after[1:] + after[:1], strict=True) if successor[end] != then}


def check_invariants(chain):
    walk, diagram = chain.walk, chain.walk.diagram
    ends, bits, pages, chunks = (int(diagram.state[name]) for name in ("ends", "page_bits", "pages", "chunks"))
    label, mate, owner, every_end = diagram.label[:ends], diagram.mate[:ends], diagram.owner[:ends], np.arange(ends)
    origin, stop = diagram.origin[:chunks], diagram.stop[:chunks]
    assert (label[mate] == label ^ 1).all()
    assert sorted(ranks_of(diagram).tolist()) == list(range(chunks))
    assert ((origin[owner] <= every_end) & (every_end < stop[owner])).all()
    assert (stop - origin).sum() == ends
    assert (origin[owner] >> bits == every_end >> bits).all()
    assert (mate[origin[pages::2]] == origin[pages + 1 :: 2]).all()
    marked = np.flatnonzero(np.unpackbits(diagram.flipped.view(np.uint8), bitorder="little"))
    assert set((label[origin[marked]] // 2).tolist()) == flipped_between(tuple(label[::-1].tolist()), word_of(chain))

    if walk.state.tabulated:
        lines = np.arange((ends >> bits) + 1) << bits
        below = mate[:, None] < lines
        assert (walk.sides.table[: len(lines), : len(lines)] == [below[:line].sum(axis=0) for line in lines]).all()
    if walk.state.tree_steps:
        own = np.zeros_like(chain.tree.own)
        np.add.at(own, (owner, mate >> bits + _BAND), 1)
        assert (chain.tree.own[:chunks] == own[:chunks]).all()
        assert _checked_subtree(chain.tree, chain.tree.child[-2]) == np.argsort(ranks_of(diagram)).tolist()


def _checked_subtree(tree, node):
    if node == len(tree.own) - 1:
        return []
    chunks = [*_checked_subtree(tree, tree.child[2 * node]), node, *_checked_subtree(tree, tree.child[2 * node + 1])]
    assert (tree.total[node] == tree.own[chunks].sum(axis=0)).all()
    assert tree.priority[node] == tree.priority[chunks].max()
    return chunks


def follow_twin(word, path, steps):
    """Check the invariants after every step, and that the twin can take it. Return the number of moves."""
    chain, moves = chain_at(word, path), 0
    word = word_of(chain)
    for _ in range(steps):
        chain.advance(1)
        check_invariants(chain)
        before, word = word, word_of(chain)
        if word != before:
            x, y = flipped_between(before, word)
            assert y in chords.crossing(before, x)
            assert word == chords.exchanged(before, x, y)
            moves += 1
    return moves
