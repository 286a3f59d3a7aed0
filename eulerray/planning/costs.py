"""What each method costs on a graph, from counts alone, so that every machine decides alike.

Work is in nominal nanoseconds: whole numbers that fit one core of a 2 GHz server. Elsewhere only their ratios
mean anything.
"""

import math
from dataclasses import dataclass
from functools import cached_property

from eulerray.graph.skeleton import Skeleton
from eulerray.methods.exact.pilot import wilson_steps
from eulerray.methods.flip_repair.design import WalkDesign
from eulerray.planning.options import Concrete

SECOND = 10**9
PROCESS_BYTES = 200 * 10**6  # an interpreter with Numba and Arrow
WIDE_SPEEDUP = 3  # of a step of flip–repair, on a graph that is not thin

_DEALT_ARC = 30
_STEPS_A_CHAIN = 2**22
_ARCS_A_CHAIN = 2**24
_FEWEST_TOURS_A_WALK = 8  # so that burn-in is less than half of a chain's work
_PILOT_SHARE = 20  # of flip–repair's work, one part in so many
_LONGEST_PILOT = SECOND


@dataclass(frozen=True)
class Costs:
    skeleton: Skeleton
    walk: WalkDesign
    tours: int
    chosen_tours_per_chain: int | None

    def tours_per_chain(self, method: Concrete) -> int:
        """The default ignores the number of tours, so that a larger request begins with those of a smaller."""
        if self.chosen_tours_per_chain:
            return int(self.chosen_tours_per_chain)
        fitting = max(1, _ARCS_A_CHAIN // self.skeleton.arcs)
        if method == "exact":
            return fitting
        return max(_FEWEST_TOURS_A_WALK, min(fitting, _STEPS_A_CHAIN // (self.walk.thin_steps + 1)))

    def chains(self, method: Concrete) -> int:
        return -(-self.tours // self.tours_per_chain(method))

    @property
    def walk_steps(self) -> int:
        chains = self.chains("flip-repair")
        return chains * self.walk.burn_in_steps + (self.tours - chains) * self.walk.thin_steps

    @property
    def walk_step(self) -> int:
        """As on thin graphs, the only ones where the choice of method is close. See `WIDE_SPEEDUP`."""
        return 1300 + 6 * math.isqrt(2 * self.walk.switches)

    @property
    def wilson_step(self) -> int:
        return 3 if self.skeleton.two_way else 7

    @cached_property
    def wilson_steps(self) -> int | None:
        """For one tour. None if a pilot found it slow, but not how slow."""
        budget = min(self.least_work("flip-repair") // _PILOT_SHARE, _LONGEST_PILOT)
        return wilson_steps(self.skeleton, budget // self.wilson_step)

    @property
    def dealing(self) -> int:
        """The work on each tour that both methods share."""
        return _DEALT_ARC * len(self.skeleton.target) + self.skeleton.arcs

    def least_work(self, method: Concrete) -> int:
        """What is known without a pilot."""
        return self.tours * self.dealing + (self.walk_steps * self.walk_step if method == "flip-repair" else 0)

    def work(self, method: Concrete) -> float:
        if method == "flip-repair":
            return self.least_work(method)
        if self.wilson_steps is None:
            return math.inf
        return self.least_work(method) + self.tours * self.wilson_steps * self.wilson_step

    def driver_bytes(self, method: Concrete) -> int:
        """At its peak, which for flip–repair is while it builds the expansion."""
        return PROCESS_BYTES + 64 * self.skeleton.arcs + (56 * self.walk.switches if method == "flip-repair" else 0)

    def worker_bytes(self, method: Concrete) -> int:
        """Beyond the arrays that workers share."""
        return PROCESS_BYTES + 32 * self.skeleton.arcs + (84 * self.walk.switches if method == "flip-repair" else 0)

    def bytes(self, method: Concrete, workers: int) -> int:
        """A single worker runs in the driver's process."""
        return self.driver_bytes(method) + workers * self.worker_bytes(method) - (workers == 1) * PROCESS_BYTES
