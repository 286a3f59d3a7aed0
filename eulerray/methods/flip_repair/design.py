"""The size and the step counts of a walk, which are known before the expansion is built."""

import logging
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from eulerray.base.arrays import Ints, read_only
from eulerray.graph.skeleton import Skeleton
from eulerray.methods.flip_repair import bounds
from eulerray.methods.flip_repair.blocks import Blocks, blocks_of, tails_of, whole
from eulerray.methods.flip_repair.butterfly import butterfly, butterfly_size
from eulerray.methods.flip_repair.expansion import expand, forced
from eulerray.methods.flip_repair.pointwise import pointwise, pointwise_size
from eulerray.methods.flip_repair.sampler import Course, WalkSampler

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class WalkDesign:
    skeleton: Skeleton
    gadget: str
    epsilon: float

    @cached_property
    def switches(self) -> int:
        return sum(size * blocks for size, blocks in self.sizes.items())

    @cached_property
    def whole_switches(self) -> int:
        """If the graph were one block, which takes no search to say. Its blocks have at most twice as many."""
        vertices = np.bincount(self.skeleton.degrees)
        return sum(self._gadget_size(degree) * int(vertices[degree]) for degree in np.flatnonzero(vertices).tolist())

    @cached_property
    def sizes(self) -> dict[int, int]:
        """How many blocks have each number of switches, but 0."""
        blocks = self._blocks()
        degrees, kinds = np.unique(blocks.degrees, return_inverse=True)
        by_vertex = np.array([self._gadget_size(degree) for degree in degrees.tolist()], float)[kinds]
        sizes, counts = np.unique(np.bincount(blocks.block, by_vertex), return_counts=True)
        return {int(size): count for size, count in zip(sizes.tolist(), counts.tolist(), strict=True) if size}

    @property
    def is_sized(self) -> bool:
        """Whether the blocks have been searched for, so that `sizes` costs nothing."""
        return "sizes" in vars(self)

    def steps(self, size: int) -> tuple[int, int]:
        """Of a block with so many switches: before the first tour, and between tours."""
        epsilon = bounds.epsilon_of_part(self._walk_epsilon, size / self.switches)
        return bounds.burn_in_steps(size, epsilon), bounds.thin_steps(size, epsilon)

    @cached_property
    def burn_in_steps(self) -> int:
        return sum(self.steps(size)[0] * blocks for size, blocks in self.sizes.items())

    @cached_property
    def thin_steps(self) -> int:
        return sum(self.steps(size)[1] * blocks for size, blocks in self.sizes.items())

    def sampler(self, seed: int) -> WalkSampler:
        blocks = self._blocks()
        expansion = expand(blocks, lambda degree, vertices: self._networks(degree, vertices, seed))
        if expansion is None:
            log.warning("the gadgets' expansion is not connected, so every tour is the same one. Try another seed.")
        if expansion is None or (self._pointwise and not self.switches):
            expansion, steps = forced(self.skeleton), np.zeros((1, 2), np.int64)
        else:
            sizes, kinds = np.unique(np.diff(expansion.start) // 2, return_inverse=True)
            steps = np.array([self.steps(size) for size in sizes.tolist()], np.int64).reshape(-1, 2)[kinds]
        # Where a block leaves a vertex one exit, that is its last. The walk names the others.
        last_exit = np.append(blocks.label, np.int32(0))[blocks.first_exit[: self.skeleton.vertices]]
        tails = tails_of(self.skeleton.first_exit)
        course = Course(expansion, read_only(steps), read_only(tails), read_only(last_exit), deals=not self._pointwise)
        return WalkSampler(self.skeleton, course)

    def _blocks(self) -> Blocks:
        """The pointwise gadget deals no exits, so it needs a tour of the whole."""
        return whole(self.skeleton) if self._pointwise else blocks_of(self.skeleton)

    @property
    def _pointwise(self) -> bool:
        return self.gadget == "pointwise"

    @property
    def _walk_epsilon(self) -> float:
        """The pointwise networks take half of the error. The butterfly has none."""
        return max(self.epsilon / 2, math.ulp(0)) if self._pointwise else self.epsilon

    def _gadget_size(self, degree: int) -> int:
        if self._pointwise:
            return pointwise_size(degree, len(self.skeleton.path_arcs), self.epsilon)
        return butterfly_size(degree)

    def _networks(self, degree: int, vertices: int, seed: int) -> Ints:
        if self._pointwise:
            return pointwise(degree, vertices, self._gadget_size(degree), seed)
        return butterfly(degree)[np.newaxis]
