"""From dealt tours to letters.

Each letter waits on the loads of the one before. So a deal waits for the next few of its length, be they other
copies or other records, and they are spelled in turns.
"""

from typing import Any, NamedTuple

import numpy as np

from eulerray.base.arrays import Longs
from eulerray.base.kernel import inline, routine, wide
from eulerray.shuffles.kernels.packed import CURSOR, GAP, LETTER, NEXT, Packed
from eulerray.shuffles.kernels.words import Letters, Unsigned

_LANES = 4
_ROOT, _GAP_AT, _ARCS, _TURN, _LETTERS, _ROW, _COLUMN, _FIELDS = range(8)
_ARCS_IN_CACHE = 2**12
_CELLS_WORTH_KEEPING = 2**16
_CELLS_WORTH_KEEPING_FOR_COPIES = 2**24


class Reading(NamedTuple):
    """How a tour is read out, and where to."""

    arcs: int
    turn: int  # how many letters are moved to the end, counting from after the gap or, in a circle, from the root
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
    own[_ROOT], own[_GAP_AT] = graph.root, -1
    own[_ARCS], own[_TURN], own[_LETTERS], own[_ROW], own[_COLUMN] = reading
    fields[-1] += 1


@routine
def flush(speller: Speller, copies: Letters) -> None:
    cells, tours, fields = speller
    lanes, fields[-1] = fields[-1], 0
    if lanes == 1:
        _spell(cells[0], fields[_ROOT], _reading(fields), tours[0], copies)
    elif lanes:
        # With constants, the call for short sequences is compiled into a loop without tests.
        if lanes == _LANES and fields[_ARCS] <= _ARCS_IN_CACHE:
            _spell_in_turns(speller, wide(_LANES), False)
        else:
            _spell_in_turns(speller, lanes, True)
        for lane in range(lanes):
            own = fields[lane * _FIELDS :]
            _read_out(tours[lane], own[_GAP_AT], _reading(own), copies)


@inline
def _reading(own: Longs) -> Reading:
    return Reading(own[_ARCS], own[_TURN], own[_LETTERS], own[_ROW], own[_COLUMN])


@routine
def _spell(cells: Unsigned, root: int, reading: Reading, tour: Letters, copies: Letters) -> None:
    here, gap_at = np.uint32(root), -1
    for i in range(reading.arcs):
        tour[i], gap_at = cells[here + LETTER], i if here == GAP else gap_at
        here = _leave(cells, here, True)
    _read_out(tour, gap_at, reading, copies)


@inline
def _spell_in_turns(speller: Speller, lanes: int, ahead: bool) -> None:
    """Each lane's vertex has a variable, and so a register: the loop is bound by its loads and stores."""
    roots = speller.fields[_ROOT::_FIELDS]
    a, b, c, d = np.uint32(roots[0]), np.uint32(roots[1]), np.uint32(roots[2]), np.uint32(roots[3])
    for i in range(speller.fields[_ARCS]):
        a = _take_turn(speller, wide(0), a, i, ahead)
        b = _take_turn(speller, wide(1), b, i, ahead)
        if lanes > 2:
            c = _take_turn(speller, wide(2), c, i, ahead)
        if lanes > 3:
            d = _take_turn(speller, wide(3), d, i, ahead)


@inline
def _take_turn(speller: Speller, lane: int, here: np.uint32, i: int, ahead: bool) -> np.uint32:
    cells, tours, fields = speller
    if here == GAP:
        fields[lane * _FIELDS + _GAP_AT] = i
    tours[lane][np.uint64(i)] = cells[lane][here + LETTER]
    return _leave(cells[lane], here, ahead)


@inline
def _leave(cells: Unsigned, vertex: np.uint32, ahead: bool) -> np.uint32:
    """To fetch NEXT a visit `ahead` takes more loads, and halves the chain of them that each letter waits for."""
    cursor = cells[vertex + CURSOR]
    following: np.uint32 = cells[vertex + NEXT] if ahead else cells[cursor]
    cells[vertex + CURSOR] = cursor + 1
    if ahead:
        cells[vertex + NEXT] = cells[cursor + 1]
    return following


@inline
def _read_out(tour: Letters, gap_at: int, reading: Reading, copies: Letters) -> None:
    opening = gap_at + 1 + reading.turn
    opening -= reading.arcs * (opening >= reading.arcs)
    leading = min(reading.arcs - opening, reading.letters)
    copy(tour, opening, copies[reading.row], reading.column, leading)
    copy(tour, wide(0), copies[reading.row], reading.column + leading, reading.letters - leading)


@inline
def copy(source: Letters, read: int, target: Letters, write: int, count: int) -> None:
    for i in range(count):
        target[np.uint64(write + i)] = source[np.uint64(read + i)]
