"""`eulerray plan`."""

import json
from dataclasses import asdict, replace
from typing import TYPE_CHECKING, Annotated, Any

import typer

from eulerray.base.text import duration, size
from eulerray.cli.graph_options import load_graph
from eulerray.cli.groups import with_groups
from eulerray.cli.sampling_options import Seed, Workers, sampling_options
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
    from eulerray.planning.forecast import forecast
    from eulerray.planning.plan import better_method, plan_run

    placement = Placement(workers=workers)
    planned = plan_run(graph, n, seed_or_fresh(seed), sampling)
    costs, degrees = planned.costs, graph.out_degrees
    facts = {
        "vertices": graph.num_vertices,
        "arcs": graph.num_arcs,
        "degrees": {"least": int(degrees.min()), "median": float(np.median(degrees)), "most": int(degrees.max())},
        "tours": n,
        "epsilon": sampling.epsilon,
        "gadget": sampling.gadget,
        "switches": costs.walk.switches,
        "switches_by_gadget": {g: replace(costs.walk, gadget=g).switches for g in ("butterfly", "pointwise")},
        "burn_in_steps": costs.walk.burn_in_steps,
        "thin_steps": costs.walk.thin_steps,
        "wilson_steps": costs.wilson_steps,
        "method": planned.method,
        "auto": better_method(costs),
        "methods": {method: asdict(figures) for method, figures in forecast(costs, placement.workers).items()},
    }
    print(json.dumps(facts, indent=2) if as_json else _as_text(facts))


def _as_text(facts: dict[str, Any]) -> str:
    degrees, switches, methods = facts["degrees"], facts["switches_by_gadget"], facts["methods"]
    wilson = "too many" if facts["wilson_steps"] is None else f"about {facts['wilson_steps']:,}"
    lines = [
        f"graph        {facts['vertices']:,} vertices, {facts['arcs']:,} arcs; "
        f"degrees {degrees['least']:,} to {degrees['most']:,}, median {degrees['median']:g}",
        f"expansion    {switches['butterfly']:,} switches by butterfly gadgets, {switches['pointwise']:,} by pointwise",
        f"flip-repair  {facts['burn_in_steps']:,} steps of burn-in, then {facts['thin_steps']:,} a tour "
        f"({facts['gadget']}, epsilon {facts['epsilon']:g})",
        f"exact        {wilson} steps of random walk a tour",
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
