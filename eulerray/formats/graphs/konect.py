"""KONECT's edge lists, whose first line says whether they are directed, undirected or bipartite."""

import logging
import re
from dataclasses import replace

import numpy as np

from eulerray.formats.graphs.edge_list.reader import read_edge_list
from eulerray.formats.graphs.options import Reading
from eulerray.graph.arrow import from_numpy, from_texts
from eulerray.graph.edges import Edges
from eulerray.graph.labels import as_arrow, number_vertices

_log = logging.getLogger(__name__)


def read_konect(data: bytes, name: str, reading: Reading) -> Edges:
    if not re.match(rb"\s*+% *bip\b", data):
        return read_edge_list(data, name, reading)
    reading = replace(reading, source=reading.source or 1, target=reading.target or 2, header=bool(reading.header))
    edges = read_edge_list(data, name, reading)
    rows = edges.rows
    _log.warning(f"{name} is bipartite, and numbers each side from 1; its vertices are called L1, ... and R1, ...")
    labels = as_arrow(rows.labels).to_pylist()
    left, right = (from_texts(side + label for label in labels) for side in "LR")
    tails, heads, sided = number_vertices(left.take(from_numpy(rows.tails)), right.take(from_numpy(rows.heads)))
    return edges._replace(
        rows=rows._replace(tails=tails, heads=heads, labels=sided), undirected=np.ones(len(tails), bool)
    )
