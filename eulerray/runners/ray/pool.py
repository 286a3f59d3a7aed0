"""Running chains on Ray actors, as many as the cluster has room for from moment to moment."""

import logging
import secrets
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import ray
from ray.exceptions import RayActorError, RayError, RayTaskError
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from eulerray.base.errors import OptionError, RunError
from eulerray.base.text import size
from eulerray.base.version import __version__
from eulerray.corpus.layout import STAGING
from eulerray.runners.job import Event, Finished, Job, Lost
from eulerray.runners.ray import actor as ray_actor
from eulerray.runners.ray.session import ray_session
from eulerray.runners.scheduler import ATTEMPTS

_POLL_SECONDS = 0.1
_PATIENCE_SECONDS = 10  # with no actor at work, before we say so
_REPORTS_A_SECOND = 100  # from all actors together, at most

log = logging.getLogger(__name__)
ray.cloudpickle.register_pickle_by_value(ray_actor)  # type: ignore[no-untyped-call]


class RayPool:
    def __init__(self, job: Job, memory: int, most: int | None, terms: tuple[Any, ...]) -> None:
        self._job, self._memory, self._most, self._terms = ray.put(job), memory, most, terms
        # No restarts or retries: Ray would replay a call on a blank actor. The scheduler reissues chains.
        self._runner: Any = ray.remote(num_cpus=1, memory=memory)(ray_actor.ChainRunner)
        self._starting: dict[Any, Any] = {}  # from its pending call to each actor
        self._busy: dict[Any, tuple[Any, int]] = {}  # from its stream of events to each actor and its chain
        self._idle: list[Any] = []
        self._cpus = int(ray.cluster_resources().get("CPU", 0))
        self._failed_starts = 0
        self._stalled_since: float | None = time.monotonic()

    def make_room(self, waiting: int) -> int:
        while self._starting and len(self._starting) + len(self._idle) > waiting:
            ray.kill(self._starting.popitem()[1])
        while len(self._idle) > waiting:
            ray.kill(self._idle.pop())
        # Actors that find no room wait, where the autoscaler sees them, and start on the nodes that join.
        alive = len(self._busy) + len(self._idle)
        wanted = min(self._most or 2 * max(self._cpus, alive, 1), len(self._busy) + waiting)
        for _ in range(wanted - alive - len(self._starting)):
            actor = self._runner.remote()
            self._starting[actor.enlist.remote([self._job], *self._terms)] = actor
        return len(self._idle)

    def submit(self, chain: int) -> None:
        actor = self._idle.pop()
        report_every = max(0.25, len(self._busy) / _REPORTS_A_SECOND)
        self._busy[actor.run.remote(chain, report_every)] = actor, chain

    def poll(self) -> list[Event]:
        self._mention_stall()
        awaited = [*self._busy, *self._starting]
        if not ray.wait(awaited, timeout=_POLL_SECONDS)[0]:
            return []
        events = []
        for ready in ray.wait(awaited, num_returns=len(awaited), timeout=0)[0]:
            if ready in self._starting:
                self._welcome(ready)
            else:
                events.append(self._receive(ready))
        return events

    def close(self) -> None:
        for actor in [*self._starting.values(), *self._idle, *(actor for actor, _ in self._busy.values())]:
            ray.kill(actor)

    def _welcome(self, call: Any) -> None:
        actor = self._starting.pop(call)
        try:
            refusal = ray.get(call)
        except RayError as error:
            ray.kill(actor)
            self._failed_starts += 1
            # One lost node can take many starting actors with it.
            if isinstance(error, RayTaskError) or self._failed_starts > ATTEMPTS * max(self._cpus, 1):
                raise RunError(f"Ray actors fail to start: {error}") from None
            return
        self._idle.append(actor)
        self._failed_starts = 0
        if refusal:
            raise OptionError(refusal)

    def _receive(self, events: Any) -> Event:
        actor, chain = self._busy[events]
        try:
            event: Event = ray.get(next(events))
        except RayTaskError as error:
            raise error.cause from None
        except RayError as error:  # a dead actor or node, a lost object, or a kill for want of memory
            del self._busy[events]
            ray.kill(actor)
            cause = "its actor died" if isinstance(error, RayActorError) else str(error).splitlines()[0]
            return Lost(chain, cause)
        if isinstance(event, Finished):
            del self._busy[events]
            self._idle.append(actor)
        return event

    def _mention_stall(self) -> None:
        if self._busy:
            self._stalled_since = time.monotonic()
        elif self._stalled_since and time.monotonic() - self._stalled_since > _PATIENCE_SECONDS:
            log.warning("waiting for the cluster: a worker needs 1 CPU and %s of memory", size(self._memory))
            self._stalled_since = None


@contextmanager
def ray_pool(job: Job, memory: int, address: str | None, workers: int | None, cpus: int) -> Iterator[RayPool]:
    """Actors of `memory` bytes each: `workers` at most, or on an embedded Ray, `cpus`."""
    with ray_session(address, cpus) as embedded, _marker(job) as marker:
        terms = __version__, marker, str(Path.home()) if embedded else None
        if embedded:
            job.warm_up()
            memory = min(memory, int(ray.cluster_resources()["memory"]))  # no larger node will ever join
        else:
            _canvass_nodes(terms)
        with closing(RayPool(job, memory, cpus if embedded else workers, terms)) as pool:
            yield pool


@contextmanager
def _marker(job: Job) -> Iterator[tuple[Any, str] | None]:
    """A new file in the output folder, for workers to look for."""
    if job.root is None:
        yield None
        return
    marker = job.root / STAGING / f"{secrets.token_hex(8)}.marker"
    marker.create().close()
    yield marker.filesystem, marker.path


def _canvass_nodes(terms: tuple[Any, ...]) -> None:
    """Ask every node before any of them samples. Each actor is asked again, for the nodes that join."""
    ask: Any = ray.remote(num_cpus=0, max_retries=0)(ray_actor.objection)
    nodes = [node["NodeID"] for node in ray.nodes() if node["Alive"] and node["Resources"].get("CPU")]  # type: ignore[no-untyped-call]
    answers = [ask.options(scheduling_strategy=NodeAffinitySchedulingStrategy(n, False)).remote(*terms) for n in nodes]
    for answer in answers:
        refusal = None
        with suppress(RayError):  # a node that has just left is no reason to stop
            refusal = ray.get(answer)
        if refusal:
            raise OptionError(refusal)
