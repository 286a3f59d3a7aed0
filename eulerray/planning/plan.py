"""From a request to a schedule, before anything large is built."""

from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from eulerray.base.arguments import check_count
from eulerray.base.errors import TooLargeError
from eulerray.base.version import __version__
from eulerray.corpus.manifest import Author, GraphSummary, Manifest, Request, Schedule, Sizing
from eulerray.graph.euler import eulerian
from eulerray.graph.multigraph import Graph
from eulerray.graph.skeleton import skeleton_of
from eulerray.methods import MethodName
from eulerray.methods.protocols import Sampler
from eulerray.planning.costs import Costs
from eulerray.planning.options import Sampling
from eulerray.planning.sharding import WORTH_RESIZING, default_tours_per_chain
from eulerray.shuffles.graphs import start_and_trail


@dataclass(frozen=True)
class Plan:
    graph: Graph
    costs: Costs
    manifest: Manifest

    @property
    def method(self) -> MethodName:
        return cast(MethodName, self.manifest.schedule.method)

    @property
    def author(self) -> Author:
        """This release's sampler, which may not be the one that began the corpus."""
        method = self.costs.method(self.method)
        return Author(__version__, self.method, *method.steps, float(method.error))

    def sampler(self) -> Sampler:
        if cause := self.costs.obstacle(self.method):
            raise TooLargeError(cause)
        return self.costs.method(self.method).sampler(self.manifest.seed_of(self.manifest.number_of(self.author)))

    def with_chains_of(self, tours: int) -> "Plan":
        """For a run that stores nothing. If the method draws afresh, the tours are the same."""
        manifest = replace(self.manifest, schedule=replace(self.manifest.schedule, tours_per_chain=tours))
        return Plan(self.graph, self._costs(manifest), manifest)

    def continuing(self, earlier: Manifest, tours: int) -> "Plan":
        """Bring a corpus of this request to so many tours. Its chains keep their lengths; new ones may be longer."""
        manifest = replace(earlier.with_tours(tours), complete=False)
        usual, latest = default_tours_per_chain(self.costs.method(self.method), tours), manifest.sizings[-1]
        chosen = earlier.request.tours_per_chain or self.manifest.request.tours_per_chain
        if not chosen and self.costs.method(self.method).afresh and usual >= WORTH_RESIZING * latest.tours_per_chain:
            chain = max(earlier.chains, latest.chain + 1)
            resized = *manifest.resized, Sizing(chain, earlier.first_tour(chain), usual)
            manifest = replace(manifest, resized=resized).with_tours(tours)
        return Plan(self.graph, self._costs(manifest), manifest)

    def advice(self) -> str | None:
        return None if self.manifest.request.method == "auto" else self.costs.advice(self.method)

    def _costs(self, manifest: Manifest) -> Costs:
        mean = -(-manifest.request.tours // manifest.chains) if manifest.resized else manifest.schedule.tours_per_chain
        sampling = replace(self.costs.sampling, tours_per_chain=mean)
        return replace(self.costs, sampling=sampling, tours=manifest.request.tours)


def plan_run(graph: Graph, tours: int, seed: int, sampling: Sampling, auto: MethodName | None = None) -> Plan:
    """`auto` is the method that "auto" stands for, if that has been settled."""
    check_count("n", tours, least=0)
    closed = eulerian(graph, *start_and_trail(graph, sampling.start, sampling.trail))
    costs, epsilon = Costs(skeleton_of(closed), sampling, int(tours)), float(sampling.epsilon)
    name = (auto or costs.best) if sampling.method == "auto" else sampling.method
    method, chosen = costs.method(name), sampling.tours_per_chain and int(sampling.tours_per_chain)

    start = closed.heads[closed.first_arc] if closed.trail else closed.tails[closed.first_arc]
    label = str(graph.label(start))
    manifest = Manifest(
        Request(int(tours), seed, sampling.method, sampling.gadget, epsilon, label, bool(closed.trail), chosen),
        Schedule(name, costs.tours_per_chain(name), *method.steps, float(method.error)),
        GraphSummary(graph.fingerprint, graph.num_vertices, graph.num_arcs, int(np.argmax(graph.tails == start))),
        software_version=__version__,
    )
    return Plan(graph, costs, manifest)
