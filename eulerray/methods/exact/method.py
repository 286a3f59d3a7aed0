"""What the exact method costs, which only a pilot can tell."""

import math
from dataclasses import dataclass, field

from eulerray.base.rng import Purpose, stream
from eulerray.methods.exact.pilot import wilson_steps
from eulerray.methods.exact.sampler import ExactSampler
from eulerray.methods.protocols import SECOND, Load, Method, Trial, Work
from eulerray.methods.timing import draw_for

_PILOT_SHARE = 20  # of the rival's work, one part in so many
_SHORT_WALK = 32  # steps a vertex


@dataclass(frozen=True)
class Exact(Method):
    _found: dict[str, int | None] = field(default_factory=dict)

    error = 0.0

    def sampler(self, seed: int) -> ExactSampler:
        return ExactSampler(self.skeleton)

    def work(self, load: Load, rival: float) -> Work:
        if rival:
            self._found["steps"] = wilson_steps(self.skeleton, int(min(rival / _PILOT_SHARE, SECOND)) // self._step)
        if not rival or self._steps is None:
            return Work(load.tours * self.dealing, math.inf)
        work = load.tours * (self.dealing + self._steps * self._step)
        return Work(work, work)

    def trial(self, load: Load, work: Work) -> Trial:
        chain = self.sampler(0).chain(stream(0, Purpose.PILOT, 1))
        # Where the walk is short, time goes to memory and not to steps, and only a whole tour tells how much.
        short_walk = self._steps is not None and self._steps <= _SHORT_WALK * self.skeleton.vertices
        elapsed, drawn, tours = draw_for(chain, self.skeleton.arcs, 0.5, load.tours, short_walk)
        if short_walk or drawn >= 4:
            return Trial(elapsed / drawn * load.tours, tours)
        done = chain.steps * self._step + drawn * self.dealing
        return Trial(None if math.isinf(work.most) else elapsed * work.most / done, tours)

    def facts(self) -> dict[str, object]:
        return {"wilson_steps": self._steps}

    def summary(self) -> dict[str, str]:
        steps = "too many" if self._steps is None else f"about {self._steps:,}"
        return {"exact": f"{steps} steps of random walk a tour"}

    @property
    def _steps(self) -> int | None:
        return self._found.get("steps")

    @property
    def _step(self) -> int:
        return 3 if self.skeleton.two_way else 7


METHOD = Exact
