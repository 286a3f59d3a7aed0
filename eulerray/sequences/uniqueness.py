"""Whether a sequence has any shuffle but itself, in linear time.

Another tour first parts from ours at some vertex, by taking early an exit that ours takes on a later visit.
It can come back for the stretch that it skipped only if a vertex of that stretch is visited again afterwards.
"""

from eulerray.kernel import inline, routine, wide
from eulerray.sequences.packed import CURSOR, DEGREE, EXITS, NEXT
from eulerray.sequences.words import Unsigned

_SKIPPABLE = 2**32 - 2  # as a cursor


@routine
def is_only_tour(walk: Unsigned, cells: Unsigned, closed: bool) -> bool:
    """Whether all tours of a freshly packed graph visit its vertices in the cyclic order of `walk`.

    Unless `closed`, the walk's last arc has no parallel. The walk is used up as a stack.
    """
    length = len(walk)
    start, height = _after_single_arc(walk, cells) if closed else 0, 0
    for step in range(length):
        vertex, target = wide(_around(walk, start + step)), _around(walk, start + step + 1)
        if cells[vertex + CURSOR] == _SKIPPABLE:
            return False
        walk[(start + height) % length] = vertex
        height += 1
        if not cells[vertex + CURSOR]:  # note the height of the first visit, and its exit
            cells[vertex + CURSOR], cells[vertex + NEXT] = height, target
        elif target != cells[vertex + NEXT]:
            first_visit = wide(cells[vertex + CURSOR])
            while height >= first_visit:
                height -= 1
                cells[_around(walk, start + height) + CURSOR] = _SKIPPABLE
    return True


@inline
def _after_single_arc(walk: Unsigned, cells: Unsigned) -> int:
    """Where to cut a circle, so that no other reading of it is a mere rotation: after an arc without a parallel.

    The first vertex that branches has one, or else its exits can be put in another cyclic order and any cut will do.
    """
    for position in range(len(walk)):
        vertex, target = wide(walk[position]), _around(walk, position + 1)
        if target != cells[vertex + EXITS]:
            if cells[vertex + (EXITS - 1) + cells[vertex + DEGREE]] == target == cells[vertex + EXITS + 1]:
                position = 0  # the first exit is the odd one
                while walk[position] != vertex:
                    position += 1
            return position + 1
    return 0


@inline
def _around(walk: Unsigned, position: int) -> int:
    return wide(walk[position % len(walk)])
