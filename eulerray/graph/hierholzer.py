"""Some Eulerian tour, in linear time."""

from eulerray.base.arrays import Ints, ints
from eulerray.base.kernel import kernel


def hierholzer(first_exit: Ints, target: Ints) -> Ints | None:
    """A tour of a balanced graph, as its exits in order from exit 0; None if the graph is not connected.

    Vertex v has the exits `first_exit[v]` up to `first_exit[v + 1]`, and exit e leads to `target[e]`.
    """
    tour = ints(len(target))
    return None if _splice(first_exit, target, first_exit.copy(), tour) else tour


@kernel
def _splice(first_exit: Ints, target: Ints, unused: Ints, tour: Ints) -> int:
    """The open path grows from the front of `tour`, the finished part from its back. Returns the gap."""
    depth, finished, vertex = 0, len(tour), 0
    while True:
        if unused[vertex] < first_exit[vertex + 1]:
            tour[depth] = unused[vertex]
            unused[vertex] += 1
            depth += 1
        elif depth:
            depth -= 1
            finished -= 1
            tour[finished] = tour[depth]
        else:
            return finished
        vertex = target[tour[depth - 1]] if depth else 0
