"""The matrix of the matrix-tree theorem.

With W[v, w] arcs from v to w, and D their row sums, the Laplacian is D - W. Without the root's row and
column, its determinant is the number of trees of last exits.
"""

import numpy as np
from scipy.sparse import csr_array

from eulerray.base.arrays import Ints
from eulerray.graph.skeleton import Skeleton


def exit_owners(skeleton: Skeleton) -> Ints:
    """The vertex that each exit leaves."""
    return np.repeat(np.arange(skeleton.vertices, dtype=np.int32), skeleton.degrees)


def adjacency(skeleton: Skeleton) -> csr_array:
    """W, without loops, which no tree holds."""
    owner = exit_owners(skeleton)
    leaves = owner != skeleton.target
    ends = owner[leaves], skeleton.target[leaves]
    return csr_array((np.ones(len(ends[0])), ends), shape=(skeleton.vertices, skeleton.vertices))
