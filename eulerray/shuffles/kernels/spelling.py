"""From dealt tours to letters.

Each letter waits on the loads of the one before. So a deal waits for the next few of its length, be they other
copies or other records, and they are spelled in turns.
"""

from typing import Any, NamedTuple

import numpy as np

from eulerray.base.arrays import Longs
from eulerray.base.kernel import inline, routine, wide
from eulerray.shuffles.kernels.packed import CURSOR, LETTER, NEXT, Packed
from eulerray.shuffles.kernels.words import Letters, Unsigned

NOWHERE = 2**32 - 1  # as a mark

_LANES = 4
_HERE, _MARK, _MARKED_AT, _ARCS, _TURN, _LETTERS, _ROW, _COLUMN, _FIELDS = range(9)
_CELLS_WORTH_KEEPING = 2**16
_CELLS_WORTH_KEEPING_FOR_COPIES = 2**24


class Reading(NamedTuple):
    """How a tour is read out, and where to."""

    mark: int  # a vertex: the letters are counted from after its last visit, or else from the root
    arcs: int
    turn: int  # how many of them are moved to the end
    letters: int  # how many are then written
    row: int
    column: int


class Speller(NamedTuple):
    """A lane for each deal that waits."""

    cells: Unsigned
    tours: Letters  # working space
    fields: Longs  # lane by lane, and then the number of lanes in use


def new_speller(cells: int, copies: int, dtype: np.dtype[Any]) -> Speller:
    """A long record does not wait, which would multiply its memory."""
    room = min(cells, _CELLS_WORTH_KEEPING_FOR_COPIES if copies > 1 else _CELLS_WORTH_KEEPING)
    fields = np.zeros(_LANES * _FIELDS + 1, np.int64)
    return Speller(np.empty((_LANES, room), np.uint32), np.empty((_LANES, room), dtype), fields)


@inline
def spell_soon(speller: Speller, graph: Packed, reading: Reading, tour: Letters, copies: Letters) -> None:
    """Spell the tour that is dealt in the graph, by the next `flush` at the latest. `tour` is working space."""
    fields = speller.fields
    if graph.size > speller.cells.shape[1]:
        _spell(graph.cells, graph.root, reading, tour, copies)
        return
    if fields[-1] == _LANES or fields[_ARCS] != reading.arcs:
        flush(speller, copies)
    lane = fields[-1]
    copy(graph.cells, wide(0), speller.cells[lane], wide(0), graph.size)
    own = fields[lane * _FIELDS :]
    own[_HERE], own[_MARKED_AT] = graph.root, -1
    own[_MARK], own[_ARCS], own[_TURN], own[_LETTERS], own[_ROW], own[_COLUMN] = reading
    fields[-1] += 1


@routine
def flush(speller: Speller, copies: Letters) -> None:
    cells, tours, fields = speller
    lanes, fields[-1] = fields[-1], 0
    if lanes == 1:
        _spell(cells[0], fields[_HERE], _reading(fields), tours[0], copies)
    elif lanes:
        if lanes == _LANES:
            _spell_in_turns(speller, wide(_LANES))  # which the compiler unrolls
        else:
            _spell_in_turns(speller, lanes)
        for lane in range(lanes):
            own = fields[lane * _FIELDS :]
            _read_out(tours[lane], own[_MARKED_AT], _reading(own), copies)


@inline
def _reading(own: Longs) -> Reading:
    return Reading(own[_MARK], own[_ARCS], own[_TURN], own[_LETTERS], own[_ROW], own[_COLUMN])


@routine
def _spell(cells: Unsigned, root: int, reading: Reading, tour: Letters, copies: Letters) -> None:
    here, marked_at = np.uint32(root), -1
    for i in range(reading.arcs):
        tour[i], marked_at = cells[here + LETTER], i if here == reading.mark else marked_at
        here = _leave(cells, here)
    _read_out(tour, marked_at, reading, copies)


@inline
def _spell_in_turns(speller: Speller, lanes: int) -> None:
    cells, tours, fields = speller
    for i in range(fields[_ARCS]):
        for lane in range(lanes):
            own = lane * _FIELDS
            here = fields[own + _HERE]
            if here == fields[own + _MARK]:
                fields[own + _MARKED_AT] = i
            tours[lane, i] = cells[lane, np.uint32(here) + LETTER]
            fields[own + _HERE] = _leave(cells[lane], np.uint32(here))


@inline
def _leave(cells: Unsigned, vertex: np.uint32) -> np.uint32:
    """NEXT is fetched a visit ahead, which halves the chain of loads that each letter waits for."""
    following: np.uint32 = cells[vertex + NEXT]
    cursor = cells[vertex + CURSOR] + 1
    cells[vertex + CURSOR], cells[vertex + NEXT] = cursor, cells[cursor]
    return following


@inline
def _read_out(tour: Letters, marked_at: int, reading: Reading, copies: Letters) -> None:
    opening = marked_at + 1 + reading.turn
    opening -= reading.arcs * (opening >= reading.arcs)
    leading = min(reading.arcs - opening, reading.letters)
    copy(tour, opening, copies[reading.row], reading.column, leading)
    copy(tour, wide(0), copies[reading.row], reading.column + leading, reading.letters - leading)


@inline
def copy(source: Letters, read: int, target: Letters, write: int, count: int) -> None:
    for i in range(count):
        target[np.uint64(write + i)] = source[np.uint64(read + i)]
