"""The methods side by side for one request: their work, their memory, and what stands in their way."""

import math
from dataclasses import dataclass, field
from functools import cached_property

from eulerray.base.machine import usable_cpus, usable_memory
from eulerray.base.text import size
from eulerray.graph.skeleton import Skeleton
from eulerray.methods import NAMES, MethodName, method_named
from eulerray.methods.protocols import SECOND, Load, Method, Work
from eulerray.planning.options import Sampling
from eulerray.planning.sharding import default_tours_per_chain

PROCESS_BYTES = 200 * 10**6  # an interpreter with Numba and Arrow

_LONG_RUN = 10 * SECOND
_WORTH_MENTIONING = 10  # times faster


@dataclass(frozen=True)
class Costs:
    skeleton: Skeleton
    sampling: Sampling
    tours: int
    _methods: dict[MethodName, Method] = field(default_factory=dict)

    def method(self, name: MethodName) -> Method:
        if name not in self._methods:
            self._methods[name] = method_named(name)(self.skeleton, float(self.sampling.epsilon), self.sampling.gadget)
        return self._methods[name]

    def tours_per_chain(self, name: MethodName) -> int:
        return int(self.sampling.tours_per_chain or default_tours_per_chain(self.method(name), self.tours))

    def load(self, name: MethodName) -> Load:
        return Load(self.tours, -(-self.tours // self.tours_per_chain(name)))

    def known_work(self, name: MethodName) -> Work:
        """Without any pilot."""
        return self.method(name).work(self.load(name), rival=0)

    @cached_property
    def work(self) -> dict[MethodName, Work]:
        """With pilots."""
        work, rival = {}, math.inf
        for name in NAMES:
            work[name] = self.method(name).work(self.load(name), max(rival, 1))
            if not self.method(name).obstacle:
                rival = min(rival, work[name].most)
        return work

    @property
    def best(self) -> MethodName:
        """What `auto` comes to. This machine's memory has no say, or the tours would depend on it."""
        return min(reversed(NAMES), key=lambda name: (bool(self.method(name).obstacle), self.work[name].most))

    def advice(self, name: MethodName) -> str | None:
        """A line for a long run that another method would do much sooner."""
        if self.known_work(name).most <= _LONG_RUN:
            return None
        own, best = self.work[name], self.work[self.best]
        if own.most <= _LONG_RUN or own.least < _WORTH_MENTIONING * best.most or self._cause(self.best):
            return None
        return f"--method {self.best} would be at least ten times faster on this graph; see `eulerray plan`."

    def worker_bytes(self, name: MethodName) -> int:
        return PROCESS_BYTES + self.method(name).worker_bytes

    def bytes(self, name: MethodName, workers: int) -> int:
        """A single worker runs in the driver's process."""
        return self.method(name).driver_bytes + workers * self.worker_bytes(name) + (workers != 1) * PROCESS_BYTES

    def workers_here(self, name: MethodName, most: int | None) -> int:
        """As many as there are chains, CPUs and memory for on this machine."""
        room = (usable_memory() - self.bytes(name, workers=0)) // self.worker_bytes(name)
        return max(1, min(most or usable_cpus(), self.load(name).chains, room))

    def obstacle(self, name: MethodName) -> str | None:
        """Why a method cannot run here, and the way out."""
        if not (cause := self._cause(name)):
            return None
        other = next((other for other in reversed(NAMES) if not self._cause(other)), None)
        way_out = f"--method {other} can run here." if other else "Use a machine with more memory."
        return " ".join(filter(None, [cause, way_out, self.method(name).lighter_options]))

    def _cause(self, name: MethodName) -> str | None:
        if (needed := self.bytes(name, workers=1)) <= usable_memory():
            return self.method(name).obstacle
        lack = f"--method {name} needs {size(needed)} of memory, and this machine allows {size(usable_memory())}."
        return self.method(name).obstacle or lack
