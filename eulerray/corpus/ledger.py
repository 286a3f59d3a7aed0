"""Sets of chains, kept as ranges: their size follows the gaps, not the length of the run."""

from collections.abc import Iterable, Iterator

from sortedcontainers import SortedDict


class Ledger:
    def __init__(self, chains: Iterable[int] = ()) -> None:
        self._stop_by_start = SortedDict()
        self._size = 0
        for chain in chains:
            self.add(chain)

    def add(self, chain: int) -> None:
        if chain in self:
            return
        start = self._start_of(chain - 1)
        stop = self._stop_by_start.pop(chain + 1, chain + 1)
        self._stop_by_start[chain if start is None else start] = stop
        self._size += 1

    def ranges(self) -> Iterator[range]:
        return (range(start, stop) for start, stop in self._stop_by_start.items())

    def gaps(self, chains: int) -> Iterator[range]:
        """The ranges below `chains` that are not in the ledger."""
        start = 0
        for finished in [*self.ranges(), range(chains, chains)]:
            if gap := range(start, min(finished.start, chains)):
                yield gap
            start = finished.stop

    def __contains__(self, chain: int) -> bool:
        return self._start_of(chain) is not None

    def __len__(self) -> int:
        return self._size

    def _start_of(self, chain: int) -> int | None:
        start = next(self._stop_by_start.irange(maximum=chain, reverse=True), None)
        return start if start is not None and chain < self._stop_by_start[start] else None
