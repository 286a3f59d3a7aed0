"""`eulerray.Corpus`."""

from numbers import Integral
from typing import Any

from eulerray.base.arrays import Ints
from eulerray.base.errors import CorpusError, OptionError
from eulerray.corpus.reader import Reader
from eulerray.corpus.shards import ShardError
from eulerray.planning.options import Backend, OnProgress, Placement, check_progress
from eulerray.runners.mapping import Rows, Statistic, checked_function
from eulerray.runners.reading import map_stored
from eulerray.shuffles.graphs import spell


class Corpus(Reader):
    """The tours stored at a path or URI, as a read-only sequence of int32 arrays of arc ids.

    An unfinished corpus opens only with `partial=True`, and then holds the tours of its whole shards.
    """

    def vertices(self, index: int) -> list[Any]:
        """The labels along one tour."""
        return self.graph.vertices(self._tour(index))

    def sequence(self, index: int) -> str:
        """One shuffle, in a corpus that was made from a sequence."""
        return spell(self.graph, [self._tour(index)])[0]

    def map(
        self,
        function: Statistic,
        *,
        workers: int | None = None,
        backend: Backend | None = None,
        address: str | None = None,
        progress: OnProgress | None = None,
    ) -> Rows:
        """Return `function(corpus[:])` without holding the tours, as `map_tours` does for tours that it draws.

        Each worker takes a shard at a time, and checks all its bytes. A damaged one raises `CorpusError`.

        Args:
            function: Takes an int32 array with a tour in each row, and returns an array with a row for each tour.
            workers: The most shards to read at once. By default, one for each CPU, or for a small corpus, one.
            backend: "local", the default, or "ray".
            address: A Ray cluster's head. Without it or `RAY_ADDRESS`, Ray starts embedded.
            progress: Called now and then with the share of the work done and the number of finished tours.
        """
        check_progress(progress)
        try:
            return map_stored(checked_function(function), self, Placement(backend, address, workers), progress)
        except ShardError as error:
            raise CorpusError(self._manifest_fault() or f"{error}. `eulerray verify` checks a whole corpus.") from None

    def _tour(self, index: int) -> Ints:
        if not isinstance(index, Integral):
            raise OptionError(f"expected the index of one tour, not {type(index).__name__}")
        return self[index]
