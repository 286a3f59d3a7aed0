"""What flip–repair costs, which is known beforehand."""

import math
from dataclasses import replace
from functools import cached_property
from typing import get_args

from eulerray.base.arrays import INDEX_LIMIT, ints
from eulerray.base.machine import usable_memory
from eulerray.base.rng import Purpose, stream
from eulerray.methods import Gadget
from eulerray.methods.flip_repair.design import WalkDesign
from eulerray.methods.flip_repair.sampler import WalkSampler
from eulerray.methods.protocols import SECOND, Load, Method, Trial, Work
from eulerray.methods.timing import draw_for

_WIDE_SPEEDUP = 3  # of a step, on a graph that is not thin
_STEPS_A_CHAIN = 2**22
_FEWEST_TOURS = 8  # of a chain, so that burn-in is less than half of its work
_LARGEST_TRIAL = 2**21  # switches; a larger expansion takes too long to build


class FlipRepair(Method):
    afresh = False

    @cached_property
    def design(self) -> WalkDesign:
        return WalkDesign(self.skeleton, self.gadget, self.epsilon)

    def sampler(self, seed: int) -> WalkSampler:
        return self.design.sampler(seed)

    @property
    def error(self) -> float:
        return self.epsilon

    def work(self, load: Load, rival: float) -> Work:
        switches, burn_in, thin = self.steps
        walking = (load.chains * burn_in + (load.tours - load.chains) * thin) * (1300 + 6 * math.isqrt(2 * switches))
        return Work(load.tours * self.dealing + walking // _WIDE_SPEEDUP, load.tours * self.dealing + walking)

    def trial(self, load: Load, work: Work) -> Trial:
        arcs = self.skeleton.arcs
        if self.design.switches > _LARGEST_TRIAL or self.driver_bytes > usable_memory():
            return Trial(math.sqrt(work.least * work.most) / SECOND, ints(0, arcs))
        sampler = self.sampler(seed=0)
        chain = sampler.chain(stream(0, Purpose.PILOT, 2))
        chain.draw(ints(1, arcs))  # move away from the start
        effort = chain.effort
        elapsed, _, tours = draw_for(chain, arcs, 0.5, INDEX_LIMIT)
        total = load.chains * sampler.effort(1) + load.tours - load.chains
        return Trial(total * elapsed / (chain.effort - effort), tours[: load.tours])

    def facts(self) -> dict[str, object]:
        switches, burn_in, thin = self.steps
        by_gadget = self._switches_by_gadget
        return {"switches": switches, "switches_by_gadget": by_gadget, "burn_in_steps": burn_in, "thin_steps": thin}

    def summary(self) -> dict[str, str]:
        _, burn_in, thin = self.steps
        sizes = "{butterfly:,} switches by butterfly gadgets, {pointwise:,} by pointwise"
        options = f"{self.gadget}, epsilon {self.epsilon:g}"
        return {
            "expansion": sizes.format_map(self._switches_by_gadget),
            "flip-repair": f"{burn_in:,} steps of burn-in, then {thin:,} a tour ({options})",
        }

    @property
    def tours_per_chain(self) -> int:
        return max(_FEWEST_TOURS, min(super().tours_per_chain, _STEPS_A_CHAIN // (self.design.thin_steps + 1)))

    @property
    def steps(self) -> tuple[int, int, int]:
        return self.design.switches, self.design.burn_in_steps, self.design.thin_steps

    @property
    def driver_bytes(self) -> int:
        return super().driver_bytes + 56 * self.design.switches

    @property
    def worker_bytes(self) -> int:
        return super().worker_bytes + 84 * self.design.switches

    @property
    def obstacle(self) -> str | None:
        arcs = 2 * self.design.switches
        return f"The expansion would have {arcs:,} arcs, and must have fewer than 2^31." if arcs > INDEX_LIMIT else None

    @property
    def lighter_options(self) -> str | None:
        return "--gadget butterfly makes a smaller expansion." if self.gadget == "pointwise" else None

    @cached_property
    def _switches_by_gadget(self) -> dict[str, int]:
        return {gadget: replace(self.design, gadget=gadget).switches for gadget in get_args(Gadget)}


METHOD = FlipRepair
