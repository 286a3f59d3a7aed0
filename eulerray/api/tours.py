"""`eulerray.sample` and `eulerray.write_corpus`."""

from collections.abc import Hashable
from contextlib import closing

import numpy as np

from eulerray.api.corpus import Corpus
from eulerray.base.arrays import Ints
from eulerray.base.errors import TooLargeError
from eulerray.base.machine import usable_memory
from eulerray.base.rng import seed_or_fresh
from eulerray.base.storage import Place
from eulerray.base.text import size
from eulerray.graph.multigraph import Graph
from eulerray.planning.options import Backend, Gadget, Method, Placement, Sampling
from eulerray.planning.plan import plan_run
from eulerray.runners.driver import OnProgress, draw_tours, fill_corpus, plan_corpus


def sample(
    graph: Graph,
    n: int = 1,
    *,
    seed: int | None = None,
    epsilon: float = 1e-3,
    method: Method = "flip-repair",
    gadget: Gadget = "butterfly",
    tours_per_chain: int | None = None,
    start: Hashable | None = None,
    trail: bool = False,
    backend: Backend | None = None,
    address: str | None = None,
    workers: int | None = None,
    progress: OnProgress | None = None,
) -> Ints:
    """Draw `n` random Eulerian tours, as an int32 array with one row of arc ids for each.

    Args:
        seed: With the graph and the next six options it fixes the tours. By default, a fresh one.
        epsilon: Each tour is within this total variation distance of uniform.
        method: The sampler; see `docs/methods.md`.
        gadget: How flip–repair reduces a vertex to degree two.
        tours_per_chain: The tours of one random stream, which is the unit of parallel work.
        start: The label of the vertex to write each tour from. By default, the tail of arc 0.
        trail: Draw trails: open ones, or on a balanced graph, closed ones from `start`.
        backend: "local", the default, or "ray".
        address: A Ray cluster's head. Without it or `RAY_ADDRESS`, Ray starts embedded.
        workers: The most chains to run at once. By default, one for each CPU.
        progress: Called now and then with the share of the work done and the number of finished tours.
    """
    placement = Placement(backend, address, workers)
    plan = plan_run(graph, n, seed_or_fresh(seed), Sampling(epsilon, method, gadget, tours_per_chain, start, trail))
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


def write_corpus(
    graph: Graph,
    path: Place,
    n: int | None = None,
    *,
    seed: int | None = None,
    epsilon: float = 1e-3,
    method: Method = "flip-repair",
    gadget: Gadget = "butterfly",
    tours_per_chain: int | None = None,
    start: Hashable | None = None,
    trail: bool = False,
    backend: Backend | None = None,
    address: str | None = None,
    workers: int | None = None,
    progress: OnProgress | None = None,
) -> Corpus:
    """Write the tours that `sample` would return to a folder or URI, and open that.

    If it holds a corpus of the same request, only the missing or damaged shards are drawn. `n` and `seed`
    default to the recorded ones, or to 1 and a fresh one. A larger `n` extends the corpus. A smaller one removes
    nothing, but ends an unfinished corpus sooner.
    """
    placement = Placement(backend, address, workers)
    sampling = Sampling(epsilon, method, gadget, tours_per_chain, start, trail)
    fill_corpus(plan_corpus(graph, path, n, seed, sampling), placement, progress)
    return Corpus(path)
