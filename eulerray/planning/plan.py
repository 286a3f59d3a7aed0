"""From a request to a schedule, before anything large is built."""

from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from eulerray.base.arrays import INDEX_LIMIT
from eulerray.base.errors import TooLargeError
from eulerray.base.machine import usable_cpus, usable_memory
from eulerray.base.text import size
from eulerray.corpus.manifest import GraphSummary, Manifest, Request, Schedule
from eulerray.graph.euler import eulerian
from eulerray.graph.multigraph import Graph
from eulerray.graph.skeleton import skeleton_of
from eulerray.methods.exact.sampler import ExactSampler
from eulerray.methods.flip_repair.design import WalkDesign
from eulerray.methods.protocols import Sampler
from eulerray.planning.costs import SECOND, WIDE_SPEEDUP, Costs
from eulerray.planning.options import Concrete, Sampling, check_count
from eulerray.shuffles.graphs import start_and_trail

_LONG_RUN = 10 * SECOND
_WORTH_MENTIONING = 10  # times faster


@dataclass(frozen=True)
class Plan:
    graph: Graph
    costs: Costs
    manifest: Manifest

    @property
    def method(self) -> Concrete:
        return cast(Concrete, self.manifest.schedule.method)

    def sampler(self) -> Sampler:
        if cause := obstacle(self.costs, self.method):
            raise TooLargeError(cause)
        if self.method == "exact":
            return ExactSampler(self.costs.skeleton)
        return self.costs.walk.sampler(self.manifest.request.seed)

    def with_tours(self, tours: int) -> "Plan":
        manifest = replace(self.manifest, request=replace(self.manifest.request, tours=tours))
        return Plan(self.graph, replace(self.costs, tours=tours), manifest)

    def advice(self) -> str | None:
        """A line for a long run that the other method would do much sooner."""
        costs, flip_repair = self.costs, self.costs.work("flip-repair")
        if self.manifest.request.method == "auto":
            return None
        if self.method == "flip-repair":
            if flip_repair > _LONG_RUN and flip_repair >= WIDE_SPEEDUP * _WORTH_MENTIONING * costs.work("exact"):
                return "--method exact would be at least ten times faster on this graph; see `eulerray plan`."
        elif (
            costs.wilson_steps is not None
            and costs.work("exact") >= max(_LONG_RUN, _WORTH_MENTIONING * flip_repair)
            and not obstacle(costs, "flip-repair")
        ):
            return "--method flip-repair would be at least ten times faster on this graph; see `eulerray plan`."
        return None


def plan_run(graph: Graph, tours: int, seed: int, sampling: Sampling, earlier: Schedule | None = None) -> Plan:
    """Choices that the request leaves open are taken from the `earlier` run that it continues."""
    check_count("the number of tours", tours, least=0)
    closed = eulerian(graph, *start_and_trail(graph, sampling.start, sampling.trail))
    skeleton, epsilon = skeleton_of(closed), float(sampling.epsilon)
    tours_per_chain = sampling.tours_per_chain or (earlier.tours_per_chain if earlier else None)
    costs = Costs(skeleton, WalkDesign(skeleton, sampling.gadget, epsilon), int(tours), tours_per_chain)
    if sampling.method != "auto":
        method = sampling.method
    else:
        method = cast(Concrete, earlier.method) if earlier else better_method(costs)

    walk = costs.walk
    steps = (walk.switches, walk.burn_in_steps, walk.thin_steps) if method == "flip-repair" else (0, 0, 0)
    start = closed.heads[closed.first_arc] if closed.trail else closed.tails[closed.first_arc]
    manifest = Manifest(
        Request(int(tours), seed, sampling.method, sampling.gadget, epsilon, str(graph.label(start)), closed.trail),
        Schedule(method, costs.tours_per_chain(method), *steps),
        GraphSummary(graph.fingerprint, graph.num_vertices, graph.num_arcs, int(np.argmax(graph.tails == start))),
    )
    return Plan(graph, costs, manifest)


def better_method(costs: Costs) -> Concrete:
    if _too_many_switches(costs) or costs.work("exact") <= costs.work("flip-repair"):
        return "exact"
    return "flip-repair"


def obstacle(costs: Costs, method: Concrete) -> str | None:
    """Why a method cannot run here, and the way out."""
    if method == "flip-repair" and _too_many_switches(costs):
        cause = f"The expansion would have {2 * costs.walk.switches:,} arcs, and must have fewer than 2^31."
    elif costs.bytes(method, workers=1) > usable_memory():
        needed = size(costs.bytes(method, workers=1))
        cause = f"--method {method} needs {needed} of memory, and this machine allows {size(usable_memory())}."
    else:
        return None
    if method == "exact" or costs.bytes("exact", workers=1) > usable_memory():
        return f"{cause} Use a machine with more memory."
    smaller = ", and --gadget butterfly a smaller one" if costs.walk.gadget == "pointwise" else ""
    return f"{cause} --method exact needs no expansion{smaller}."


def workers_here(costs: Costs, method: Concrete, most: int | None) -> int:
    """As many as there are chains, CPUs and memory for on this machine."""
    room = (usable_memory() - costs.driver_bytes(method)) // costs.worker_bytes(method)
    return max(1, min(most or usable_cpus(), costs.chains(method), room))


def _too_many_switches(costs: Costs) -> bool:
    return 2 * costs.walk.switches > INDEX_LIMIT
