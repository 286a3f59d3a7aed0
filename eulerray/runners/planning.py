"""From a request to a schedule, before anything large is built."""

from dataclasses import dataclass

import numpy as np

from eulerray.chains import Sampler
from eulerray.corpus.manifest import GraphSummary, Manifest, Request, Schedule
from eulerray.exact.sampler import ExactSampler
from eulerray.graph.euler import eulerian
from eulerray.graph.multigraph import Graph
from eulerray.graph.skeleton import Skeleton, skeleton_of
from eulerray.runners.options import Sampling, check_count
from eulerray.walk.design import WalkDesign

_STEPS_A_CHAIN = 2**22
_ARCS_A_CHAIN = 2**24
_FEWEST_TOURS_A_CHAIN = 8  # so that burn-in is less than half of the work


@dataclass(frozen=True)
class Plan:
    graph: Graph
    skeleton: Skeleton
    manifest: Manifest

    def sampler(self) -> Sampler:
        request = self.manifest.request
        if self.manifest.schedule.method == "exact":
            return ExactSampler(self.skeleton)
        return WalkDesign(self.skeleton, request.gadget, request.epsilon).sampler(request.seed)


def plan_run(graph: Graph, tours: int, seed: int, sampling: Sampling, earlier: Schedule | None = None) -> Plan:
    """Choices that the request leaves open are taken from the `earlier` run that it continues."""
    check_count("the number of tours", tours, least=0)
    closed = eulerian(graph, sampling.start, sampling.trail)
    skeleton = skeleton_of(closed)
    walk = WalkDesign(skeleton, sampling.gadget, sampling.epsilon)
    # The default ignores the number of tours, so that a larger request begins with the tours of a smaller.
    default = max(_FEWEST_TOURS_A_CHAIN, min(_STEPS_A_CHAIN // (walk.thin_steps + 1), _ARCS_A_CHAIN // graph.num_arcs))
    tours_per_chain = int(sampling.tours_per_chain or (earlier.tours_per_chain if earlier else default))

    start = closed.heads[closed.first_arc] if closed.trail else closed.tails[closed.first_arc]
    epsilon, label = float(sampling.epsilon), str(graph.label(start))
    manifest = Manifest(
        Request(int(tours), seed, sampling.method, sampling.gadget, epsilon, label, closed.trail),
        Schedule(sampling.method, tours_per_chain, walk.switches, walk.burn_in_steps, walk.thin_steps),
        GraphSummary(graph.fingerprint, graph.num_vertices, graph.num_arcs, int(np.argmax(graph.tails == start))),
    )
    return Plan(graph, skeleton, manifest)
