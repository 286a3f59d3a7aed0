"""`eulerray sample`."""

import time
from contextlib import closing
from typing import TYPE_CHECKING, Annotated

import typer

from eulerray.base.errors import OptionError
from eulerray.base.text import counted, duration
from eulerray.cli.graph_options import load_graph
from eulerray.cli.groups import with_groups
from eulerray.cli.messages import progress_display, say
from eulerray.cli.printing import Form, print_tours
from eulerray.cli.process import was_interrupted
from eulerray.cli.sampling_options import Seed, placement_options, sampling_options
from eulerray.planning.options import Placement, Sampling

if TYPE_CHECKING:
    from eulerray.graph.multigraph import Graph
    from eulerray.planning.plan import Plan

_TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".fa", ".fasta", ".gz")


@with_groups(sampling=sampling_options, placement=placement_options, graph=load_graph)
def sample(
    *,
    n: Annotated[int | None, typer.Option("-n", help="The number of tours.  [default: the corpus's own, or 1]")] = None,
    output: Annotated[
        str, typer.Option("-o", "--output", metavar="CORPUS", help="A folder or URI to write, resume or extend.")
    ] = "-",
    seed: Seed = None,
    sampling: Sampling,
    placement: Placement,
    form: Form = None,
    graph: "Graph",
) -> None:
    """Draw random Eulerian tours, and print them or write a corpus."""
    from eulerray.base.rng import seed_or_fresh
    from eulerray.planning.plan import plan_run
    from eulerray.runners.drawing import draw_tours
    from eulerray.runners.writing import fill_corpus, plan_corpus
    from eulerray.shuffles.graphs import is_sequence_graph

    began = time.monotonic()
    unit = "shuffle" if is_sequence_graph(graph) else "trail" if sampling.trail else "tour"
    if output == "-":
        plan = plan_run(graph, 1 if n is None else n, seed_or_fresh(seed), sampling)
        _announce(plan, seed, may_switch=True)
        with progress_display(f"{unit}s") as progress, closing(draw_tours(plan, placement, progress)) as batches:
            print_tours(graph, batches, form)
        return

    if form:
        raise OptionError("--print is for printed tours; a corpus holds arc ids, and `eulerray show` prints it")
    corpus = plan_corpus(graph, output, n, seed, sampling)
    if not corpus.root.exists() and corpus.root.path.lower().endswith(_TEXT_SUFFIXES):
        raise OptionError(
            f"-o names a corpus, which is a folder. For a text file, redirect the output: > {corpus.root}"
        )
    manifest = corpus.plan.manifest
    _announce(corpus.plan, seed, may_switch=corpus.is_new)
    try:
        with progress_display(f"{unit}s") as progress:
            drawn = fill_corpus(corpus, placement, progress)
    finally:
        if was_interrupted():
            say("Finished shards are kept. The same command draws the rest.")
    kept = f", of which {manifest.chains - drawn:,} kept from before" if drawn < manifest.chains else ""
    say(
        f"{corpus.root} holds {counted(manifest.request.tours, unit)} of {counted(graph.num_arcs, 'arc')} "
        f"in {counted(manifest.chains, 'shard')}{kept} "
        f"({manifest.schedule.method}, {duration(time.monotonic() - began)})"
    )


def _announce(plan: "Plan", given_seed: int | None, may_switch: bool) -> None:
    if given_seed is None:
        say(f"seed {plan.manifest.request.seed}")
    if may_switch and (advice := plan.advice()):
        say(advice)
