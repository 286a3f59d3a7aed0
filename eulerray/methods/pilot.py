"""How many steps Wilson's algorithm takes on a graph, found out at no more cost than the answer is worth.

A pilot has a stream of its own, the same for every seed, and nothing that it draws becomes a tour.
"""

import math
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from eulerray.base.arrays import ints
from eulerray.base.rng import Purpose, Rng, stream
from eulerray.methods.protocols import SECOND, Work
from eulerray.methods.wilson import Walker, new_walker

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_QUICK = 32  # steps a vertex, below which trees differ little in their steps
_SHARE = 0.1  # of the rival's work, which even an unpromising walk may have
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
        self._explore(max(trees, 1), rival / self.price)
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

    def _explore(self, trees: int, rival_steps: float) -> None:
        most = _SMALL + _QUICK * self._vertices
        hopeless = 3 * rival_steps / trees * (self._trees + 1)
        limit = min(_SHARE * rival_steps, hopeless, most)
        wanted = min(_MOST_TREES, 1 + trees // 20) if rival_steps < math.inf else _MOST_TREES
        while self._trees < wanted and self._walk_until(min(limit, _SMALL) if self._trees else limit):
            pass
        # A first tree that looks like winning may go past the share.
        while not self._trees and self._walked < most and 1.5 * trees * self._projected < rival_steps:
            self._walk_until(min(most, 1.25 * self._walked + 1000))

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

    @property
    def _projected(self) -> float:
        """The first tree's steps, were every vertex visited as often as those seen so far. It tends to be low."""
        return max(1, self._walked / max(1, int(np.count_nonzero(self._walker.last_exit)))) * self._vertices

    @cached_property
    def _solved(self) -> float | None:
        from eulerray.counting.hitting import mean_wilson_steps  # SciPy is slow to import

        return mean_wilson_steps(self._weights())
