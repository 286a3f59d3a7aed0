"""Whether a sequence has any shuffle but itself, in linear time.

Another tour first parts from ours at some vertex, by taking early an exit that ours takes on a later visit.
It can come back for the stretch that it skipped only if a vertex of that stretch is visited again afterwards.
"""

from eulerray.base.kernel import inline, routine, unsigned, wide
from eulerray.shuffles.kernels.words import Unsigned

_SKIPPABLE = 2**32 - 1  # as a height


@routine
def is_only_tour(walk: Unsigned, vertices: int, closed: bool, scratch: Unsigned) -> bool:
    """Whether all tours of a closed walk's graph visit its vertices in the walk's cyclic order.

    Unless `closed`, the walk's last arc has no parallel. `scratch` has room for the walk and two numbers a vertex.
    """
    heights, exits, stack = scratch[:vertices], scratch[vertices : 2 * vertices], scratch[2 * vertices :]
    start, height = _after_single_arc(walk, exits) if closed else 0, 0
    for number in range(vertices):
        heights[number] = 0
    for step in range(len(walk)):
        vertex, following = walk[_wrapped(walk, start + step)], walk[_wrapped(walk, start + step + 1)]
        if heights[vertex] == _SKIPPABLE:
            return False
        stack[unsigned(height)] = vertex
        height += 1
        if not heights[vertex]:  # note the height of the first visit, and its exit
            heights[vertex], exits[vertex] = height, following
        elif following != exits[vertex]:
            first_visit = wide(heights[vertex])
            while height >= first_visit:
                height -= 1
                heights[stack[unsigned(height)]] = _SKIPPABLE
    return True


@inline
def _after_single_arc(walk: Unsigned, seen_at: Unsigned) -> int:
    """Where to cut a circle, so that no other reading of it is a mere rotation: after an arc without a parallel.

    A vertex that branches has one, or else its exits can be put in another cyclic order and any cut will do.
    """
    for number in range(len(seen_at)):
        seen_at[number] = 0
    for after in range(1, len(walk) + 1):
        vertex = walk[after - 1]
        earlier, seen_at[vertex] = wide(seen_at[vertex]), after
        if earlier and walk[earlier] != walk[_wrapped(walk, after)]:
            parallel = 0
            for i in range(len(walk)):
                parallel += walk[i] == vertex and walk[_wrapped(walk, i + 1)] == walk[earlier]
            return earlier if parallel == 1 else _wrapped(walk, after)
    return 0


@inline
def _wrapped(walk: Unsigned, position: int) -> int:
    return unsigned(position if position < len(walk) else position - len(walk))
