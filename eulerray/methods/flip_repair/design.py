"""The size and the step counts of a walk, which are known before the expansion is built."""

import logging
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from eulerray.base.arrays import Ints
from eulerray.graph.skeleton import Skeleton
from eulerray.methods.flip_repair import bounds
from eulerray.methods.flip_repair.butterfly import butterfly, butterfly_size
from eulerray.methods.flip_repair.expansion import expand, forced
from eulerray.methods.flip_repair.pointwise import pointwise, pointwise_size
from eulerray.methods.flip_repair.sampler import WalkSampler

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class WalkDesign:
    skeleton: Skeleton
    gadget: str
    epsilon: float

    @cached_property
    def switches(self) -> int:
        degrees, vertices = np.unique(self.skeleton.degrees, return_counts=True)
        return sum(self._gadget_size(d) * v for d, v in zip(degrees.tolist(), vertices.tolist(), strict=True))

    @property
    def burn_in_steps(self) -> int:
        return bounds.burn_in_steps(self.switches, self._walk_epsilon)

    @property
    def thin_steps(self) -> int:
        return bounds.thin_steps(self.switches, self._walk_epsilon)

    def sampler(self, seed: int) -> WalkSampler:
        expansion = expand(self.skeleton, lambda degree, vertices: self._networks(degree, vertices, seed))
        if expansion is not None:
            return WalkSampler(self.skeleton, expansion, self.burn_in_steps, self.thin_steps, deals=not self._pointwise)
        if self.switches:  # without any, the graph is a cycle and has one tour
            log.warning("the gadgets' expansion is not connected, so every tour is the same one. Try another seed.")
        return WalkSampler(self.skeleton, forced(self.skeleton), 0, 0, deals=False)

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
