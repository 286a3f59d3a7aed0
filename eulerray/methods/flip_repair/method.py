"""What flip–repair costs, which is known beforehand."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any, get_args

import numpy as np

from eulerray.base.arrays import INDEX_LIMIT, Ints, ints
from eulerray.base.machine import usable_memory
from eulerray.base.rng import Purpose, stream
from eulerray.base.text import option
from eulerray.methods import Gadget
from eulerray.methods.flip_repair.bounds import burn_in_steps, thin_steps
from eulerray.methods.flip_repair.design import WalkDesign
from eulerray.methods.flip_repair.sampler import WalkChain, WalkSampler
from eulerray.methods.protocols import SECOND, Load, Method, Trial, Work
from eulerray.methods.timing import draw_for

_THIN_SLOWDOWN = 2  # of a step, against one on an expander
_SEARCHED_EXIT = 300  # the work of finding the blocks
_SHARE = 0.15  # of the rival's work, which that may take
_STEPS_A_CHAIN = 2**22
_FEWEST_TOURS = 8  # of a chain, so that burn-in is less than half of its work
_LARGEST_TRIAL = 2**21  # switches; a larger expansion takes too long to build


def _step_work(switches: int | Ints) -> Any:
    """Of a step in a block of so many switches, if it is an expander."""
    return 500 + 1.6 * np.sqrt(2.0 * switches)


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
        searching, whole = len(self.skeleton.target) * _SEARCHED_EXIT, 2 * self.design.whole_switches
        fixed = load.tours * self.dealing + searching
        if _SHARE * rival < searching and not self.design.is_sized and self.gadget == "butterfly":
            steps = load.chains * burn_in_steps(whole, self.epsilon) + load.tours * thin_steps(whole, self.epsilon)
            return Work(fixed, fixed + _THIN_SLOWDOWN * steps * _step_work(whole))
        walking = self._walking(load)
        return Work(fixed + walking, fixed + _THIN_SLOWDOWN * walking)

    def trial(self, load: Load, work: Work) -> Trial:
        arcs = self.skeleton.arcs
        if self.design.switches > _LARGEST_TRIAL or self.driver_bytes > usable_memory():
            return Trial(math.sqrt(work.least * work.most) / SECOND, ints(0, arcs))
        sampler = self.sampler(seed=0)
        chain = sampler.chain(stream(0, Purpose.PILOT, 2))
        chain.draw(ints(1, arcs))  # move away from the start
        before = self._done(sampler, chain)
        elapsed, _, tours = draw_for(chain, arcs, 0.5, INDEX_LIMIT)
        total = self._walking(load) + load.tours * self.dealing
        return Trial(total * elapsed / (self._done(sampler, chain) - before), tours[: load.tours])

    def _walking(self, load: Load) -> float:
        tours = np.array([load.chains, load.tours - load.chains], float)
        by_size = self.design.sizes.items()
        return sum(blocks * _step_work(size) * float(tours @ self.design.steps(size)) for size, blocks in by_size)

    def _done(self, sampler: WalkSampler, chain: WalkChain) -> float:
        """A chain's work so far. Its blocks may differ in size, so not all steps count alike."""
        tours, steps = chain.tours, sampler.course.steps[:, min(chain.tours, 1)]
        begun = chain.steps - (sampler.burn_in_steps + (tours - 1) * sampler.thin_steps if tours else 0)
        taken = (begun - np.cumsum(steps) + steps).clip(0, steps)
        partly = taken @ _step_work(np.diff(sampler.course.expansion.start) // 2)
        return self._walking(Load(tours, min(tours, 1))) + tours * self.dealing + float(partly)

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
        steps = thin_steps(self.design.whole_switches, self.epsilon)
        return max(_FEWEST_TOURS, min(super().tours_per_chain, _STEPS_A_CHAIN // (steps + 1)))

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
        if 4 * self.design.whole_switches <= INDEX_LIMIT:
            return None
        arcs = 2 * self.design.switches
        return f"The expansion would have {arcs:,} arcs, and must have fewer than 2^31." if arcs > INDEX_LIMIT else None

    @property
    def lighter_options(self) -> str | None:
        return f"{option('gadget', 'butterfly')} makes a smaller expansion." if self.gadget == "pointwise" else None

    @cached_property
    def _switches_by_gadget(self) -> dict[str, int]:
        return {gadget: replace(self.design, gadget=gadget).switches for gadget in get_args(Gadget)}


METHOD = FlipRepair
