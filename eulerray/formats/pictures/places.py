"""Where the vertices of a small graph lie."""

import logging
from collections import Counter

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import shortest_path

from eulerray.base.arrays import Floats
from eulerray.graph.multigraph import Graph

log = logging.getLogger(__name__)

Points = NDArray[np.complex128]

_COORDINATES = ("x1", "y1", "x2", "y2")  # of an arc's two ends, as pgRouting names them
_TRIES, _ROUNDS = 6, 300


def places(graph: Graph) -> Points:
    """The graph's own coordinates or else a layout, in blocks: the unit in which lanes and junctions are measured."""
    if graph.num_vertices == 1:
        return np.zeros(1, complex)
    points = _given(graph)
    if points is None:
        points = _laid_out(graph)
    lengths = abs(points[graph.heads] - points[graph.tails])
    width, height = np.ptp(points.real), np.ptp(points.imag)
    # A block is the median arc. Tiny graphs get more room, and so do those more crowded than a two-way grid.
    median, extent = np.median(lengths[lengths > 0]), max(width, height)
    apart = abs(points[:, np.newaxis] - points)
    uncrowded = min(2.5 * (width * height + median**2 / 2) / lengths.sum(), 1.1 * apart[apart > 0].min())
    scaled: Points = (points - points.mean()) / min(median, extent / 3, max(uncrowded, extent / 14))
    return scaled


def _given(graph: Graph) -> Points | None:
    columns = {name.lower(): name for name in graph.columns.column_names} if graph.columns is not None else {}
    if graph.columns is None or not columns.keys() >= set(_COORDINATES):
        return None
    try:
        x1, y1, x2, y2 = np.array([graph.columns[columns[name]].to_pylist() for name in _COORDINATES], float)
    except (TypeError, ValueError):
        x1 = y1 = x2 = y2 = np.full(graph.num_arcs, np.nan)
    if (np.abs([x1, y1, x2, y2]) < 1e100).all():  # finite, and so are areas
        # A reversed arc keeps its row's columns, so a vertex takes the point that most of its arcs name.
        votes: list[Counter[complex]] = [Counter() for _ in range(graph.num_vertices)]
        for tail, head, one, other in zip(graph.tails, graph.heads, x1 + 1j * y1, x2 + 1j * y2, strict=True):
            votes[tail].update([one, other])
            votes[head].update([other, one])
        points = [named.most_common(1)[0][0] for named in votes]
        if len(set(points)) == len(points):
            return np.array(points)
    log.warning(f"the columns {', '.join(_COORDINATES)} do not give each vertex a point of its own, and are not used")
    return None


def _laid_out(graph: Graph) -> Points:
    """Distances on the page match those in the graph as well as they can, with most arcs level or upright."""
    joined = np.zeros((graph.num_vertices, graph.num_vertices))
    joined[graph.tails, graph.heads] = 1
    hops = shortest_path(joined, directed=False)
    centred = hops**2 - (hops**2).mean(axis=0)
    spreads, axes = np.linalg.eigh((centred.mean(axis=1, keepdims=True) - centred) / 2)
    guess = axes[:, -2:] * np.sqrt(spreads[-2:].clip(0)) @ [1j, 1]  # classical scaling
    nudges = np.random.default_rng(0).normal(size=(_TRIES, len(hops), 2)) @ [0.1, 0.1j]
    _, points = min((_relaxed(guess + nudge, hops) for nudge in nudges), key=lambda outcome: outcome[0])
    steps = points[graph.heads] - points[graph.tails]
    level: Points = points * np.exp(-1j * np.angle((steps**4).sum()) / 4)
    return level if np.ptp(level.real) >= np.ptp(level.imag) else level * 1j


def _relaxed(points: Points, hops: Floats) -> tuple[float, Points]:
    """Stress majorisation. Returns the stress that is left, too."""
    weights = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights, hermitian=True)
    for _ in range(_ROUNDS):
        apart = points[:, np.newaxis] - points
        points = inverse @ (weights * hops * apart / abs(apart).clip(1e-9)).sum(axis=1)
    return float((weights * (abs(points[:, np.newaxis] - points) - hops) ** 2).sum()), points
