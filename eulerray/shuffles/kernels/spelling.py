"""From dealt tours to letters.

Each letter waits on the loads of the one before. So a deal waits for the next of its length, be that another copy
or another record, and the two are spelled in turns.
"""

from typing import NamedTuple

import numpy as np

from eulerray.base.arrays import Bytes, Record, record
from eulerray.base.kernel import inline, routine, wide
from eulerray.shuffles.kernels.packed import CURSOR, LETTER, NEXT, Packed
from eulerray.shuffles.kernels.words import Unsigned

LINEAR = -1  # as a cut

_CELLS_WORTH_KEEPING = 2**16


class Reading(NamedTuple):
    """How a tour is read out, and where to."""

    arcs: int
    cut: int  # where a circle opens; a linear sequence opens after its gap, the newest vertex
    row: int
    column: int


class Speller(NamedTuple):
    cells: Unsigned  # of the deal that waits
    letters: Bytes  # working space for it
    waiting: Record  # the rest of its `Packed`, and its `Reading`, with no `arcs` if none waits


def new_speller(cells: int, copies: int) -> Speller:
    """A long record that is shuffled once does not wait, which would double its memory."""
    room = cells if copies > 1 else min(cells, _CELLS_WORTH_KEEPING)
    waiting = record(size=0, root=0, newest=0, arcs=0, cut=0, row=0, column=0)
    return Speller(np.empty(room, np.uint32), np.empty(room, np.uint8), waiting)


@inline
def spell_soon(speller: Speller, graph: Packed, reading: Reading, letters: Bytes, copies: Bytes) -> None:
    """Spell the tour that is dealt in the graph, by the next `flush` at the latest. `letters` is working space."""
    waiting = speller.waiting
    if waiting.arcs == reading.arcs:
        earlier, earlier_reading = _taken(speller)
        earlier_gap, gap = _spell_both(earlier, speller.letters, graph, letters[: reading.arcs])
        _read_out(speller.letters, earlier_gap, earlier_reading, copies)
        _read_out(letters, gap, reading, copies)
    elif graph.size > len(speller.cells):
        _spell(graph, reading, letters, copies)
    else:
        flush(speller, copies)
        copy(graph.cells, wide(0), speller.cells, wide(0), graph.size)
        waiting.size, waiting.root, waiting.newest = graph.size, graph.root, graph.newest
        waiting.arcs, waiting.cut, waiting.row, waiting.column = reading


@routine
def flush(speller: Speller, copies: Bytes) -> None:
    if speller.waiting.arcs:
        graph, reading = _taken(speller)
        _spell(graph, reading, speller.letters, copies)


@inline
def _taken(speller: Speller) -> tuple[Packed, Reading]:
    waiting = speller.waiting
    reading, waiting.arcs = Reading(waiting.arcs, waiting.cut, waiting.row, waiting.column), 0
    return Packed(speller.cells, waiting.size, waiting.root, waiting.newest), reading


@routine
def _spell(graph: Packed, reading: Reading, letters: Bytes, copies: Bytes) -> None:
    here, gap = np.uint32(graph.root), 0
    for i in range(reading.arcs):
        letters[i], gap = graph.cells[here + LETTER], i if here == graph.newest else gap
        here = _leave(graph.cells, here)
    _read_out(letters, gap, reading, copies)


@routine
def _spell_both(other: Packed, other_letters: Bytes, graph: Packed, letters: Bytes) -> tuple[int, int]:
    """Return where each meets its newest vertex."""
    there, here = np.uint32(other.root), np.uint32(graph.root)
    other_gap = gap = 0
    for i in range(len(letters)):
        other_letters[i], other_gap = other.cells[there + LETTER], i if there == other.newest else other_gap
        letters[i], gap = graph.cells[here + LETTER], i if here == graph.newest else gap
        there, here = _leave(other.cells, there), _leave(graph.cells, here)
    return other_gap, gap


@inline
def _leave(cells: Unsigned, vertex: np.uint32) -> np.uint32:
    """NEXT is fetched a visit ahead, which halves the chain of loads that each letter waits for."""
    following: np.uint32 = cells[vertex + NEXT]
    cursor = cells[vertex + CURSOR] + 1
    cells[vertex + CURSOR], cells[vertex + NEXT] = cursor, cells[cursor]
    return following


@inline
def _read_out(tour: Bytes, gap: int, reading: Reading, copies: Bytes) -> None:
    opening, stop = (gap + 1, gap) if reading.cut == LINEAR else (reading.cut, reading.cut)
    copy(tour, opening, copies[reading.row], reading.column, reading.arcs - opening)
    copy(tour, wide(0), copies[reading.row], reading.column + reading.arcs - opening, stop)


@inline
def copy(source: Bytes | Unsigned, read: int, target: Bytes | Unsigned, write: int, count: int) -> None:
    for i in range(count):
        target[np.uint64(write + i)] = source[np.uint64(read + i)]
