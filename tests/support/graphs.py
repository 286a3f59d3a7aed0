"""Graphs for tests."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st

from eulerray import Graph
from eulerray.graph import families

SHARED = Path(__file__).parents[3] / "shared"


def shared(name):
    """A file of the reference folder beside the checkout. Without it, the test is skipped."""
    if not (SHARED / name).exists():
        pytest.skip(f"../shared/{name} is absent")
    return SHARED / name


def walked(*walks):
    """The graph of the steps of some walks, each a sequence of labels."""
    return Graph.from_arcs([v for walk in walks for v in walk[:-1]], [v for walk in walks for v in walk[1:]])


def strip(length, width):
    """One-way streets of alternating direction on a long, thin torus. Both sizes are even."""
    row, column = np.divmod(np.arange(length * width), width)
    along = row * width + (column + 1 - 2 * (row % 2)) % width
    across = (row + 1 - 2 * (column % 2)) % length * width + column
    return Graph.from_arcs(np.repeat(row * width + column, 2), np.column_stack([along, across]).ravel())


def beads(count, size):
    """Random graphs of degree two in a ring, each joined to the next both ways: wide and long at once."""
    tails, heads = [], []
    for bead in range(count):
        part, here, there = families.random(size, 2, seed=bead), bead * size + 1, (bead + 1) % count * size
        tails += [*(part.tails + bead * size), here, there]
        heads += [*(part.heads + bead * size), there, here]
    return Graph.from_arcs(np.array(tails), np.array(heads))


def streets(rows, columns, seed=0):
    """A town of two-way streets with bends, missing blocks and dead ends, and a one-way ring road."""
    rng, walks = np.random.default_rng(seed), []
    for row, column in np.ndindex(rows, columns):
        here = f"{row}.{column}"
        ahead = [f"{row + 1}.{column}"] * (row + 1 < rows and (not column or rng.random() < 0.7))
        for there in [*ahead, f"{row}.{column + 1}"]:
            street = [here, *(f"{here}-{there}-{bend}" for bend in range(rng.integers(3))), there]
            walks.append(street + street[-2::-1])
    return walked(*walks, ["0.0", f"0.{columns - 1}", f"{rows - 1}.{columns - 1}", f"{rows - 1}.0", "0.0"])


# Few enough tours to test the frequency of each.
SMALL = {
    "ring": families.ring(7),
    "torus": families.torus(3, 3),
    "de Bruijn": families.de_bruijn(2, 4),
    "complete": families.complete(4),
    "parallel arcs, degree 4": walked("ababababa"),
    "loops, degrees 1 to 4": walked("xabbcadcbcaacx"),
    "forced paths, degrees 1 to 3": walked("pqarbsactbucap"),
    "degree 5": walked("abacabcadbaa"),
    "degree 6": walked("babacadacaaab"),
    "degree 7": walked("abacadaeafbaaa"),
    "degree 8": walked("abacbadaeafagaaa"),
}

# Too many tours to list, and large enough for faults that the small ones hide.
MEDIUM = {
    "expander": families.random(30, 2, seed=1),
    "degree 3": families.random(40, 3, seed=2),
    "strip": strip(20, 4),
    "streets": streets(6, 6),
    "beads": beads(6, 20),
}

# Randomised Hierholzer is plainly biased on this one.
LOPSIDED = families.ring(7)


@st.composite
def closed_walks(draw, vertices=9, arcs=40):
    """Any connected Eulerian multigraph is the steps of a closed walk, in some order."""
    walk = draw(st.lists(st.integers(0, vertices - 1), min_size=1, max_size=arcs))
    steps = draw(st.permutations(list(zip(walk, walk[1:] + walk[:1], strict=True))))
    return Graph.from_arcs(*zip(*steps, strict=True))
