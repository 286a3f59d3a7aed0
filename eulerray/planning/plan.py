"""From a request to a schedule, before anything large is built."""

from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from eulerray.base.errors import TooLargeError
from eulerray.corpus.manifest import GraphSummary, Manifest, Request, Schedule
from eulerray.graph.euler import eulerian
from eulerray.graph.multigraph import Graph
from eulerray.graph.skeleton import skeleton_of
from eulerray.methods import MethodName
from eulerray.methods.protocols import Sampler
from eulerray.planning.costs import Costs
from eulerray.planning.options import Sampling, check_count
from eulerray.shuffles.graphs import start_and_trail


@dataclass(frozen=True)
class Plan:
    graph: Graph
    costs: Costs
    manifest: Manifest

    @property
    def method(self) -> MethodName:
        return cast(MethodName, self.manifest.schedule.method)

    def sampler(self) -> Sampler:
        if cause := self.costs.obstacle(self.method):
            raise TooLargeError(cause)
        return self.costs.method(self.method).sampler(self.manifest.request.seed)

    def with_tours(self, tours: int) -> "Plan":
        manifest = replace(self.manifest, request=replace(self.manifest.request, tours=tours))
        return Plan(self.graph, replace(self.costs, tours=tours), manifest)

    def advice(self) -> str | None:
        return None if self.manifest.request.method == "auto" else self.costs.advice(self.method)


def plan_run(graph: Graph, tours: int, seed: int, sampling: Sampling, earlier: Schedule | None = None) -> Plan:
    """Choices that the request leaves open are taken from the `earlier` run that it continues."""
    check_count("the number of tours", tours, least=0)
    closed = eulerian(graph, *start_and_trail(graph, sampling.start, sampling.trail))
    if earlier and not sampling.tours_per_chain:
        sampling = replace(sampling, tours_per_chain=earlier.tours_per_chain)
    costs, epsilon = Costs(skeleton_of(closed), sampling, int(tours)), float(sampling.epsilon)
    if sampling.method != "auto":
        method = sampling.method
    else:
        method = cast(MethodName, earlier.method) if earlier else costs.best

    start = closed.heads[closed.first_arc] if closed.trail else closed.tails[closed.first_arc]
    manifest = Manifest(
        Request(int(tours), seed, sampling.method, sampling.gadget, epsilon, str(graph.label(start)), closed.trail),
        Schedule(method, costs.tours_per_chain(method), *costs.method(method).steps, costs.method(method).error),
        GraphSummary(graph.fingerprint, graph.num_vertices, graph.num_arcs, int(np.argmax(graph.tails == start))),
    )
    return Plan(graph, costs, manifest)
