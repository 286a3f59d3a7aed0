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

# Randomised Hierholzer is plainly biased on this one.
LOPSIDED = families.ring(7)


@st.composite
def closed_walks(draw, vertices=9, arcs=40):
    """Any connected Eulerian multigraph is the steps of a closed walk, in some order."""
    walk = draw(st.lists(st.integers(0, vertices - 1), min_size=1, max_size=arcs))
    steps = draw(st.permutations(list(zip(walk, walk[1:] + walk[:1], strict=True))))
    return Graph.from_arcs(*zip(*steps, strict=True))
