"""The compiled walk, set up and read in the terms of its plain twin."""

import numpy as np

from eulerray.arrays import read_only
from eulerray.graph import families
from eulerray.graph.euler import eulerian
from eulerray.graph.skeleton import skeleton_of
from eulerray.rng import stream
from eulerray.walk.diagram import NONE
from eulerray.walk.expansion import Expansion, mates
from eulerray.walk.sampler import WalkChain, WalkSampler
from eulerray.walk.step import Tuning
from tests.support import chords

NEVER = 2**60
PATHS = ["rejection", "blocks", "tree", "all three"]


def tiny_tuning(path, ends):
    """Blocks of 2 ends and tree chunks of 3, with prices that force one way of drawing the repair."""
    sizes = {"chunks": ends + 2, "block_shift": 1, "tree_chunk_length": 3, "tree_chunks": ends + 2}
    patience, table_price, most_stretches, tree_price = {
        "rejection": (1, NEVER, 3, NEVER),
        "blocks": (0, 0, ends + 3, 0),
        "tree": (0, NEVER, 3, 0),
        "all three": (1, 2, 3, 4),
    }[path]
    prices = {"table_price": table_price, "tree_price": tree_price}
    return Tuning.for_ends(ends)._replace(patience=patience, most_stretches=most_stretches, **prices, **sizes)


def chain_at(word, path, seed=1):
    ends = np.array(word, np.int32)
    expansion = Expansion(read_only(ends), read_only(mates(ends // 2)))
    skeleton = skeleton_of(eulerian(families.ring(len(word) // 2)))  # unused: nothing is projected
    return WalkChain(WalkSampler(skeleton, expansion, 0, 0, False), stream(seed), tiny_tuning(path, len(word)))


def chunks_in_order(diagram):
    order, following = [0], diagram.next_in_tour.tolist()
    while following[order[-1]] != 0:
        order.append(following[order[-1]])
    return order


def word_of(chain):
    diagram = chain.walk.diagram
    label, origin, length = diagram.label.tolist(), diagram.origin.tolist(), diagram.length.tolist()
    return tuple(end for c in chunks_in_order(diagram) for end in label[origin[c] : origin[c] + length[c]])


def check_invariants(walk):
    diagram = walk.diagram
    ends, order = len(diagram.mate), chunks_in_order(diagram)
    assert sorted([*order, NONE]) == list(range(diagram.state.chunks))
    assert (diagram.label[diagram.mate] == diagram.label ^ 1).all()
    lengths = diagram.length[order]
    assert (diagram.position[order] == np.cumsum(lengths) - lengths).all()

    layout = sorted(order, key=lambda chunk: diagram.origin[chunk])
    assert diagram.next_in_layout[layout].tolist() == [*layout[1:], NONE]
    assert (diagram.origin[layout] + diagram.length[layout]).tolist() == [*diagram.origin[layout[1:]], ends]
    owner = np.repeat(layout, diagram.length[layout])
    signposted = owner[:: 1 << diagram.state.signpost_shift]
    assert (diagram.signpost[: len(signposted)] == signposted).all()

    for pair in range(1, diagram.state.chunks // 2):
        one, other = diagram.origin[2 * pair] - 1, diagram.origin[2 * pair + 1] - 1
        assert diagram.mate[one] == other
        assert diagram.next_in_tour[owner[one]] == 2 * pair + diagram.flipped[pair]

    if walk.state.tabulated:
        lines = np.arange(len(walk.counts.table)) << walk.counts.shift
        below = diagram.mate[:, None] < lines
        assert (walk.counts.table == [below[:line].sum(axis=0) for line in lines]).all()
    if walk.state.planted:
        own = np.zeros_like(walk.tree.own)
        np.add.at(own, (owner, owner[diagram.mate]), 1)
        assert (walk.tree.own == own).all()
        assert _checked_subtree(walk.tree, walk.tree.state.root) == order
        assert lengths.max() <= walk.tuning.tree_chunk_length


def _checked_subtree(tree, node):
    if node == NONE:
        return []
    chunks = [*_checked_subtree(tree, tree.left[node]), node, *_checked_subtree(tree, tree.right[node])]
    assert (tree.total[node] == tree.own[chunks].sum(axis=0)).all()
    assert tree.priority[node] == tree.priority[chunks].max()
    return chunks


def follow_twin(word, path, steps):
    """Check the invariants after every step, and that the twin can take it. Return the number of moves."""
    chain, moves = chain_at(word, path), 0
    for _ in range(steps):
        chain.advance(1)
        check_invariants(chain.walk)
        before, word = word, word_of(chain)
        if word != before:
            successor = dict(zip(before, before[1:] + before[:1], strict=True))
            x, y = {end // 2 for end, after in zip(word, word[1:] + word[:1], strict=True) if successor[end] != after}
            assert y in chords.crossing(before, x)
            assert word == chords.exchanged(before, x, y)
            moves += 1
    return moves
