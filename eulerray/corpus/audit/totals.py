"""The driver's part of the audit: adding up the tallies, in the order of the tours."""

import numpy as np

from eulerray.base.arrays import Longs, Record, record
from eulerray.base.kernel import kernel, wide
from eulerray.corpus.audit.tally import Counts, Tally, Watch, Words

MAX_REMEMBERED = 2**18  # tours


class Totals:
    def __init__(self, watch: Watch, expected: int) -> None:
        self.tours, self.counts = 0, Counts.zero(watch)
        self.repeats = record(of_previous=0, of_any=0, room=min(expected, MAX_REMEMBERED))
        self._last_exits = np.full(watch.counted, -1)
        slots = 1 << (2 * int(self.repeats.room)).bit_length()
        self._remembered, self._draws = np.zeros((slots, 2), np.uint64), np.zeros(slots, np.int64)
        self._previous = np.ones(2, np.uint64)

    def add(self, tally: Tally) -> None:
        for total, part in zip(self.counts, tally.counts, strict=True):
            total += part
        self.counts.agreements[self.tours % 2] += tally.edges[0] == self._last_exits
        self._last_exits = tally.edges[1].copy()
        _remember(np.array(tally.digests), self._previous, self._remembered, self._draws, self.repeats)
        self.tours += len(tally.digests)

    @property
    def frequencies(self) -> Longs:
        """How often each remembered tour came, the commonest first."""
        return np.sort(self._draws[self._draws > 0])[::-1]


@kernel
def _remember(digests: Words, previous: Words, remembered: Words, draws: Longs, repeats: Record) -> None:
    """Look each digest up in a hash table, which takes new ones while it has room."""
    for row in range(len(digests)):
        one, other = digests[row, 0], digests[row, 1]
        repeats.of_previous += one == previous[0] and other == previous[1]
        previous[0], previous[1] = one, other
        slot = wide(one >> np.uint64(32)) & (len(draws) - 1)
        while draws[slot] and (remembered[slot, 0] != one or remembered[slot, 1] != other):
            slot = (slot + 1) & (len(draws) - 1)
        if draws[slot]:
            draws[slot] += 1
            repeats.of_any += 1
        elif repeats.room:
            remembered[slot, 0], remembered[slot, 1], draws[slot] = one, other, 1
            repeats.room -= 1
