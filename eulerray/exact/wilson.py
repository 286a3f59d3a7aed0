"""Wilson's algorithm: a uniform tree of last exits, by loop-erased random walks."""

from eulerray.arrays import Bytes, Ints, Record, record
from eulerray.graph.skeleton import Skeleton
from eulerray.kernel import routine
from eulerray.rng import Rng, below


def new_walker() -> Record:
    """Where `grow_tree` stopped: the walk from `source` has reached `vertex`. `steps` counts all its steps."""
    return record(source=0, vertex=0, steps=0)


@routine
def grow_tree(skeleton: Skeleton, last_exit: Ints, in_tree: Bytes, walker: Record, step_limit: int, rng: Rng) -> bool:
    """Walk until the tree spans the graph, or `walker.steps` reaches the limit. Return whether it spans.

    A call takes up where the last one stopped, and after a finished tree begins another.
    """
    first_exit, first_loop, target = skeleton.first_exit, skeleton.first_loop, skeleton.target
    source, vertex, steps = walker.source, walker.vertex, walker.steps
    if source == 0:
        for other in range(len(in_tree)):
            in_tree[other] = other == 0
    while source < len(in_tree):
        # Overwriting a vertex's exit erases the loop that has just closed there.
        while not in_tree[vertex]:
            if steps >= step_limit:
                walker.source, walker.vertex, walker.steps = source, vertex, steps
                return False
            exit_ = first_exit[vertex] + below(rng, first_loop[vertex] - first_exit[vertex])
            last_exit[vertex], vertex = exit_, target[exit_]
            steps += 1
        vertex = source
        while not in_tree[vertex]:
            in_tree[vertex] = True
            vertex = target[last_exit[vertex]]
        source += 1
        vertex = source
    walker.source, walker.vertex, walker.steps = 0, 0, steps
    return True
