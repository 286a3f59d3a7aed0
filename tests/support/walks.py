"""The compiled walk, set up and read in the terms of its plain twin."""

import numpy as np

from eulerray.base.arrays import read_only
from eulerray.base.rng import stream
from eulerray.graph import families
from eulerray.graph.euler import eulerian
from eulerray.graph.skeleton import skeleton_of
from eulerray.methods.flip_repair.expansion import Expansion, mates
from eulerray.methods.flip_repair.layout import mate_of
from eulerray.methods.flip_repair.pieces import NONE
from eulerray.methods.flip_repair.sampler import WalkChain, WalkSampler
from eulerray.methods.flip_repair.shifts import moved
from eulerray.methods.flip_repair.step import Tuning
from tests.support import chords

NEVER = 2**60
PATHS = ["rejection", "blocks", "tree", "all three"]


def tiny_tuning(path, ends):
    """Blocks of 2 ends and tree chunks of 3, with prices that force one way of drawing the repair."""
    sizes = {"chunks": 10, "runs": ends + 4, "table_chunks": ends + 2, "tree_chunks": ends + 2}
    patience, table_price, most_stretches, tree_price = {
        "rejection": (1, NEVER, 3, NEVER),
        "blocks": (0, 0, ends + 3, 0),
        "tree": (0, NEVER, 3, 0),
        "all three": (1, 2, 3, 4),
    }[path]
    prices = {"table_price": table_price, "tree_price": tree_price}
    return Tuning(
        block_shift=1, tree_chunk_length=3, patience=patience, most_stretches=most_stretches, **prices, **sizes
    )


def chain_at(word, path, **sizes):
    ends = np.array(word, np.int32)
    expansion = Expansion(read_only(ends), read_only(mates(ends // 2)))
    skeleton = skeleton_of(eulerian(families.ring(len(word) // 2)))  # unused: nothing is projected
    tuning = tiny_tuning(path, len(word))._replace(**sizes)
    return WalkChain(WalkSampler(skeleton, expansion, 0, 0, False), stream(1), tuning)


def chunks_in_order(diagram):
    order, following = [0], diagram.next_in_tour.tolist()
    while following[order[-1]] != 0:
        order.append(following[order[-1]])
    return order


def indices_in_order(pieces, order):
    origin, length = pieces.origin.tolist(), pieces.length.tolist()
    return [index for piece in order for index in range(origin[piece], origin[piece] + length[piece])]


def stored_indices(layout):
    """Of each end, by the list of runs and not by the marks."""
    ends, runs = np.arange(len(layout.mate)), layout.state.runs
    return ends + np.repeat(layout.to_stored.shift[:runs], np.diff(layout.start[: runs + 1])) if runs else ends


def labels_of_ends(layout):
    return layout.label[stored_indices(layout)]


def word_of(chain):
    diagram = chain.walk.diagram
    return tuple(labels_of_ends(diagram.layout)[indices_in_order(diagram.chunks, chunks_in_order(diagram))].tolist())


def _checked_owners(pieces, order, size):
    """Check that pieces tile the array, and in `order` the positions. Return the piece of each index."""
    assert sorted([*order, NONE]) == list(range(pieces.state.count))
    lengths = pieces.length[order]
    assert (pieces.position[order] == np.cumsum(lengths) - lengths).all()
    in_array = sorted(order, key=lambda piece: pieces.origin[piece])
    assert pieces.next_in_array[in_array].tolist() == [*in_array[1:], NONE]
    assert (pieces.origin[in_array] + pieces.length[in_array]).tolist() == [*pieces.origin[in_array[1:]], size]
    owner = np.repeat(in_array, pieces.length[in_array])
    signposted = owner[:: 1 << pieces.state.shift]
    assert (pieces.signpost[: len(signposted)] == signposted).all()
    return owner


def check_invariants(walk):
    diagram, layout, chunks = walk.diagram, walk.diagram.layout, walk.diagram.chunks
    ends, order = len(layout.mate), chunks_in_order(diagram)
    owner = _checked_owners(chunks, order, ends)
    if layout.state.runs:
        stored = stored_indices(layout).tolist()
        assert [moved(layout.to_stored, end) for end in range(ends)] == stored
        assert [moved(layout.to_end, index) for index in stored] == list(range(ends))
    label, mate = labels_of_ends(layout), np.array([mate_of(layout, end) for end in range(ends)])
    assert (label[mate] == label ^ 1).all()

    for pair in range(1, chunks.state.count // 2):
        one, other = chunks.origin[2 * pair] - 1, chunks.origin[2 * pair + 1] - 1
        assert mate[one] == other
        assert diagram.next_in_tour[owner[one]] == 2 * pair + diagram.flipped[pair]

    if walk.state.tabulated or walk.state.planted:
        assert (mate == layout.mate).all()
    if walk.state.tabulated:
        lines = np.arange(len(walk.counts.table)) << walk.counts.shift
        below = mate[:, None] < lines
        assert (walk.counts.table == [below[:line].sum(axis=0) for line in lines]).all()
    if walk.state.planted:
        own = np.zeros_like(walk.tree.own)
        np.add.at(own, (owner, owner[mate]), 1)
        assert (walk.tree.own == own).all()
        assert _checked_subtree(walk.tree, walk.tree.state.root) == order
        assert chunks.length[order].max() <= walk.tuning.tree_chunk_length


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
