"""Counting the distinct shuffles of a sequence."""

import math

from eulerray.counting import best
from eulerray.graph.multigraph import Graph
from eulerray.shuffles.graphs import is_circular, kmer_counts, start_and_trail


def count_shuffles(graph: Graph) -> int:
    """The number of distinct strings with the k-mer counts of a `sequence_graph`, the sequence included."""
    copies, (start, trail) = kmer_counts(graph), start_and_trail(graph)
    orders = best.count(graph, start=start, trail=trail) * _rotations(graph)
    return int(orders // best.factorial_product(copies))


def count_shuffles_log10(graph: Graph) -> float:
    copies, (start, trail) = kmer_counts(graph), start_and_trail(graph)
    orders = best.count_log10(graph, start=start, trail=trail) + math.log10(_rotations(graph))
    return max(0.0, orders - best.log10_factorial_product(copies))


def _rotations(graph: Graph) -> int:
    return graph.num_arcs if is_circular(graph) else 1
