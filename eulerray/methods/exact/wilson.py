"""Wilson's algorithm: a uniform tree of last exits, by loop-erased random walks."""

from eulerray.base.arrays import Bytes, Ints, Record, record
from eulerray.base.kernel import inline, routine, unsigned, wide
from eulerray.base.rng import Rng, below, random_word
from eulerray.graph.skeleton import Skeleton


def new_walker() -> Record:
    """Where `grow_tree` stopped: the walk from `source` has reached `vertex`. `steps` counts all its steps."""
    return record(source=0, vertex=0, steps=0, coins=0)


@routine
def grow_tree(skeleton: Skeleton, last_exit: Ints, in_tree: Bytes, walker: Record, step_limit: int, rng: Rng) -> bool:
    """Walk until the tree spans the graph, or `walker.steps` reaches the limit. Return whether it spans.

    A call takes up where the last one stopped, and after a finished tree begins another.
    """
    if walker.source == 0:
        for vertex in range(len(in_tree)):
            in_tree[vertex] = vertex == 0
    # With a constant for `two_way`, each call is compiled into a loop without the other's branch.
    if skeleton.two_way:
        return _grow(skeleton, True, last_exit, in_tree, walker, step_limit, rng)
    return _grow(skeleton, False, last_exit, in_tree, walker, step_limit, rng)


@inline
def _grow(
    skeleton: Skeleton, two_way: bool, last_exit: Ints, in_tree: Bytes, walker: Record, step_limit: int, rng: Rng
) -> bool:
    first_exit, first_loop, target = skeleton.first_exit, skeleton.first_loop, skeleton.target
    vertex, steps, coins = unsigned(walker.vertex), walker.steps, walker.coins
    for source in range(walker.source, len(in_tree)):
        # Overwriting a vertex's exit erases the loop that has just closed there.
        while not in_tree[vertex]:
            if steps >= step_limit:
                walker.source, walker.vertex, walker.steps, walker.coins = source, vertex, steps, coins
                return False
            if two_way:  # one word serves 64 steps
                coins = coins >> 1 if steps & 63 else wide(random_word(rng))
                exit_ = unsigned(2 * vertex + (coins & 1))
            else:
                exit_ = unsigned(first_exit[vertex] + below(rng, first_loop[vertex] - first_exit[vertex]))
            last_exit[vertex], vertex = exit_, unsigned(target[exit_])
            steps += 1
        vertex = unsigned(source)
        while not in_tree[vertex]:
            in_tree[vertex] = True
            vertex = unsigned(target[unsigned(last_exit[vertex])])
        vertex = unsigned(source + 1)
    walker.source, walker.vertex, walker.steps, walker.coins = 0, 0, steps, coins
    return True
