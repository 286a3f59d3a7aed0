"""What the exact method costs, which only a pilot can tell."""

from functools import cached_property, partial
from typing import TYPE_CHECKING

from eulerray.base.kernel import kernel
from eulerray.base.rng import Purpose, Rng, stream
from eulerray.graph.skeleton import Skeleton
from eulerray.methods.afresh import timed
from eulerray.methods.exact.sampler import ExactSampler, grow_uniform_tree
from eulerray.methods.pilot import Pilot
from eulerray.methods.protocols import Load, Method, Trial, Work
from eulerray.methods.wilson import Walker

if TYPE_CHECKING:
    from scipy.sparse import csr_array


class Exact(Method):
    error = 0.0

    def sampler(self, seed: int) -> ExactSampler:
        return ExactSampler(self.skeleton)

    def work(self, load: Load, rival: float) -> Work:
        dealing = load.tours * self.dealing
        least, most = self._pilot.work(load.tours, rival if rival > dealing else 0)
        # No commute takes more steps than the exits times the vertices.
        worst = load.tours * len(self.skeleton.target) * (self.skeleton.vertices - 1) * self._pilot.price
        return Work(dealing + least, dealing + min(most, worst))

    def trial(self, load: Load, work: Work) -> Trial:
        return timed(self.sampler(0).chain(stream(0, Purpose.PILOT, 1)), self.skeleton, load.tours, self._pilot)

    def facts(self) -> dict[str, object]:
        return {"wilson_steps": None if self._pilot.steps is None else round(self._pilot.steps)}

    def summary(self) -> dict[str, str]:
        return {"exact": f"{self._pilot} steps of random walk a tour"}

    @cached_property
    def _pilot(self) -> Pilot:
        skeleton = self.skeleton
        return Pilot(partial(_grow, skeleton), skeleton.vertices, self._weights, price=3 if skeleton.two_way else 7)

    def _weights(self) -> "csr_array":
        from eulerray.counting.laplacian import adjacency

        return adjacency(self.skeleton)


@kernel
def _grow(skeleton: Skeleton, walker: Walker, step_limit: int, rng: Rng) -> bool:
    return grow_uniform_tree(skeleton, walker, step_limit, rng)


METHOD = Exact
