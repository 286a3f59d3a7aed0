"""The 2-in/2-out expansion: each vertex becomes a network of switches."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from eulerray.base.arrays import Ints, ints, read_only
from eulerray.base.kernel import kernel
from eulerray.graph.hierholzer import hierholzer
from eulerray.graph.skeleton import Skeleton
from eulerray.methods.flip_repair.blocks import UNNAMED, Blocks, tails_of

# Given a degree and a number of vertices, the two wires of each switch of each one's network, in order:
# an array (vertices, switches, 2), or (1, switches, 2) if all share a network. Wires beyond the degree
# are padding, and loop back.
Networks = Callable[[int, int], Ints]


class Expansion(NamedTuple):
    """A tour of each block that has switches, as a chord diagram. Each arc stands for the switch that it leaves.

    A tour begins just after a fixed exit of the block's root. No step changes its last arc, so that stays so.
    """

    label: Ints  # the block's label for each arc of the tours, or UNNAMED within a network
    mate: Ints  # where in its tour the other arc from the same switch comes
    start: Ints  # where each tour begins, and after the last, where it ends


def expand(blocks: Blocks, networks: Networks) -> Expansion | None:
    """None if the networks leave a block in pieces."""
    degrees = blocks.degrees
    by_degree = np.argsort(degrees, kind="stable").astype(np.int32)[np.count_nonzero(degrees < 2) :]
    groups = np.split(by_degree, np.flatnonzero(np.diff(degrees[by_degree], prepend=0)))[1:]
    if not groups:
        return Expansion(read_only(ints(0)), read_only(ints(0)), read_only(ints(1)))
    wirings = [np.ascontiguousarray(networks(int(degrees[g[0]]), len(g)), np.int32) for g in groups]
    switches = sum(len(group) * wiring.shape[1] for group, wiring in zip(groups, wirings, strict=True))

    # Switch s has the outlets 2s and 2s + 1. After the switches come the vertices with one exit, as they are.
    plain, first_exit = blocks.first_exit[:-1][degrees == 1], read_only(blocks.first_exit)
    target, inlet, outlet = ints(2 * switches + len(plain)), ints(len(blocks.target)), ints(len(blocks.target))
    inlet[plain], outlet[plain] = switches + np.arange(len(plain)), 2 * switches + np.arange(len(plain))
    built = 0
    for group, wiring in zip(groups, wirings, strict=True):
        built = _wire(first_exit, group, wiring, ints(2, int(wiring.max()) + 1), built, target, inlet, outlet)
    # Sorted by target, the exits line up with the inlets, since each vertex has as many of each.
    target[outlet[np.argsort(blocks.target, kind="stable")]] = inlet
    label = np.full(len(target), UNNAMED, np.int32)
    label[outlet] = blocks.label

    tour = _tour_by_hub(target, switches, outlet[first_exit[blocks.roots]])
    if tour is None:
        return None
    at_switch = (tour >= 0) & (tour < 2 * switches)
    start = np.unique(np.append(np.cumsum(at_switch, dtype=np.int32)[tour < 0], np.int32(2 * switches)))
    tour = tour[at_switch]
    mate = mates(tour >> 1) - start[tails_of(start)]
    return Expansion(read_only(label[tour]), read_only(mate), read_only(start))


def _tour_by_hub(target: Ints, switches: int, openings: Ints) -> Ints | None:
    """Tour all blocks at once, by leading one outlet of each through a hub. The hub's own exits come out negative."""
    hub_exits = len(openings)
    first_exit = np.concatenate([np.arange(0, 2 * switches, 2), np.arange(2 * switches, len(target) + 1)]) + hub_exits
    target = np.concatenate([target[openings], target]) + 1
    target[openings + hub_exits] = 0
    tour = hierholzer(np.append(0, first_exit).astype(np.int32), target)
    return None if tour is None else tour - hub_exits


def forced(skeleton: Skeleton) -> Expansion:
    """One tour of the skeleton itself, without chords, for a chain that takes no steps."""
    tour = hierholzer(skeleton.first_exit, skeleton.target)
    assert tour is not None
    return Expansion(read_only(tour), read_only(ints(len(tour))), read_only(np.array([0, len(tour)], np.int32)))


def mates(visits: Ints) -> Ints:
    """For a sequence in which each of 0..n-1 comes twice, where the other occurrence of each entry is."""
    places, sums = np.arange(len(visits), dtype=np.int32), ints(len(visits) // 2)
    np.add.at(sums, visits, places)  # an overflow here is undone by the one below
    mate: Ints = sums[visits] - places
    return mate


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
