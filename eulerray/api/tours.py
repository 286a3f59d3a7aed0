"""The calls whose tours come back to the caller."""

from contextlib import closing
from typing import Unpack

import numpy as np

from eulerray.api.keywords import Keywords, checked, with_keywords
from eulerray.base.arrays import Ints
from eulerray.base.errors import TooLargeError
from eulerray.base.machine import usable_memory
from eulerray.base.rng import seed_or_fresh
from eulerray.base.text import size
from eulerray.graph.multigraph import Graph
from eulerray.planning.plan import plan_run
from eulerray.runners.drawing import draw_tours


@with_keywords
def sample(graph: Graph, n: int = 1, **keywords: Unpack[Keywords]) -> Ints:
    """Draw `n` random Eulerian tours, as an int32 array with one row of arc ids for each."""
    seed, sampling, placement, progress = checked(keywords)
    plan = plan_run(graph, n, seed_or_fresh(seed), sampling)
    needed = 4 * int(n) * graph.num_arcs
    if needed > usable_memory():
        raise TooLargeError(
            f"{n:,} tours take {size(needed)}, and this machine has {size(usable_memory())} of memory. "
            "`write_corpus` streams them to disk."
        )
    tours, filled = np.empty((n, graph.num_arcs), np.int32), 0
    with closing(draw_tours(plan, placement, progress)) as batches:
        for batch in batches:
            tours[filled : filled + len(batch)] = batch
            filled += len(batch)
    return tours
