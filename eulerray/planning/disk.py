"""A size that a corpus cannot go below, however well its tours compress."""

import math

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from eulerray.corpus.shards import rows_per_group
from eulerray.counting.best import log10_factorial_product
from eulerray.graph.skeleton import Skeleton

_SHARD_BYTES, _GROUP_BYTES = 256, 64  # well under what Parquet's headers and footer take
_MOST_COUNTED = 1000  # vertices


def least_bytes(skeleton: Skeleton, tours: int, shards: int) -> float:
    """No code stores independent uniform draws in fewer bits than the logarithm of their number.

    A tenth is taken off, for luck and for a sampler's error.
    """
    headers = _SHARD_BYTES * shards + _GROUP_BYTES * (tours // rows_per_group(skeleton.arcs))
    log_tours = log10_factorial_product(skeleton.degrees - 1) * math.log(10) + _log_of_some_trees(skeleton)
    return headers + 0.9 * tours * log_tours / math.log(256)


def _log_of_some_trees(skeleton: Skeleton) -> float:
    """Of the trees of last exits: all of them in a small graph, and in a large one, a family that is easy to count."""
    vertices, heads = skeleton.vertices, skeleton.target
    tails = np.repeat(np.arange(vertices), skeleton.degrees)
    entries = csr_array((np.ones(len(heads)), (heads, tails)), shape=(vertices, vertices))
    if vertices <= _MOST_COUNTED:
        laplacian = np.diag(skeleton.degrees) - entries.toarray()
        return max(0.0, float(np.linalg.slogdet(laplacian[1:, 1:])[1]))
    # In order of their distance to the root, each vertex may take any exit to an earlier one.
    rank = np.argsort(breadth_first_order(entries, 0, return_predecessors=False))
    return float(np.log(np.bincount(tails[rank[heads] < rank[tails]], minlength=vertices)[1:]).sum())
