"""Suppressing degree one: the graph on the vertices where a tour has a choice."""

from typing import NamedTuple

import numpy as np

from eulerray.base.arrays import Ints, ints, read_only
from eulerray.base.kernel import inline, kernel, routine, unsigned, wide
from eulerray.graph.euler import Eulerian


class Skeleton(NamedTuple):
    """Each *exit* of a vertex stands for an arc of the input and the forced arcs that follow it.

    Exits are numbered vertex by vertex, loops last. Vertex 0 is the root: the one with the most arcs, which
    a random walk tends to find soonest. A plain cycle keeps that vertex alone, with one loop.
    """

    first_exit: Ints  # vertex v has the exits first_exit[v] up to first_exit[v + 1]
    first_loop: Ints  # those from first_loop[v] lead back to v
    target: Ints  # the vertex that each exit leads to
    path_start: Ints  # exit e stands for path_arcs[path_start[e] : path_start[e + 1]]
    path_arcs: Ints
    token: Ints  # what each exit is called in a tour: its arc or, if it stands for several, ~exit
    opening_exit: int  # the output begins within this exit's path,
    opening_offset: int  # so many arcs along it
    two_way: bool  # whether every vertex has two exits and no loop
    arcs: int  # the length of the output, which leaves out a trail's closing arc

    @property
    def vertices(self) -> int:
        return len(self.first_loop)

    @property
    def degrees(self) -> Ints:
        return np.diff(self.first_exit)


def skeleton_of(graph: Eulerian) -> Skeleton:
    """The result depends on the order of the arcs alone, not on how the vertices are numbered."""
    degree = np.bincount(graph.tails, minlength=graph.vertices).astype(np.int32)
    root = graph.tails[np.argmax(degree[graph.tails])]
    kept = degree > 1
    kept[root] = True
    vertices, exits = int(kept.sum()), int(degree[kept].sum())
    arrays = ints(vertices + 1), ints(vertices), ints(exits), ints(exits + 1), ints(len(graph.tails))
    number, some_arc = np.full(graph.vertices, -1, np.int32), ints(graph.vertices)
    _suppress(graph.tails, graph.heads, degree, int(root), number, some_arc, ints(vertices), *arrays)
    first_exit, first_loop, _, path_start, path_arcs = map(read_only, arrays)

    opening = int(np.argmax(path_arcs == graph.first_arc))
    opening_exit = int(np.searchsorted(path_start, opening, "right")) - 1
    offset = opening - int(path_start[opening_exit]) + graph.trail
    two_way = bool((first_loop == np.arange(2, 2 * vertices + 1, 2)).all() and (first_loop == first_exit[1:]).all())
    token = read_only(np.where(np.diff(path_start) == 1, path_arcs[path_start[:-1]], ~np.arange(exits, dtype=np.int32)))
    return Skeleton(*arrays, token, opening_exit, offset, two_way, graph.arcs)


@kernel
def _suppress(
    tails: Ints,
    heads: Ints,
    degree: Ints,
    root: int,
    number: Ints,
    some_arc: Ints,
    free_exit: Ints,
    first_exit: Ints,
    first_loop: Ints,
    target: Ints,
    path_start: Ints,
    path_arcs: Ints,
) -> None:
    # 1. Number the vertices that stay. Doing so along paths keeps many steps of a walk within one cache line.
    for arc in range(len(tails) - 1, -1, -1):
        some_arc[tails[arc]] = arc
    number[root], first_exit[1], vertices = 0, degree[root], 1
    for vertex in tails:
        while number[vertex] < 0 and degree[vertex] > 1:
            number[vertex] = vertices
            first_exit[vertices + 1] = first_exit[vertices] + degree[vertex]
            vertices += 1
            vertex = heads[some_arc[vertex]]

    # 2. Give each its exits, with loops from the back. For now `path_start` holds an exit's first arc.
    for vertex in range(vertices):
        free_exit[vertex], first_loop[vertex] = first_exit[vertex], first_exit[vertex + 1]
    for arc in range(len(tails)):
        vertex, head = number[tails[arc]], heads[arc]
        if vertex < 0:
            continue
        while number[head] < 0:
            head = heads[some_arc[head]]
        if number[head] == vertex:
            first_loop[vertex] -= 1
            exit_ = first_loop[vertex]
        else:
            exit_ = free_exit[vertex]
            free_exit[vertex] += 1
        target[exit_], path_start[exit_] = number[head], arc

    # 3. Lay out the forced paths.
    laid = 0
    for exit_ in range(len(target)):
        path_arcs[laid], path_start[exit_] = path_start[exit_], laid
        laid += 1
        while laid < len(path_arcs) and number[heads[path_arcs[laid - 1]]] < 0:
            path_arcs[laid] = some_arc[heads[path_arcs[laid - 1]]]
            laid += 1
    path_start[len(target)] = laid


@routine
def unfold(skeleton: Skeleton, tokens: Ints, tour: Ints) -> None:
    """Write out a cyclic order of the skeleton's exits as arcs of the input, from the opening arc."""
    opening = 0
    while tokens[opening] != skeleton.token[skeleton.opening_exit]:
        opening += 1
    first, last = skeleton.path_start[skeleton.opening_exit], skeleton.path_start[skeleton.opening_exit + 1]
    written = _copy(skeleton.path_arcs, first + skeleton.opening_offset, last, tour, 0)
    written = _copy_paths(skeleton, tokens[opening + 1 :], tour, written)
    written = _copy_paths(skeleton, tokens[:opening], tour, written)
    _copy(skeleton.path_arcs, first, first + len(tour) - written, tour, written)


@inline
def _copy_paths(skeleton: Skeleton, tokens: Ints, tour: Ints, written: int) -> int:
    if len(skeleton.token) == len(skeleton.path_arcs):  # every token is an arc
        return _copy(tokens, wide(0), len(tokens), tour, written)
    path_start, path_arcs = skeleton.path_start, skeleton.path_arcs
    for i in range(len(tokens)):
        if tokens[i] >= 0:
            tour[unsigned(written)] = tokens[i]
            written += 1
        else:
            # Most paths are short, such as the two arcs at the tip of a dead end, and gain nothing from `_copy`.
            arc, stop = path_start[unsigned(~tokens[i])], path_start[unsigned(-tokens[i])]
            while arc < stop:
                tour[unsigned(written)] = path_arcs[unsigned(arc)]
                arc, written = arc + 1, written + 1
    return written


@inline
def _copy(arcs: Ints, start: int, stop: int, tour: Ints, written: int) -> int:
    source, room = arcs[start:stop], tour[written:]
    for i in range(len(source)):
        room[i] = source[i]
    return written + len(source)
