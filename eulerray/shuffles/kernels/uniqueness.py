"""Whether a sequence has any shuffle but itself, in linear time.

Another tour first parts from ours at some vertex, by taking early an exit that ours takes on a later visit.
It can come back for the stretch that it skipped only if a vertex of that stretch is visited again afterwards.
"""

from eulerray.base.kernel import inline, routine, wide
from eulerray.shuffles.kernels.packed import CURSOR, DEGREE, EXITS, NEXT
from eulerray.shuffles.kernels.words import Unsigned

_SKIPPABLE = 2**32 - 2  # as a cursor


@routine
def is_only_tour(walk: Unsigned, offsets: Unsigned, cells: Unsigned, closed: bool) -> bool:
    """Whether all tours of a freshly packed graph visit its vertices in the cyclic order of `walk`.

    Unless `closed`, the walk's last arc has no parallel. The walk is used up, as a stack of vertices.
    """
    start, height = _after_single_arc(walk, offsets, cells) if closed else 0, 0
    for step in range(len(walk)):
        vertex = wide(offsets[walk[_wrapped(walk, start + step)]])
        if cells[vertex + CURSOR] == _SKIPPABLE:
            return False
        following = walk[_wrapped(walk, start + step + 1)]
        walk[_wrapped(walk, start + height)] = vertex
        height += 1
        if not cells[vertex + CURSOR]:  # note the height of the first visit, and its exit
            cells[vertex + CURSOR], cells[vertex + NEXT] = height, following
        elif following != cells[vertex + NEXT]:
            first_visit = wide(cells[vertex + CURSOR])
            while height >= first_visit:
                height -= 1
                cells[walk[_wrapped(walk, start + height)] + CURSOR] = _SKIPPABLE
    return True


@inline
def _after_single_arc(walk: Unsigned, offsets: Unsigned, cells: Unsigned) -> int:
    """Where to cut a circle, so that no other reading of it is a mere rotation: after an arc without a parallel.

    A vertex that branches has one, or else its exits can be put in another cyclic order and any cut will do.
    """
    for number in range(len(offsets)):
        exits, degree = wide(offsets[number]) + EXITS, wide(cells[offsets[number] + DEGREE])
        for other in range(exits + 1, exits + degree):
            if cells[other] != cells[exits]:
                odd = cells[exits if cells[exits + 1] == cells[exits + degree - 1] == cells[other] else other]
                position = 1
                while walk[position - 1] != number or offsets[walk[_wrapped(walk, position)]] != odd:
                    position += 1
                return _wrapped(walk, position)
    return 0


@inline
def _wrapped(walk: Unsigned, position: int) -> int:
    return position if position < len(walk) else position - len(walk)
