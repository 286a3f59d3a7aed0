"""The tables under construction: room for them, and the finished sampler."""

import numpy as np

from eulerray.base.arrays import Floats, ints, read_only, record
from eulerray.graph.skeleton import Skeleton
from eulerray.methods.elimination.core import core_of, retire_all
from eulerray.methods.elimination.network import network_of
from eulerray.methods.elimination.reduction import DEAREST, Sweep, eliminate_cheap
from eulerray.methods.elimination.sampler import EliminationSampler
from eulerray.methods.elimination.tables import CHOICE, LINK, STEP, Tables

_TERMS_A_CALL = 2**21
_ROUNDING = 2.0**-52  # twice the unit roundoff, which covers all terms of higher order


class Workshop:
    def __init__(self, skeleton: Skeleton) -> None:
        self._skeleton, vertices = skeleton, skeleton.vertices
        self.network = network_of(skeleton)
        steps, entries, exits = np.zeros(vertices, STEP), np.zeros(0, LINK), np.zeros(0, LINK)
        self._tables = Tables(steps, entries, exits, np.zeros(0, CHOICE), len(skeleton.target))
        state, arcs = record(scanned=0, stacked=0, gone=0, terms=0, roundings=0), min(DEAREST, vertices)
        self._sweep = Sweep(state, ints(vertices), ints(arcs), ints(arcs), np.empty(arcs), ints(vertices))

    @property
    def terms(self) -> int:
        """Those made so far, which measure both time and memory."""
        return int(self._sweep.state.terms)

    @property
    def core_size(self) -> int:
        return self._skeleton.vertices - int(self._sweep.state.gone)

    def eliminate(self, cap: int, term_limit: int) -> bool:
        """Go on with the vertices of at most `cap` entries times exits. Return False if the limit came first."""
        while self.terms < term_limit:
            self._make_room(cap)
            limit = min(term_limit, self.terms + _TERMS_A_CALL)
            if eliminate_cheap(self.network, self._tables, self._sweep, cap, limit):
                return True
        return False

    def finish(self) -> tuple[EliminationSampler, Floats]:
        """With the weights of the core."""
        (core, weights), tables, used = core_of(self.network, ascending=True), self._tables, self.network.used
        self._make_room(0)
        codes = ints(len(core.terms))
        retire_all(self.network, tables, core.terms, codes)
        core = core._replace(terms=read_only(codes))
        for table, rows in zip(tables[:4], (used.steps + 1, used.entries, used.exits, used.choices), strict=True):
            table.resize(rows, refcheck=False)
            read_only(table)
        roundings = int(self._sweep.state.roundings) + 2 * len(tables.choices) + 9 * len(core.target)
        fixed_exit, error = read_only(self._sweep.fixed_exit), roundings * _ROUNDING
        return EliminationSampler(self._skeleton, tables, core, fixed_exit, error), weights

    def _make_room(self, cap: int) -> None:
        """In place and by little, since memory counts for more than the few calls."""
        network, tables, used = self.network, self._tables, self.network.used
        spare = cap + tables.leaves // 16
        needs = [(network.arcs, used.arcs), (network.terms, used.terms), (tables.choices, used.choices + used.terms)]
        for table, rows in [*needs, (tables.entries, used.entries), (tables.exits, used.exits)]:
            if len(table) < rows + spare:
                table.resize(rows + rows // 8 + 2 * spare, refcheck=False)
