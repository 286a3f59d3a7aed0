"""How far to eliminate. Counts alone decide, and the number of tours has no say, so neither changes the tours."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from eulerray.base.arrays import Floats
from eulerray.base.kernel import kernel
from eulerray.base.rng import Rng
from eulerray.graph.skeleton import Skeleton
from eulerray.methods.elimination.core import Core, by_weight, core_of
from eulerray.methods.elimination.sampler import EliminationSampler
from eulerray.methods.elimination.workshop import Workshop
from eulerray.methods.pilot import Pilot
from eulerray.methods.wilson import Walker, grow_tree

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# Each stage eliminates the vertices whose entries times exits are at most its cap. The first takes the dead ends.
CAPS = [side * side for side in (1, 2, 4, 6, 8, 11, 16, 20, 28, 40, 56, 80, 128)]

_STEP_PRICE = 25
_VISITS_A_LIFT = 5  # putting a vertex back costs as much as so many steps
_PILOT_TREES = 3


def term_budget(exits: int) -> int:
    return max(min(32 * exits, 2**25), min(8 * exits, 2**29), 2**16)


class Prepared(NamedTuple):
    sampler: EliminationSampler
    pilot: Pilot  # of the core


class Preparation:
    """It goes a piece at a time, so that `auto` can give up on it."""

    def __init__(self, skeleton: Skeleton) -> None:
        self.terms, self.core_size = 0, skeleton.vertices
        self._pieces = self._prepare(skeleton)
        self._result: Prepared | None = None

    @property
    def is_done(self) -> bool:
        return self._result is not None

    def advance(self) -> None:
        next(self._pieces, None)

    def result(self) -> Prepared:
        for _ in self._pieces:
            pass
        assert self._result
        return self._result

    def _prepare(self, skeleton: Skeleton) -> Iterator[None]:
        workshop = Workshop(skeleton)
        for _ in deepen(workshop, len(skeleton.target)):
            self.terms, self.core_size = workshop.terms, workshop.core_size
            yield
        sampler, weights = workshop.finish()
        self._result = Prepared(sampler, pilot_of(sampler.core, weights))


def deepen(workshop: Workshop, exits: int) -> Iterator[None]:
    """Eliminate until a random walk on the core is cheap, or the budget is spent."""
    # A modest budget brings the walk down to a small part of a tour's cost. Only a slow walk is worth more memory.
    modest, piloted = min(7 * exits // 2, term_budget(exits)), 0
    for cap in CAPS:
        is_swept = False
        while not is_swept and workshop.terms < term_budget(exits):
            was_modest = workshop.terms < modest
            limit = modest if was_modest else term_budget(exits)
            is_swept = workshop.eliminate(cap, min(limit, workshop.terms + exits))
            yield
            is_modest = workshop.terms < modest
            if cap > 1 and (is_swept or is_modest != was_modest) and workshop.core_size != piloted:
                piloted = workshop.core_size
                bearable = max(exits / 6 if is_modest else 2 * exits, _VISITS_A_LIFT * piloted)
                if pilot_of(*core_of(workshop.network, ascending=False)).grows_within(_PILOT_TREES, bearable):
                    return


def pilot_of(core: Core, weights: Floats) -> Pilot:
    def matrix() -> "csr_array":
        from scipy.sparse import csr_array

        return csr_array((weights, core.target, core.first_exit), shape=(len(core.vertex),) * 2, copy=True)

    return Pilot(partial(_grow, core), len(core.vertex), matrix, _STEP_PRICE)


@kernel
def _grow(core: Core, walker: Walker, step_limit: int, rng: Rng) -> bool:
    return grow_tree(core, by_weight, walker, step_limit, rng)
