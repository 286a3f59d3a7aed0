"""Chains of a method that draws each tour afresh: a tree from the stream of the tour's number, and then a deal."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from eulerray.base.arrays import Ints
from eulerray.base.kernel import inline
from eulerray.base.rng import Rng, branch
from eulerray.graph.skeleton import Skeleton
from eulerray.methods.pilot import Pilot
from eulerray.methods.protocols import Trial
from eulerray.methods.timing import draw_for
from eulerray.methods.wilson import Walker, is_between_trees

STEPS_A_CALL = 2**21

_STEPS_TO_HALFWAY = 2**30


class Streams(NamedTuple):
    key: Rng
    first: int  # the number of the tour in the first row
    rng: Rng  # that of the tour in hand


@inline
def turn_to(streams: Streams, row: int, walker: Walker) -> None:
    """Begin the stream of a row's tour, unless the walker is in the middle of that tree."""
    if is_between_trees(walker):
        branch(streams.key, streams.first + row, streams.rng)
        walker.state.steps += -walker.state.steps & 63  # so that no coins are left over


class FreshChain:
    def __init__(self, fill: Callable[[Streams, Ints], int], walker: Walker, key: Rng, first: int) -> None:
        self._fill, self._walker, self._streams = fill, walker, Streams(key, int(first), np.empty_like(key))
        self._tours = self._steps_at_last_tour = 0

    def draw(self, tours: Ints) -> int:
        drawn = self._fill(self._streams._replace(first=self._streams.first + self._tours), tours)
        if drawn:
            self._tours, self._steps_at_last_tour = self._tours + drawn, self.steps
        return drawn

    @property
    def steps(self) -> int:
        return int(self._walker.state.steps)

    @property
    def effort(self) -> float:
        # Nobody knows when a random walk will arrive, so its share nears one without getting there.
        steps = self.steps - self._steps_at_last_tour
        return self._tours + steps / (steps + _STEPS_TO_HALFWAY)


def timed(chain: FreshChain, skeleton: Skeleton, tours: int, pilot: Pilot) -> Trial:
    """A trial. One tour tells little if the walk is slow, and then its steps are timed and scaled up."""
    # Where the walk is short, time goes to memory and not to steps, and only a whole tour tells how much.
    elapsed, drawn, some = draw_for(chain, skeleton.arcs, 0.5, tours, least_tours=pilot.is_quick)
    if pilot.is_quick:
        return Trial(elapsed / drawn * tours, some)
    return Trial(None if pilot.steps is None else elapsed / chain.steps * pilot.steps * tours, some)
