"""A run in which workers apply a function to the tours, and only its results come back."""

import math
from collections.abc import Callable, Generator, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eulerray.base.arrays import Ints
from eulerray.base.errors import OptionError
from eulerray.base.machine import room_for
from eulerray.base.text import counted
from eulerray.planning.options import check_function
from eulerray.runners.job import Event, Failed, Finished, Progress, Yielded
from eulerray.runners.travel import Function, Raised, Result

Statistic = Callable[[Ints], ArrayLike]
Rows = NDArray[Any]

_BYTES_A_MESSAGE = 2**23  # one for each batch would swamp the driver of a large cluster


class Source(Protocol):
    """Where the tours come from: a sampler, or a corpus."""

    def warm_up(self) -> None: ...

    def groups(self, chain: int, report_every: float) -> Iterable[Progress | Yielded]: ...


@dataclass(frozen=True)
class Mapping:
    """The job of applying a function to each batch of a source."""

    source: Source
    function: Function

    root = None

    def warm_up(self) -> None:
        self.source.warm_up()

    def run(self, chain: int, report_every: float) -> Generator[Event, None, None]:
        parts: list[Rows] = []
        tours, unsent = range(0), 0
        for event in self.source.groups(chain, report_every):
            if isinstance(event, Progress):
                yield event
                continue
            try:
                # A copy, since the function may reuse its array, or return a view that would keep the batch alive.
                parts.append(applied(self.function.call, event.value).copy())
                _check_alike(parts[0], parts[-1])
            except BaseException as error:  # `sys.exit` too, which would pass for a lost worker and be retried
                yield Failed(chain, Raised(error))
                return
            tours, unsent = range((tours or event.tours).start, event.tours.stop), unsent + parts[-1].nbytes
            if unsent >= _BYTES_A_MESSAGE or tours.start == 0:  # the first rows show at once whether all will fit
                yield Yielded(chain, tours, Result(_joined(parts)))
                parts, tours, unsent = [], range(0), 0
        if parts:
            yield Yielded(chain, tours, Result(_joined(parts)))
        yield Finished(chain, drawn=True)


def checked_function(function: Statistic) -> Function:
    check_function("function", function, "a batch of tours")
    return Function(function)


def applied(function: Statistic, tours: Ints) -> Rows:
    result = function(tours)
    if isinstance(result, tuple) and result and isinstance(result[0], np.ndarray):  # two would pass for two tours' rows
        raise OptionError("the function returned a tuple of arrays; return one, as np.column_stack makes")
    try:
        rows = np.asanyarray(result)
    except ValueError:
        raise OptionError("the function returned rows of different lengths; put them in an array of objects") from None
    if rows.shape[:1] != (len(tours),):
        found = f"an array of the shape {rows.shape}" if rows.ndim else f"one {type(result).__name__}"
        raise OptionError(
            f"the function must return one row for each tour, and for a batch of {counted(len(tours), 'tour')} "
            f"it returned {found}"
        )
    return rows


def gathered(events: Iterable[Event], spans: Sequence[range]) -> Rows:
    """The results of a `Mapping` over the tours in these spans, which must not be empty, in one array."""
    starts, lengths = np.array([(span.start, len(span)) for span in spans]).T
    skipped = starts - (np.cumsum(lengths) - lengths)
    results = None
    for event in events:
        if isinstance(event, Failed):
            raise event.raised.error
        if isinstance(event, Yielded):
            first = event.tours.start - skipped[np.searchsorted(starts, event.tours.start, "right") - 1]
            results = _with_room(results, event.value.rows, int(lengths.sum()))
            results[first : first + len(event.tours)] = event.value.rows
    assert results is not None
    return results


def _with_room(results: Rows | None, rows: Rows, tours: int) -> Rows:
    """An array for all results, widened if these rows need it, as for a longer string."""
    if results is None:
        shape, advice = (tours, *rows.shape[1:]), "return less for each tour, or ask for fewer at a time"
        with room_for(math.prod(shape) * rows.itemsize, f"the results for {tours:,} tours", advice):
            results = np.zeros(shape, rows.dtype)
    _check_alike(results, rows)
    if np.ma.isMaskedArray(rows) and not np.ma.isMaskedArray(results):
        results = np.ma.asarray(results)
    return results if results.dtype == rows.dtype else results.astype(np.result_type(results, rows), copy=False)


def _joined(parts: list[Rows]) -> Rows:
    joined: Rows = (np.ma if any(map(np.ma.isMaskedArray, parts)) else np).concatenate(parts)
    return joined


def _check_alike(one: Rows, other: Rows) -> None:
    if one.shape[1:] != other.shape[1:]:
        raise OptionError(
            f"the function returned rows of the shape {one.shape[1:]} for one batch, and {other.shape[1:]} for another"
        )
