"""Handing chains to a pool of workers, and again when a worker dies."""

import logging
from collections import Counter, deque
from collections.abc import Iterator
from typing import Protocol

from eulerray.base.errors import RunError
from eulerray.corpus.ledger import Ledger
from eulerray.runners.job import Event, Finished, Lost

ATTEMPTS = 5

log = logging.getLogger(__name__)


class Pool(Protocol):
    """Workers that each run one chain at a time."""

    def make_room(self, waiting: int) -> int:
        """Grow or shrink to suit so many waiting chains, and return the number of idle workers."""

    def submit(self, chain: int) -> None:
        """Give a chain to an idle worker."""

    def poll(self) -> list[Event]:
        """Wait for news, for a fraction of a second at most. A chain's exception is raised here."""


def schedule(pool: Pool, chains: int, in_order: bool = False) -> Iterator[Event]:
    """Run chains 0 to `chains` - 1. Memory follows the number of workers, not of chains.

    A caller that puts results in order sets `in_order`, and then no worker runs far ahead of the slowest.
    """
    finished, losses = Ledger(), Counter[int]()
    again: deque[int] = deque()
    fresh = running = 0
    while len(finished) < chains:
        idle = pool.make_room(len(again) + chains - fresh)
        horizon = min(chains, finished.first_missing + 2 * (running + idle)) if in_order else chains
        for _ in range(idle):
            if again:
                pool.submit(again.popleft())
            elif fresh < horizon:
                pool.submit(fresh)
                fresh += 1
            else:
                break
            running += 1
        for event in pool.poll():
            if isinstance(event, Finished):
                running -= 1
                finished.add(event.chain)
                del losses[event.chain]
            elif isinstance(event, Lost):
                running -= 1
                losses[event.chain] += 1
                if losses[event.chain] >= ATTEMPTS:
                    raise RunError(f"chain {event.chain} lost its worker {ATTEMPTS} times; last, {event.cause}")
                log.warning("chain %d will run again: %s", event.chain, event.cause)
                again.append(event.chain)
            yield event
