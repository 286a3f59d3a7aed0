"""`eulerray plan`."""

import json
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

import typer

from eulerray.base.text import duration, size
from eulerray.cli.graph_options import load_graph
from eulerray.cli.groups import with_groups
from eulerray.cli.sampling_options import Seed, Workers, sampling_options
from eulerray.methods import NAMES
from eulerray.planning.options import Placement, Sampling

if TYPE_CHECKING:
    from eulerray.graph.multigraph import Graph


@with_groups(sampling=sampling_options, graph=load_graph)
def plan(
    *,
    n: Annotated[int, typer.Option("-n", help="The number of tours.")] = 1,
    seed: Seed = None,
    sampling: Sampling,
    workers: Workers = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the plan as JSON.")] = False,
    graph: "Graph",
) -> None:
    """Show what sampling would take, by each method."""
    import numpy as np

    from eulerray.base.rng import seed_or_fresh
    from eulerray.planning.costs import Costs
    from eulerray.planning.forecast import forecast
    from eulerray.planning.plan import plan_run

    placement = Placement(workers=workers)
    planned = plan_run(graph, n, seed_or_fresh(seed), sampling)
    # What is prepared already would sway `auto`, so it chooses first, among new methods.
    costs, degrees = Costs(planned.costs.skeleton, sampling, n), graph.out_degrees
    best = costs.best
    forecasts, methods = forecast(costs, placement.workers), [costs.method(name) for name in NAMES]
    facts = {
        "vertices": graph.num_vertices,
        "arcs": graph.num_arcs,
        "degrees": {"least": int(degrees.min()), "median": float(np.median(degrees)), "most": int(degrees.max())},
        "tours": n,
        "epsilon": sampling.epsilon,
        "gadget": sampling.gadget,
        **{key: fact for method in methods for key, fact in method.facts().items()},
        "method": planned.method,
        "auto": best,
        "methods": {method: asdict(figures) for method, figures in forecasts.items()},
    }
    summaries = {title: line for method in methods for title, line in method.summary().items()}
    print(json.dumps(facts, indent=2) if as_json else _as_text(facts, summaries))


def _as_text(facts: dict[str, Any], summaries: dict[str, str]) -> str:
    degrees, methods = facts["degrees"], facts["methods"]
    lines = [
        f"graph        {facts['vertices']:,} vertices, {facts['arcs']:,} arcs; "
        f"degrees {degrees['least']:,} to {degrees['most']:,}, median {degrees['median']:g}",
        *(f"{title:<13}{line}" for title, line in summaries.items()),
        "",
        f"{facts['tours']:,} tours".ljust(20) + "".join(f"{method:>16}" for method in methods),
    ]
    rows = [
        ("tours a chain", "tours_per_chain", "{:,}".format),
        ("chains and shards", "chains", "{:,}".format),
        ("workers", "workers", "{:,}".format),
        ("time", "seconds", duration),
        ("time on one core", "core_seconds", duration),
        ("memory", "memory_bytes", size),
        ("disk", "disk_bytes", size),
    ]
    for title, key, spell in rows:
        cells = ("unknown" if figures[key] is None else spell(figures[key]) for figures in methods.values())
        lines.append(title.ljust(20) + "".join(f"{cell:>16}" for cell in cells))
    lines += ["", f"--method auto picks {facts['auto']}."]
    return "\n".join(lines + [figures["obstacle"] for figures in methods.values() if figures["obstacle"]])
