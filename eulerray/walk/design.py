"""The size and the step counts of a walk, which are known before the expansion is built."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from eulerray.graph.skeleton import Skeleton
from eulerray.walk import bounds
from eulerray.walk.butterfly import butterfly, butterfly_size
from eulerray.walk.expansion import Expansion, expand, forced
from eulerray.walk.sampler import WalkSampler


@dataclass(frozen=True)
class WalkDesign:
    skeleton: Skeleton
    gadget: str
    epsilon: float

    @cached_property
    def switches(self) -> int:
        degrees, vertices = np.unique(self.skeleton.degrees, return_counts=True)
        return sum(butterfly_size(d) * v for d, v in zip(degrees.tolist(), vertices.tolist(), strict=True))

    @property
    def burn_in_steps(self) -> int:
        return bounds.burn_in_steps(self.switches, self.epsilon)

    @property
    def thin_steps(self) -> int:
        return bounds.thin_steps(self.switches, self.epsilon)

    def sampler(self, seed: int) -> WalkSampler:
        expansion: Expansion | None = expand(self.skeleton, lambda degree, _: butterfly(degree)[np.newaxis])
        if expansion is None:
            return WalkSampler(self.skeleton, forced(self.skeleton), 0, 0, deals=False)
        return WalkSampler(self.skeleton, expansion, self.burn_in_steps, self.thin_steps, deals=True)
