"""Handing chains to a pool of workers, and again when a worker dies."""

import itertools
import logging
from collections import Counter, OrderedDict, deque
from collections.abc import Container, Iterator, Sequence
from typing import Protocol

from eulerray.base.errors import RunError
from eulerray.runners.job import Event, Finished, Lost, Yielded

ATTEMPTS = 5
MOST_AHEAD = 8  # values that a chain may yield before its turn, after which its worker waits

log = logging.getLogger(__name__)


class Pool(Protocol):
    """Workers that each run one chain at a time. One whose events are not read soon stands still."""

    def make_room(self, waiting: int) -> int:
        """Grow or shrink to suit so many waiting chains, and return the number of idle workers."""

    def submit(self, chain: int) -> None:
        """Give a chain to an idle worker."""

    def poll(self, held: Container[int] = ()) -> list[Event]:
        """Wait for news, for a fraction of a second at most, but not of `held` chains. Exceptions are raised here."""


class _Backlog:
    """What the chains that have begun have yielded before their turn."""

    def __init__(self) -> None:
        self.chains = OrderedDict[int, deque[Yielded | Finished]]()
        self.held: set[int] = set()

    def add(self, event: Yielded | Finished) -> Iterator[Event]:
        """The events whose turn comes with this one."""
        self.chains[event.chain].append(event)
        if len(self.chains[event.chain]) > MOST_AHEAD:
            self.held.add(event.chain)
        while self.chains and (events := next(iter(self.chains.values()))):
            due = events.popleft()
            self.held.discard(due.chain)
            if isinstance(due, Finished):
                del self.chains[due.chain]
            yield due


def schedule(pool: Pool, chains: int | Sequence[range], in_order: bool = False) -> Iterator[Event]:
    """Run so many chains, or those in some ranges. Memory follows the number of workers, not of chains.

    A chain that runs again does not repeat what it has yielded. With `in_order`, values and endings come in the
    order of the chains, and no worker runs far ahead of the slowest.
    """
    runs = [range(chains)] if isinstance(chains, int) else chains
    fresh, waiting, running = itertools.chain.from_iterable(runs), sum(map(len, runs)), 0
    again, backlog = deque[int](), _Backlog()
    losses, reached = Counter[int](), Counter[int]()
    while waiting or running:
        idle = pool.make_room(waiting)
        for _ in range(min(idle, waiting)):
            if not again and len(backlog.chains) >= 2 * (running + idle):
                break
            chain = again.popleft() if again else next(fresh)
            if in_order:
                backlog.chains.setdefault(chain, deque())
            pool.submit(chain)
            waiting, idle, running = waiting - 1, idle - 1, running + 1
        # While a lost chain lacks a worker nobody is held, or all of them might be waiting for it.
        for event in pool.poll(() if again else backlog.held):
            match event:
                case Yielded(chain, tours):
                    if tours.stop <= reached[chain]:
                        continue
                    reached[chain] = tours.stop
                case Finished(chain):
                    running -= 1
                    del losses[chain], reached[chain]
                case Lost(chain, cause):
                    waiting, running = waiting + 1, running - 1
                    losses[chain] += 1
                    if losses[chain] >= ATTEMPTS:
                        raise RunError(f"chain {chain} lost its worker {ATTEMPTS} times; last, {cause}")
                    log.warning("chain %d will run again: %s", chain, cause)
                    again.append(chain)
            yield from backlog.add(event) if in_order and isinstance(event, Yielded | Finished) else [event]
