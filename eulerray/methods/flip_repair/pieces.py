"""An array cut into pieces, which stand in another order without being moved."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from eulerray.base.arrays import Ints, Record, ints, record
from eulerray.base.kernel import inline, unsigned, wide

Ids = NDArray[np.uint32]

# Piece 0 begins both orders. Piece 1 stays empty and means "none", so that pieces cut in pairs are 2i and 2i + 1.
NONE = 1


class Pieces(NamedTuple):
    origin: Ints  # where each piece begins in the array
    length: Ints
    position: Ints  # where it begins in the other order
    next_in_array: Ids
    signpost: Ids  # the piece of every 2^shift-th index
    state: Record


def new_pieces(size: int, capacity: int) -> Pieces:
    shift = (size // capacity).bit_length()
    links, signposts = np.zeros(capacity, np.uint32), np.zeros((size >> shift) + 1, np.uint32)
    pieces = Pieces(ints(capacity), ints(capacity), ints(capacity), links, signposts, record(count=2, shift=shift))
    pieces.length[0], links[0] = size, NONE
    return pieces


@inline
def make_whole(pieces: Pieces, size: int) -> None:
    pieces.state.count, pieces.length[0], pieces.next_in_array[0] = 2, size, NONE
    for i in range(len(pieces.signpost)):
        pieces.signpost[i] = 0


@inline
def piece_of(pieces: Pieces, index: int) -> int:
    piece = pieces.signpost[unsigned(index >> pieces.state.shift)]
    while index >= pieces.origin[piece] + pieces.length[piece]:
        piece = pieces.next_in_array[piece]
    return wide(piece)


@inline
def position_of(pieces: Pieces, index: int) -> int:
    piece = piece_of(pieces, index)
    return wide(pieces.position[piece] + index - pieces.origin[piece])


@inline
def split(pieces: Pieces, piece: int, index: int) -> int:
    """Make what lies from `index` on a new piece, and return that."""
    new, kept, shift = unsigned(pieces.state.count), index - pieces.origin[piece], pieces.state.shift
    pieces.state.count += 1
    pieces.origin[new], pieces.position[new] = index, pieces.position[piece] + kept
    pieces.length[new], pieces.length[piece] = pieces.length[piece] - kept, kept
    pieces.next_in_array[new], pieces.next_in_array[piece] = pieces.next_in_array[piece], new
    signposts = pieces.signpost[((index - 1) >> shift) + 1 : ((index - 1 + pieces.length[new]) >> shift) + 1]
    for i in range(len(signposts)):
        signposts[i] = new
    return wide(new)
