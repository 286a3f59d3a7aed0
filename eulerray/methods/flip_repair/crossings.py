"""Drawing a chord that leaves one side of x, where that side is a few stretches of the layout.

The whole pages of a stretch are its *core*, and the rest are ragged *spans*. The chords between cores are counted by
a table that no step has to update. Any other has an end in a span, and those are tried at random. Where that keeps
failing, all their mates are scanned, 64 at a time.

    pages      |       |       |       |       |       |       |
    sides      |------far--------|-------near-----------|-far--|
               |     core      |:|:::::|     core      |:::::::|      ::: spans

Without a table there are no cores, and the spans are the shorter side.
"""

from typing import NamedTuple

import numpy as np

from eulerray.base.arrays import Ints, ints
from eulerray.base.instructions import count_ones, lowest_one
from eulerray.base.kernel import inline, routine, unsigned, wide
from eulerray.base.rng import Rng, below
from eulerray.methods.flip_repair.diagram import Diagram
from eulerray.methods.flip_repair.stretches import FEW_BORDERS, in_stretches, sort_borders, stretch_of
from eulerray.methods.flip_repair.vectors import LANES, Words

_NO_PAGES = 31  # as `page_bits`: no stretch holds a whole one


class Sides(NamedTuple):
    table: Ints  # [i, j]: the ends before page i whose mates lie before page j
    found: Ints  # the borders, as found,
    borders: Ints  # and in order, from 0 to M
    near_cores: Ints  # the borders of those on the near side, from 0 to M
    cores: Ints  # the start and stop of each. In this list and the next two, the near side comes first.
    span_start: Ints
    before_span: Ints  # the ends in the spans before each
    hits: Words  # what a scan finds: a bit for each end,
    hit_start: Ints  # from this one on


def new_sides(ends: int, pages: int, borders: int) -> Sides:
    found, ordered, near_cores, cores, span_start, before_span = ints(6, 2 * borders + 4 + LANES)
    words = ends // LANES + 2 * borders + 6
    hits = np.zeros(words, np.uint64), ints(words)
    return Sides(ints(pages + 1, pages + 1), found, ordered, near_cores, cores, span_start, before_span, *hits)


@routine
def tabulate(diagram: Diagram, table: Ints) -> None:
    bits, tally = diagram.state.page_bits, diagram.spare
    pages = diagram.state.ends >> bits
    for page in range(pages):
        for other in range(pages + 1):
            tally[other] = 0
        for end in range(page << bits, (page + 1) << bits):
            tally[unsigned(diagram.mate[unsigned(end)] >> bits)] += 1
        total = 0
        for other in range(pages):
            total += tally[other]
            table[page + 1, other + 1] = table[page, other + 1] + total


@inline
def draw_across(diagram: Diagram, sides: Sides, found: int, tabulated: int, try_cost: int, rng: Rng) -> tuple[int, int]:
    """An end of a uniform chord among those that join the sides, and the work that it took, in tries."""
    mate, borders, cores, before_span = diagram.mate, sides.borders, sides.cores, sides.before_span
    near = sort_borders(sides.found, found, diagram.state.ends, borders)
    bits = diagram.state.page_bits if tabulated else _NO_PAGES
    near_cores, near_spans = _divide(sides, near, found, bits, wide(0), wide(0))
    all_cores, spans = near_cores, near_spans
    if near_cores:  # only a chord from one of those is left to the far side
        all_cores, spans = _divide(sides, 1 - near, found, bits, near_cores, near_spans)
    for i in range(near_cores):
        sides.near_cores[i + 1] = cores[i]
    sides.near_cores[near_cores + 1], counted = diagram.state.ends, 0
    for i in range(near_cores >> 1, all_cores >> 1):
        counted += _before(sides, near_cores, bits, cores[2 * i + 1]) - _before(sides, near_cores, bits, cores[2 * i])

    patience = before_span[spans] * min(found, FEW_BORDERS) // (2 * try_cost)
    for tries in range(patience):
        rank = below(rng, counted + before_span[spans]) - counted
        if rank < 0:
            return _between_cores(mate, sides, near_cores, bits, rank + counted), tries
        span = unsigned(stretch_of(before_span, spans - 1, rank))
        end = sides.span_start[span] + rank - before_span[span]
        targets, count, side = (borders, found, 1 - near) if span < near_spans else (sides.near_cores, near_cores, 1)
        if stretch_of(targets, count, wide(mate[unsigned(end)])) & 1 == side:
            return end, tries

    words = scanned = 0
    for span in range(spans):
        start, length = wide(sides.span_start[span]), before_span[span + 1] - before_span[span]
        targets, count, side = (borders, found, 1 - near) if span < near_spans else (sides.near_cores, near_cores, 1)
        words, scanned = _scan(mate, sides, start, start + length, targets, count, side, words, scanned)
    rank = below(rng, counted + scanned) - counted
    end = _between_cores(mate, sides, near_cores, bits, rank + counted) if rank < 0 else _hit(sides, rank)
    return end, 2 * patience


@inline
def _divide(sides: Sides, side: int, found: int, bits: int, cores: int, spans: int) -> tuple[int, int]:
    """Append the cores and spans of a side to their lists, of which the lengths are given and returned."""
    while side <= found:
        start, stop = wide(sides.borders[unsigned(side)]), wide(sides.borders[unsigned(side + 1)])
        low, high = -(-start >> bits) << bits, stop >> bits << bits
        low, high = (low, high) if low < high else (stop, stop)
        sides.cores[unsigned(cores)], sides.cores[unsigned(cores + 1)] = low, high
        cores += 2 * (low < high)
        spans = _add_span(sides, _add_span(sides, spans, start, low), high, stop)
        side += 2
    return cores, spans


@inline
def _add_span(sides: Sides, spans: int, start: int, stop: int) -> int:
    sides.span_start[unsigned(spans)] = start
    sides.before_span[unsigned(spans + 1)] = sides.before_span[unsigned(spans)] + stop - start
    return spans + (start < stop)


@inline
def _before(sides: Sides, near_cores: int, bits: int, end: np.int32) -> int:
    """The chords from the near cores to the pages before that of this end."""
    table, cores, page = sides.table, sides.cores, unsigned(end >> bits)
    chords = i = 0
    while i < near_cores:
        chords += (
            table[unsigned(cores[unsigned(i + 1)] >> bits), page] - table[unsigned(cores[unsigned(i)] >> bits), page]
        )
        i += 2
    return chords


@routine
def _between_cores(mate: Ints, sides: Sides, near_cores: int, bits: int, rank: int) -> int:
    """The far end of the chord with this rank among those from core to core."""
    i = near_cores
    while True:
        low, high = sides.cores[i], sides.cores[i + 1]
        rank += _before(sides, near_cores, bits, low)
        if rank < _before(sides, near_cores, bits, high):
            break
        rank, i = rank - _before(sides, near_cores, bits, high), i + 2
    while high - low > 1 << bits:
        middle = np.int32((low + high) >> (bits + 1) << bits)
        low, high = (low, middle) if rank < _before(sides, near_cores, bits, middle) else (middle, high)
    _scan(mate, sides, wide(low), wide(high), sides.near_cores, near_cores, wide(1), wide(0), wide(0))
    return _hit(sides, rank - _before(sides, near_cores, bits, low))


@inline
def _scan(
    mate: Ints, sides: Sides, start: int, stop: int, borders: Ints, count: int, side: int, words: int, chords: int
) -> tuple[int, int]:
    """Add to the hits the ends whose mates lie on this side of the borders."""
    while start < stop:
        hits = in_stretches(mate, start, stop, borders, count, side)
        sides.hits[unsigned(words)], sides.hit_start[unsigned(words)] = hits, start
        words, chords, start = words + (hits != 0), chords + count_ones(hits), start + LANES
    return words, chords


@inline
def _hit(sides: Sides, rank: int) -> int:
    word = 0
    while rank >= count_ones(sides.hits[word]):
        rank -= count_ones(sides.hits[word])
        word += 1
    hits = sides.hits[word]
    for _ in range(rank):
        hits &= hits - np.uint64(1)
    return wide(sides.hit_start[word]) + lowest_one(hits)
