"""The calls whose tours come back to the caller."""

from collections.abc import Generator
from contextlib import closing
from typing import Unpack

from eulerray.api.keywords import Keywords, checked, with_keywords
from eulerray.base.arrays import Ints, ints
from eulerray.base.machine import room_for
from eulerray.base.rng import seed_or_fresh
from eulerray.graph.multigraph import Graph
from eulerray.planning.plan import plan_run
from eulerray.runners.drawing import draw_tours, map_drawn
from eulerray.runners.mapping import Rows, Statistic, checked_function


@with_keywords
def sample(graph: Graph, n: int = 1, **keywords: Unpack[Keywords]) -> Ints:
    """Draw `n` random Eulerian tours, as an int32 array with one row of arc ids for each."""
    seed, sampling, placement, progress = checked(keywords)
    plan = plan_run(graph, n, seed_or_fresh(seed), sampling)
    advice = "`iter_tours` yields them in batches, `map_tours` keeps a result of each, and `write_corpus` stores them"
    with room_for(4 * int(n) * graph.num_arcs, f"{int(n):,} tours", advice):
        tours, filled = ints(int(n), graph.num_arcs), 0
    with closing(draw_tours(plan, placement, progress)) as batches:
        for batch in batches:
            tours[filled : filled + len(batch)] = batch
            filled += len(batch)
    return tours


@with_keywords
def iter_tours(graph: Graph, n: int = 1, **keywords: Unpack[Keywords]) -> Generator[Ints, None, None]:
    """Yield the tours that `sample` would return, in order, in batches of about 8 MB at most, or of one tour.

    Memory does not grow with `n`. The workers wait for a slow loop, and stop when the iterator is closed or dropped.
    """
    seed, sampling, placement, progress = checked(keywords)
    return draw_tours(plan_run(graph, n, seed_or_fresh(seed), sampling), placement, progress)


@with_keywords
def map_tours(function: Statistic, graph: Graph, n: int = 1, **keywords: Unpack[Keywords]) -> Rows:
    """Return `function(sample(graph, n, ...))` without holding the tours: workers call it on each batch.

    The function takes an int32 array with a tour in each row, and returns an array with a row for each tour, which
    must depend on that tour alone. It may be a lambda or a closure. An exception in it is raised here, with its
    traceback. A run that is quick to draw stays in this process, so give `workers` if the function is slow.
    """
    seed, sampling, placement, progress = checked(keywords)
    return map_drawn(checked_function(function), plan_run(graph, n, seed_or_fresh(seed), sampling), placement, progress)
