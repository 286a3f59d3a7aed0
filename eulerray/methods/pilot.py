"""How many steps Wilson's algorithm takes on a graph, found out at no more cost than the answer is worth.

A pilot has a stream of its own, the same for every seed, and nothing that it draws becomes a tour.
"""

import math
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

from eulerray.base.arrays import ints
from eulerray.base.rng import Purpose, Rng, stream
from eulerray.methods.protocols import SECOND, Work
from eulerray.methods.wilson import Walker, new_walker

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_QUICK = 32  # steps a vertex, below which trees differ little in their steps
_SHARE = 0.3  # of the rival's work
_SMALL = 2**23  # steps that take a moment
_MOST_TREES, _ENOUGH_TREES = 64, 16
_WORTH_SOLVING = 4 * SECOND


class Pilot:
    def __init__(
        self, grow: Callable[[Walker, int, Rng], bool], vertices: int, weights: Callable[[], "csr_array"], price: int
    ) -> None:
        """`price` is the work of a step."""
        self._grow, self._vertices, self._weights, self.price = grow, vertices, weights, price
        self._walker, self._rng = new_walker(ints(vertices)), stream(0, Purpose.PILOT)
        self._trees = 0
        self.steps: float | None = None  # the mean for a tree, once it is known

    def grows_within(self, trees: int, steps_a_tree: float) -> bool:
        """Whether so many trees come at that pace."""
        while self._trees < trees:
            if not self._walk_until((self._trees + 1) * steps_a_tree):
                return False
        return True

    def work(self, trees: int, rival: float) -> Work:
        """For so many trees. It stops once they are seen to cost far more than `rival`."""
        hopeless = 3 * rival / max(trees, 1) * (self._trees + 1)
        limit = min(min(_SHARE * rival, hopeless) / self.price, _SMALL + _QUICK * self._vertices)
        wanted = min(_MOST_TREES, 1 + trees // 20) if rival < math.inf else _MOST_TREES
        while self._trees < wanted and self._walk_until(min(limit, _SMALL) if self._trees else limit):
            pass
        least = max(self._vertices - 1, self._walked / (self._trees + 1) / 2)
        is_rough = self._trees < _ENOUGH_TREES and self._walked > max(_SMALL - 1, _QUICK * self._vertices * self._trees)
        if is_rough and rival >= max(_WORTH_SOLVING, trees * least * self.price):
            self.steps = self._solved or self.steps
        if self.steps is None:
            return Work(trees * least * self.price, math.inf)
        return Work(trees * self.steps * self.price, trees * self.steps * self.price)

    @property
    def is_quick(self) -> bool:
        return self.steps is not None and self.steps <= _QUICK * self._vertices

    def __str__(self) -> str:
        return "too many" if self.steps is None else f"about {self.steps:,.0f}"

    def _walk_until(self, limit: float) -> bool:
        """Return whether a tree was finished."""
        while self._walked < limit:
            if self._grow(self._walker, math.ceil(min(limit, self._walked + _SMALL)), self._rng):
                self._trees += 1
                self.steps = self._walked / self._trees
                return True
        return False

    @property
    def _walked(self) -> int:
        return int(self._walker.state.steps)

    @cached_property
    def _solved(self) -> float | None:
        from eulerray.counting.hitting import mean_wilson_steps  # SciPy is slow to import

        return mean_wilson_steps(self._weights())
