"""`eulerray.Corpus`."""

from numbers import Integral
from typing import Any

from eulerray.base.arrays import Ints
from eulerray.base.errors import OptionError
from eulerray.corpus.reader import Reader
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

    def _tour(self, index: int) -> Ints:
        if not isinstance(index, Integral):
            raise OptionError(f"expected the index of one tour, not {type(index).__name__}")
        return self[index]
