"""What a sampling method offers to the code that runs it."""

from typing import Protocol

from eulerray.base.arrays import Ints
from eulerray.base.rng import Rng


class Chain(Protocol):
    """One random stream of tours. How the calls divide the work never changes the tours."""

    def draw(self, tours: Ints) -> int:
        """Work for a fraction of a second. Return how many leading rows of `tours` that filled."""

    @property
    def effort(self) -> float:
        """The work done so far, in the unit of `Sampler.effort`."""


class Sampler(Protocol):
    """A graph made ready for one method: read-only, built once, and shared by all chains."""

    @property
    def arcs(self) -> int:
        """The length of a tour."""

    def chain(self, rng: Rng) -> Chain: ...

    def effort(self, tours: int) -> float:
        """The work of a chain of so many tours, where each further tour counts as one."""
