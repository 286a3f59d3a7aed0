"""The 2-in/2-out expansion: each vertex becomes a network of switches."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from eulerray.base.arrays import Ints, ints, read_only
from eulerray.base.kernel import kernel
from eulerray.graph.hierholzer import hierholzer
from eulerray.graph.skeleton import Skeleton

INNER = -1

# Given a degree and a number of vertices, the two wires of each switch of each one's network, in order:
# an array (vertices, switches, 2), or (1, switches, 2) if all share a network. Wires beyond the degree
# are padding, and loop back.
Networks = Callable[[int, int], Ints]


class Expansion(NamedTuple):
    """A tour of the expansion, as a chord diagram. Each arc stands for the visit to the switch at its head."""

    label: Ints  # the skeleton's exit that each arc of the tour is, or INNER
    mate: Ints  # where in the tour the other arc into the same switch comes


def expand(skeleton: Skeleton, networks: Networks) -> Expansion | None:
    """None if the expansion has no tour, or no switch."""
    degrees = skeleton.degrees
    if degrees[0] < 2:
        return None
    by_degree = np.argsort(degrees, kind="stable").astype(np.int32)
    groups = np.split(by_degree, np.flatnonzero(np.diff(degrees[by_degree])) + 1)
    wirings = [np.ascontiguousarray(networks(int(degrees[g[0]]), len(g)), np.int32) for g in groups]
    switches = sum(len(group) * wiring.shape[1] for group, wiring in zip(groups, wirings, strict=True))

    # Switch s has the outlets 2s and 2s + 1.
    target, label = ints(2 * switches), np.full(2 * switches, INNER, np.int32)
    inlet, outlet = ints(len(skeleton.target)), ints(len(skeleton.target))
    built = 0
    for group, wiring in zip(groups, wirings, strict=True):
        wires = ints(2, int(wiring.max()) + 1)
        built = _wire(skeleton.first_exit, group, wiring, wires, built, target, inlet, outlet)
    # Sorted by target, the exits line up with the inlets, since each vertex has as many of each.
    arrivals = np.argsort(skeleton.target, kind="stable")
    target[outlet[arrivals]] = inlet
    label[outlet] = np.arange(len(outlet))

    tour = hierholzer(np.arange(0, 2 * switches + 1, 2, dtype=np.int32), target)
    if tour is None:
        return None
    return Expansion(read_only(label[tour]), read_only(mates(target[tour])))


def forced(skeleton: Skeleton) -> Expansion:
    """One tour of the skeleton itself, without chords, for a chain that takes no steps."""
    tour = hierholzer(skeleton.first_exit, skeleton.target)
    assert tour is not None
    return Expansion(read_only(tour), read_only(np.arange(len(tour), dtype=np.int32)))


def mates(visits: Ints) -> Ints:
    """For a sequence in which each of 0..n-1 comes twice, where the other occurrence of each entry is."""
    mate = np.empty_like(visits)
    _pair(visits, np.full(len(visits) // 2, -1, np.int32), mate)
    return mate


@kernel
def _pair(visits: Ints, seen_at: Ints, mate: Ints) -> None:
    for here in range(len(visits)):
        there = seen_at[visits[here]]
        if there >= 0:
            mate[here], mate[there] = there, here
        seen_at[visits[here]] = here


@kernel
def _wire(
    first_exit: Ints, group: Ints, wiring: Ints, wires: Ints, switch: int, target: Ints, inlet: Ints, outlet: Ints
) -> int:
    """Build the networks of a group of vertices, numbering from `switch`. Note where each wire begins and ends."""
    first_switch, last_outlet = wires[0], wires[1]
    for i in range(len(group)):
        network = wiring[i % len(wiring)]
        for wire in range(len(last_outlet)):
            last_outlet[wire] = -1
        for pair in network:
            for side in range(2):
                wire = pair[side]
                if last_outlet[wire] < 0:
                    first_switch[wire] = switch
                else:
                    target[last_outlet[wire]] = switch
                last_outlet[wire] = 2 * switch + side
            switch += 1
        start, stop = first_exit[group[i]], first_exit[group[i] + 1]
        for wire in range(len(last_outlet)):
            if start + wire < stop:
                inlet[start + wire], outlet[start + wire] = first_switch[wire], last_outlet[wire]
            else:
                target[last_outlet[wire]] = first_switch[wire]
    return switch
