"""The rank of each chunk in the tour, kept so that a step need not touch them all.

It is the trick of `diagram`, one level up. A chunk's *slot* is its rank as it stood some steps ago. Steps cut the
slots into *runs* of consecutive ranks, and update one rank for each run:

    slots    | 0 1 2 | 3 4 | 5 6 7 | 8 | 9 |        8 and 9 are new chunks, which are runs of their own
    rank       0       8     4       3   7

Before there are more than O(sqrt C) runs for C chunks, the ranks become the new slots, in O(C).
"""

import math
from typing import NamedTuple

import numpy as np

from eulerray.base.arrays import Record, record
from eulerray.base.kernel import inline, routine, unsigned, wide
from eulerray.methods.flip_repair.vectors import LANES, Four, Shorts, fill, shift

_RUNS_A_STEP = 12
_RUNS = 10  # times sqrt C


class Ranks(NamedTuple):
    """Runs are numbered in pairs: those of a new chord's two chunks, or a run and then the slot just before it."""

    slot: Shorts  # by chunk
    run: Shorts  # by slot
    start: Shorts  # by run: its slots,
    stop: Shorts
    rank: Shorts  # and the rank of the first
    chunk: Shorts  # by slot, after `index_slots`: its chunk,
    partner: Shorts  # and the slot of the other chunk of the same chord, or for a page its own
    state: Record  # chunks from `settled` on are new, and have their own number for a slot


def new_ranks(chunks: int) -> Ranks:
    runs = _RUNS * (math.isqrt(chunks) + 1) + 2 * _RUNS_A_STEP + LANES
    lengths = chunks, chunks, runs, runs, runs, chunks, chunks
    slot, run, start, stop, rank, chunk, partner = (np.zeros(length, np.uint16) for length in lengths)
    return Ranks(slot, run, start, stop, rank, chunk, partner, record(settled=0, runs=0, most_runs=0, indexed=False))


@inline
def rank_at(ranks: Ranks, chunk: int) -> int:
    slot = ranks.slot[chunk]
    run = ranks.run[slot]
    return wide(slot) - wide(ranks.start[run]) + wide(ranks.rank[run])


@inline
def continues_run(ranks: Ranks, slot: int) -> bool:
    return bool(slot < ranks.state.settled and ranks.start[ranks.run[unsigned(slot)]] != slot)


@inline
def is_full(ranks: Ranks) -> bool:
    return bool(ranks.state.runs > ranks.state.most_runs)


@inline
def begin_run(ranks: Ranks, slot: int) -> None:
    if continues_run(ranks, slot):
        old = ranks.run[unsigned(slot)]
        _add_run(ranks, slot, wide(ranks.stop[old]), slot - wide(ranks.start[old]) + wide(ranks.rank[old]))
        ranks.stop[old] = slot


@inline
def _add_run(ranks: Ranks, start: int, stop: int, rank: int) -> None:
    run = ranks.state.runs
    ranks.state.runs += 2
    ranks.start[unsigned(run)], ranks.stop[unsigned(run)] = start, stop
    ranks.start[unsigned(run + 1)] = ranks.stop[unsigned(run + 1)] = 0
    ranks.rank[unsigned(run)], ranks.rank[unsigned(run + 1)] = rank, max(0, rank - 1)
    fill(ranks.run, start, stop, run)


@inline
def add_chunk(ranks: Ranks, chunk: int, rank: int) -> None:
    run, slot = unsigned(ranks.state.runs), unsigned(chunk)
    ranks.state.runs += 1
    ranks.slot[slot], ranks.run[slot] = chunk, run
    ranks.start[run], ranks.stop[run], ranks.rank[run] = chunk, chunk + 1, rank


@inline
def shift_ranks(ranks: Ranks, thresholds: Four, shifts: Four) -> None:
    """Each threshold must begin a run."""
    run, runs = 0, ranks.state.runs
    while run < runs:
        shift(ranks.rank, run, thresholds, shifts)
        run += LANES


@routine
def settle(ranks: Ranks, chunks: int) -> None:
    """Make each chunk's slot its rank."""
    slot, moved = ranks.slot, ranks.run  # by slot, in place of what is needed no more
    for run in range(ranks.state.runs):
        start = wide(ranks.start[run])
        fill(moved, start, wide(ranks.stop[run]), (wide(ranks.rank[run]) - start) & 0xFFFF)
    for chunk in range(chunks):
        slot[chunk] = (wide(slot[chunk]) + wide(moved[slot[chunk]])) & 0xFFFF
    reset_runs(ranks, chunks)


@routine
def reset_runs(ranks: Ranks, chunks: int) -> None:
    """For chunks whose slots are their ranks. Short runs are quick to cut."""
    root, start = int(math.sqrt(chunks)), 0
    ranks.state.settled, ranks.state.runs, ranks.state.most_runs = chunks, 0, _RUNS * root
    ranks.state.indexed = False
    while start < chunks:
        _add_run(ranks, start, min(start + 2 * root, chunks), start)
        start += 2 * root


@routine
def index_slots(ranks: Ranks, pages: int) -> None:
    ranks.state.indexed = True
    for page in range(pages):
        ranks.chunk[ranks.slot[page]], ranks.partner[ranks.slot[page]] = page, ranks.slot[page]
    for pair in range(pages >> 1, ranks.state.settled >> 1):
        one, other = ranks.slot[unsigned(2 * pair)], ranks.slot[unsigned(2 * pair + 1)]
        ranks.chunk[one], ranks.chunk[other] = 2 * pair, 2 * pair + 1
        ranks.partner[one], ranks.partner[other] = other, one
