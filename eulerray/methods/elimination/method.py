"""What the elimination method costs, which shows as the work goes on."""

import math
from functools import cached_property

from eulerray.base.errors import OptionError
from eulerray.base.machine import usable_memory
from eulerray.base.rng import Purpose, stream
from eulerray.base.text import counted, option
from eulerray.methods.afresh import timed
from eulerray.methods.elimination.depth import Preparation, term_budget
from eulerray.methods.elimination.sampler import EliminationSampler
from eulerray.methods.protocols import SECOND, Load, Method, Trial, Work

_MOST_EXITS = 2**28  # codes and rows are 32-bit
_MARGIN = 0.8  # it prepares for a pilot only while it may yet come to this share of its rival

# The work of preparing, and of a tour.
_PREPARED_EXIT, _PREPARED_TERM = 220, 110
_LIFTED_VERTEX, _LIFTED_TERM = 10, 2.5


class Elimination(Method):
    def sampler(self, seed: int) -> EliminationSampler:
        sampler = self._preparation.result().sampler
        if self.obstacle:  # which shows only now
            raise OptionError(f"{self.obstacle} {option('method', 'exact')} has none.")
        return sampler

    @property
    def error(self) -> float:
        if not self._preparation.is_done and (self.obstacle or self.driver_bytes > usable_memory()):
            return 1.0  # it will be refused, and must not begin
        return self._preparation.result().sampler.error

    def work(self, load: Load, rival: float) -> Work:
        preparation = self._preparation
        while not preparation.is_done:
            least = self._preparing + load.tours * self._tour
            if least >= _MARGIN * rival or self.obstacle:
                return Work(least, math.inf)
            preparation.advance()
        # What has been prepared is no longer a cost.
        least, most = preparation.result().pilot.work(load.tours, rival)
        return Work(least + load.tours * self._tour, most + load.tours * self._tour)

    def trial(self, load: Load, work: Work) -> Trial:
        sampler, pilot = self._preparation.result()
        seconds, tours = timed(sampler.chain(stream(0, Purpose.PILOT, 1)), self.skeleton, load.tours, pilot)
        return Trial(None if seconds is None else seconds + self._preparing / SECOND, tours)

    def facts(self) -> dict[str, object]:
        if not self._preparation.is_done:
            return {"core_vertices": None, "rounding_error": None}
        return {"core_vertices": self._preparation.core_size, "rounding_error": self.error}

    def summary(self) -> dict[str, str]:
        if not self._preparation.is_done:
            return {}
        core = counted(self._preparation.core_size, "vertex", "vertices")
        walk = f"{self._preparation.result().pilot} steps on a core of {core}"
        return {"elimination": f"{walk}; rounding error at most {self.error:.2g}"}

    @property
    def driver_bytes(self) -> int:
        exits, preparation = len(self.skeleton.target), self._preparation
        terms = preparation.terms if preparation.is_done else min(term_budget(exits), 4 * exits)
        return super().driver_bytes + 110 * exits + 30 * terms

    @property
    def obstacle(self) -> str | None:
        if len(self.skeleton.target) > _MOST_EXITS:
            return "Elimination takes 2^28 arcs at most, forced ones aside."
        if self._preparation.is_done and self.error > self.epsilon:
            return f"Elimination's rounding error may reach {self.error:.2g} here, above epsilon {self.epsilon:g}."
        return None

    @cached_property
    def _preparation(self) -> Preparation:
        return Preparation(self.skeleton)

    @property
    def _preparing(self) -> float:
        terms = max(self._preparation.terms, self.skeleton.vertices)
        return _PREPARED_EXIT * len(self.skeleton.target) + _PREPARED_TERM * terms

    @property
    def _tour(self) -> float:
        """Beside the walk on the core. Until the depth is settled, it is the least that a tour can come to."""
        return self.dealing + _LIFTED_VERTEX * self.skeleton.vertices + _LIFTED_TERM * self._preparation.terms


METHOD = Elimination
