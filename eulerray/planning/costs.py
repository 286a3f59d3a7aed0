"""The methods side by side for one request: their work, their memory, and what stands in their way."""

import math
from dataclasses import dataclass, field
from functools import cached_property

from eulerray.base.machine import usable_cpus, usable_memory
from eulerray.base.text import option, size
from eulerray.graph.skeleton import Skeleton
from eulerray.methods import NAMES, MethodName, method_named
from eulerray.methods.protocols import SECOND, Load, Method, Work
from eulerray.planning.options import Sampling
from eulerray.planning.sharding import default_tours_per_chain

PROCESS_BYTES = 200 * 10**6  # an interpreter with Numba and Arrow

_RISE = 1.5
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
    def best(self) -> MethodName:
        """What `auto` comes to. This machine's memory has no say, or the tours would depend on it.

        Each method tries to get under a bar, which rises until one has. So no pilot costs much beside the winner.
        """
        work = {name: self.known_work(name) for name in reversed(NAMES) if not self.method(name).obstacle}
        bar, lowest = min(each.least for each in work.values()), math.inf
        while True:
            for name in list(work):
                work[name] = self.method(name).work(self.load(name), min(bar, lowest))
                if self.method(name).obstacle:
                    del work[name]
                lowest = min(each.most for each in work.values())
            if bar >= lowest:
                return min(work, key=lambda name: work[name].most)
            bar = _RISE * bar + 1

    def advice(self, name: MethodName) -> str | None:
        """A line for a long run that another method would do much sooner."""
        method, load = self.method(name), self.load(name)
        if self.known_work(name).most <= _LONG_RUN or method.work(load, _LONG_RUN).most <= _LONG_RUN:
            return None
        worthwhile = _WORTH_MENTIONING * self.known_work(self.best).most
        if self.best == name or self._cause(self.best) or method.work(load, 4 * worthwhile).least < worthwhile:
            return None
        return f"{option('method', self.best)} would be at least ten times faster on this graph; see `eulerray plan`."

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
        other = min((n for n in NAMES if not self._cause(n)), key=lambda n: self.bytes(n, workers=1), default=None)
        way_out = f"{option('method', other)} can run here." if other else "Use a machine with more memory."
        return " ".join(filter(None, [cause, way_out, self.method(name).lighter_options]))

    def _cause(self, name: MethodName) -> str | None:
        if (needed := self.bytes(name, workers=1)) <= usable_memory():
            return self.method(name).obstacle
        lack = f"needs {size(needed)} of memory, and this machine allows {size(usable_memory())}."
        return self.method(name).obstacle or f"{option('method', name)} {lack}"
