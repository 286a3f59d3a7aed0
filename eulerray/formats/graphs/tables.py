"""A table in delimited text is an edge list, unless it is plainly a matrix. If it could be either, the user says."""

from collections import Counter

import numpy as np

from eulerray.base.errors import FormatError
from eulerray.base.text import option
from eulerray.formats.graphs.edge_list.cells import rows
from eulerray.formats.graphs.edge_list.layout import Layout, layout_of
from eulerray.formats.graphs.edge_list.reader import read_edge_list
from eulerray.formats.graphs.matrix import Matrix, matrix_in
from eulerray.formats.graphs.options import Reading
from eulerray.formats.graphs.pgrouting import by_costs
from eulerray.graph.columns import is_number, possible_ends, usual_names, usual_pairs
from eulerray.graph.edges import Edges

_SMALL = 100  # of a number that could be a vertex or a count


def read_table(data: bytes, name: str, reading: Reading) -> Edges:
    if reading.format == "matrix":
        reading.allow_only({"separator", "encoding", "sheet", "header", "comments"}, name, "a matrix")
        return matrix_in(data, name, reading).edges(name)
    layout = layout_of(data, reading)
    if not reading.given() & {"format", "source", "target", "multiplicity"}:
        try:
            matrix = matrix_in(data, name, reading)
        except FormatError:
            if _has_names_on_both_sides(layout):
                raise
            matrix = None
        if matrix and _is_plainly_a_matrix(matrix) and not (layout.header and usual_pairs(layout.header.cells[:2])):
            return matrix.edges(name)
        if not (layout.header or reading.header):
            may_be_a_matrix = matrix is not None and _may_be_a_matrix(matrix, layout)
            _refuse_rivals(name, matrix=may_be_a_matrix, adjacency=_may_be_adjacency(data, layout))
    edges = read_edge_list(data, name, reading, layout)
    return by_costs(edges) if reading.format == "pgrouting" else edges


def _refuse_rivals(name: str, **rivals: bool) -> None:
    titles = {"matrix": "a matrix of counts", "adjacency": "an adjacency list", "edges": "an edge list"}
    if formats := [rival for rival, is_sensible in rivals.items() if is_sensible]:
        formats.append("edges")
        raise FormatError(
            f"{name} may be {' or '.join(titles[each] for each in formats)}.\n"
            f"Say which with {' or '.join(option('format', each) for each in formats)}."
        )


def _is_plainly_a_matrix(matrix: Matrix) -> bool:
    """Its rows and columns have labels in common. Numbers do not count for much: they may be row numbers."""
    if not matrix.left or not matrix.top or len(matrix.top) < 2:
        return False
    left, top = set(matrix.left), set(matrix.top)
    if all(map(is_number, left & top)):
        return left == top and len(top) > 2 and not matrix.header_may_differ
    return len(left) == len(matrix.left) and 2 * len(left & top) >= min(len(left), len(top))


def _has_names_on_both_sides(layout: Layout) -> bool:
    top, *body = [row.cells for row in layout.plain] or [[]]
    return len(top) > 2 and top == ["", *(cells[0] for cells in body)] and not any(map(is_number, top))


def _may_be_a_matrix(matrix: Matrix, layout: Layout) -> bool:
    counts, size = matrix.counts, len(matrix.counts)
    if matrix.left and matrix.top:
        shared = len(set(matrix.left) & set(matrix.top))
        return shared > 1 and (shared == max(counts.shape) or min(counts.shape) > 2)
    if size < 3 or counts.shape != (size, size):
        return False
    if (reals := (counts != np.floor(counts)).any(axis=0)).any() and not reals[:2].any():  # weights
        return False
    if matrix.top:
        return not (usual_names(matrix.top, 0) and usual_names(matrix.top, 1))
    if possible_ends(layout.plain[0].cells):  # a header above row names, which the matrix took for a title
        return False
    with np.errstate(all="ignore"):
        if not counts.diagonal().any() or np.array_equal(counts.sum(axis=0), counts.sum(axis=1)):
            return True
    if matrix.left:
        return not all(map(is_number, matrix.left))
    # A few arcs with weights are square by chance, and have no loop, no repeated pair and few vertices.
    pairs = {(tail, head) for tail, head in counts[:, :2].tolist() if tail != head}
    return bool(counts.max() < _SMALL and (len(pairs) < size or len(np.unique(counts[:, :2])) > size + 1))


def _may_be_adjacency(data: bytes, layout: Layout) -> bool:
    """Each vertex begins one row, and the cells after the second name vertices too."""
    if not any(any(row.cells[2:]) for row in layout.plain) or not layout.plain[0].cells[0]:
        return False
    lists: dict[str, list[str]] = {}
    for row in rows(data, layout.separator):
        if not row.marked:
            if row.cells[0] in lists:
                return False
            lists[row.cells[0]] = list(filter(None, row.cells[1:]))
    entries = Counter(head for heads in lists.values() for head in heads)
    titles = [tail for tail, heads in lists.items() if not entries[tail] and not any(head in lists for head in heads)]
    for title in titles:
        del lists[title]
    further = [head for heads in lists.values() for head in heads[1:]]
    if (
        len(lists) < 2
        or not further
        or any(sum(head in lists for head in some) < 0.8 * len(some) for some in (further, entries))
    ):
        return False
    if len(set(map(len, lists.values()))) > 1 or not all(map(is_number, further)):
        return True
    # Numbers in a third column may be weights, which are few or fall on an end somewhere, or the rows' own numbers.
    on_an_end = [len({tail, *heads}) <= len(heads) for tail, heads in lists.items()]
    if all(entries[tail] == len(heads) for tail, heads in lists.items()):
        return not all(on_an_end) or (len(lists) > 2 and not any(tail in heads for tail, heads in lists.items()))
    return not any(on_an_end) and 2 * len(set(further)) > len(lists)
