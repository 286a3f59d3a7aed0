"""The line that a tour follows on the page: a lane for each arc, and a curve from each lane to the next."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from eulerray.base.arrays import Ints
from eulerray.formats.pictures.places import Points
from eulerray.graph.multigraph import Graph

# In blocks.
_JUNCTION, _SHARP_JUNCTION = 0.26, 0.42  # lanes end this far from a vertex, to leave room for the turns
_WIDEST_LANE, _WIDEST_STREET, _LOOP, _BOW = 0.15, 0.5, 1.15, 0.55
_ALONG = np.linspace(0, 1, 17)[:, np.newaxis]


class Lanes(NamedTuple):
    lines: Points  # one row an arc
    width: float
    streets: list[tuple[Points, int]]  # the middle line and the number of lanes of each
    open_sides: Points  # for each vertex, the direction that is furthest from its arcs

    def route(self, tour: Ints) -> list[Points]:
        """For each arc in order, its lane and the turn that follows."""
        lines = self.lines[tour]
        return [*(np.append(line, _turn(line, onward)[1:]) for line, onward in pairwise(lines)), lines[-1]]


def lanes(graph: Graph, places: Points) -> Lanes:
    """Arcs between the same two vertices run side by side, and keep to the right."""
    streets = defaultdict(list)
    for arc, ends in enumerate(zip(graph.tails.tolist(), graph.heads.tolist(), strict=True)):
        streets[min(ends), max(ends)].append(arc)
    width = min(_WIDEST_LANE, _WIDEST_STREET / max(map(len, streets.values())))
    taken: list[list[complex]] = [[] for _ in places]
    for one, other in streets:
        if one != other:
            taken[one].append(places[other] - places[one])
            taken[other].append(places[one] - places[other])

    lines, middles = np.empty((graph.num_arcs, len(_ALONG)), complex), []
    for (one, other), arcs in streets.items():
        if one == other:
            side = _open_side(taken[one])
            taken[one].append(side)
            for lane, arc in enumerate(arcs):
                lines[arc] = places[one] + side * _loop(_LOOP + 2.2 * lane * width)
                middles.append((np.hstack([places[one], lines[arc], places[one]]), 1))
            continue
        step = places[other] - places[one]
        ahead = step / abs(step)
        first, last = places[one] + _margin(step, taken[one]), places[other] + _margin(-step, taken[other])
        bow = _bow(np.delete(places, [one, other]) - places[one], step)
        middle = _curve(first, (2 * first + last) / 3 + bow, (first + 2 * last) / 3 + bow, last)
        middles.append((np.hstack([places[one], middle, places[other]]), len(arcs)))
        for lane, arc in enumerate(sorted(arcs, key=lambda arc: graph.tails[arc])):
            line = middle + 1j * ahead * width * (lane - (len(arcs) - 1) / 2)
            lines[arc] = line if graph.tails[arc] == one else line[::-1]
    return Lanes(lines, width, middles, np.array([_open_side(directions) for directions in taken]))


def _margin(street: complex, streets: list[complex]) -> complex:
    """The way from a vertex to where a street's lanes begin. Streets at a sharp angle need longer to part."""
    sharp = (abs(np.angle(np.divide(streets, street))) < 1).sum() > 1
    return street * min((_SHARP_JUNCTION if sharp else _JUNCTION) / abs(street), 0.38)


def _bow(others: Points, street: complex) -> complex:
    """A street bends around a vertex that it would seem to pass through."""
    ahead = street / abs(street)
    others = others / ahead
    aside = others.imag[(others.real > 0) & (others.real < abs(street)) & (abs(others.imag) < _JUNCTION)]
    return -1j * ahead * float(np.copysign(_BOW, aside.sum())) if len(aside) else 0


def _open_side(directions: list[complex]) -> complex:
    angles = np.sort(np.angle(directions or [-1j]))
    gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
    return complex(np.exp(1j * (angles + gaps / 2)[gaps.argmax()]))


def _loop(reach: float) -> Points:
    out, back = np.exp([-0.55j, 0.55j])
    return _curve(_JUNCTION * out, reach * out, reach * back, _JUNCTION * back)


def _turn(line: Points, onward: Points) -> Points:
    leaving, joining = np.exp(1j * np.angle([line[-1] - line[-2], onward[1] - onward[0]]))
    reach = 0.4 * abs(onward[0] - line[-1]) + 0.035 * abs(joining - leaving) ** 2
    return _curve(line[-1], line[-1] + reach * leaving, onward[0] - reach * joining, onward[0])


def _curve(*controls: complex) -> Points:
    """The cubic Bézier curve of four points."""
    powers = np.arange(4)
    weights = np.array([1, 3, 3, 1]) * _ALONG**powers * (1 - _ALONG) ** powers[::-1]
    return np.asarray(weights @ controls, complex)
