"""Running chains on Ray actors, as many as the cluster has room for from moment to moment."""

import logging
import secrets
import time
from collections.abc import Container, Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any

import ray
from ray.exceptions import RayActorError, RayError, RayTaskError
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from eulerray.base.errors import OptionError, RunError
from eulerray.base.text import size
from eulerray.base.version import __version__
from eulerray.base.waiting import waiting_for
from eulerray.corpus.layout import STAGING
from eulerray.runners.job import Event, Finished, Job, Lost
from eulerray.runners.ray import actor as ray_actor
from eulerray.runners.ray.session import ray_session
from eulerray.runners.scheduler import ATTEMPTS

_POLL_SECONDS = 0.1
_RECOUNT_SECONDS = 2
_PATIENCE_SECONDS = 10  # with no actor at work, before we say so
_REPORTS_A_SECOND = 100  # from all actors together, at most

log = logging.getLogger(__name__)
ray.cloudpickle.register_pickle_by_value(ray_actor)  # type: ignore[no-untyped-call]


class RayPool:
    def __init__(self, job: Job, memory: int, most: int | None, terms: tuple[Any, ...]) -> None:
        self._job, self._memory, self._most, self._terms = ray.put(job), memory, most, terms
        # No restarts or retries: Ray would replay a call on a blank actor. The scheduler reissues chains.
        self._runner: Any = ray.remote(num_cpus=1, memory=memory)(ray_actor.ChainRunner)
        self._starting: dict[Any, tuple[Any, int]] = {}  # from its pending call to each actor and its round
        self._busy: dict[Any, tuple[Any, int]] = {}  # from its next event to each actor and its chain
        self._idle: list[Any] = []
        self._cpus, self._recount_at = 0, 0.0
        # The actors that are asked for after a failure are a new round. A lost node fails one round, however large.
        self._round = self._last_good_round = 0
        self._has_news = False
        self._stalled_since: float | None = time.monotonic()

    def make_room(self, waiting: int) -> int:
        while self._starting and len(self._starting) + len(self._idle) > waiting:
            ray.kill(self._starting.popitem()[1][0])
        while len(self._idle) > waiting:
            ray.kill(self._idle.pop())
        if time.monotonic() >= self._recount_at:
            self._cpus = int(ray.cluster_resources().get("CPU", 0))
            self._recount_at = time.monotonic() + _RECOUNT_SECONDS
        # Actors that find no room wait, where the autoscaler sees them, and start on the nodes that join.
        alive = len(self._busy) + len(self._idle)
        wanted = min(self._most or 2 * max(self._cpus, alive, 1), len(self._busy) + waiting)
        for _ in range(wanted - alive - len(self._starting)):
            self._enlist(self._runner.remote())
        return len(self._idle)

    def submit(self, chain: int) -> None:
        actor = self._idle.pop()
        report_every = max(0.25, len(self._busy) / _REPORTS_A_SECOND)
        self._busy[actor.begin.remote(chain, report_every)] = actor, chain

    def poll(self, held: Container[int] = ()) -> list[Event]:
        self._mention_stall()
        calls = [*(call for call, (_, chain) in self._busy.items() if chain not in held), *self._starting]
        with self._saying_why():
            if not ray.wait(calls, timeout=_POLL_SECONDS)[0]:
                return []
        events = []
        for ready in ray.wait(calls, num_returns=len(calls), timeout=0)[0]:
            if ready in self._starting:
                self._welcome(ready)
            else:
                events.append(self._receive(ready))
        if any(isinstance(event, Lost) for event in events):
            # Idle actors may have died with the same node, and would each cost the chain one of its attempts.
            while self._idle:
                self._enlist(self._idle.pop())
        return events

    def close(self) -> None:
        for actor in [*self._idle, *(actor for actor, _ in [*self._starting.values(), *self._busy.values()])]:
            ray.kill(actor)

    def _enlist(self, actor: Any) -> None:
        self._starting[actor.enlist.remote([self._job], *self._terms)] = actor, self._round

    def _welcome(self, call: Any) -> None:
        actor, round_ = self._starting.pop(call)
        try:
            refusal = ray.get(call)
        except RayError as error:
            ray.kill(actor)
            self._round = max(self._round, round_ + 1)
            is_hopeless = self._round - self._last_good_round >= ATTEMPTS and not (self._busy or self._idle)
            if is_hopeless or isinstance(error, RayTaskError):
                raise RunError(f"Ray actors fail to start: {error}") from None
            return
        self._idle.append(actor)
        self._last_good_round = self._round
        if refusal:
            raise OptionError(refusal)

    def _receive(self, call: Any) -> Event:
        actor, chain = self._busy[call]
        try:
            event: Event = ray.get(call)
        except RayTaskError as error:
            raise error.cause from None
        except RayError as error:  # a dead actor or node, a lost object, or a kill for want of memory
            cause = "its actor died" if isinstance(error, RayActorError) else str(error).splitlines()[0]
            event = Lost(chain, cause)
        del self._busy[call]
        self._has_news = True
        if isinstance(event, Lost):
            ray.kill(actor)
        elif isinstance(event, Finished):
            self._idle.append(actor)
        else:
            self._busy[actor.advance.remote()] = actor, chain
        return event

    def _saying_why(self) -> AbstractContextManager[None]:
        if not self._busy:
            return waiting_for("workers to start" if self._cpus else "a node to join the cluster")
        return nullcontext() if self._has_news else waiting_for("workers to get their kernels ready")

    def _mention_stall(self) -> None:
        if self._busy:
            self._stalled_since = time.monotonic()
        elif self._stalled_since and time.monotonic() - self._stalled_since > _PATIENCE_SECONDS:
            log.warning("waiting for the cluster: a worker needs 1 CPU and %s of memory", size(self._memory))
            self._stalled_since = None


@contextmanager
def ray_pool(job: Job, memory: int, address: str | None, workers: int | None, cpus: int) -> Iterator[RayPool]:
    """Actors of `memory` bytes each: `workers` at most, or on an embedded Ray, `cpus`."""
    with ray_session(address, cpus, job.warm_up) as embedded, _marker(job) as marker:
        terms = __version__, marker, str(Path.home()) if embedded else None
        if embedded:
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
        with waiting_for("the nodes to answer"), suppress(RayError):  # a node that has just left is no reason to stop
            refusal = ray.get(answer)
        if refusal:
            raise OptionError(refusal)
