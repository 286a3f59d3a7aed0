"""The weighted graph from which vertices are being eliminated: linked lists of arcs, each with its terms."""

from typing import NamedTuple

import numpy as np

from eulerray.base.arrays import Ints, Record, Records, layout, record
from eulerray.base.kernel import inline, kernel, wide
from eulerray.graph.skeleton import Skeleton
from eulerray.methods.elimination.tables import Tables

NONE = 0  # no list holds row 0

VERTEX = layout(entries="i4", exits="i4", last_entry="i4", last_exit="i4", gone="?", stacked="?")
ARC = layout(tail="i4", head="i4", earlier_entry="i4", earlier_exit="i4", earlier_in_bucket="i4", last_term="i4")
TERM = layout(total="f8", code="i4", earlier="i4")  # `total` is its weight and that of all earlier terms


class Network(NamedTuple):
    """It has no loops, no parallel arcs, and no exits from the root. A retired arc stays in lists, without terms."""

    vertices: Records
    arcs: Records
    terms: Records
    buckets: Ints  # a hash table of the arcs, by their ends
    used: Record  # the rows of each table, here and in `Tables`


def network_of(skeleton: Skeleton) -> Network:
    rows = len(skeleton.target) + 1
    used = record(arcs=1, terms=1, spare_term=NONE, steps=0, entries=0, exits=0, choices=0)
    vertices, buckets = np.zeros(skeleton.vertices, VERTEX), np.zeros(1 << rows.bit_length(), np.int32)
    network = Network(vertices, np.zeros(rows, ARC), np.zeros(rows, TERM), buckets, used)
    _add_exits(network, skeleton)
    return network


@kernel
def _add_exits(network: Network, skeleton: Skeleton) -> None:
    for vertex in range(1, len(network.vertices)):
        for exit_ in range(wide(skeleton.first_exit[vertex]), wide(skeleton.first_loop[vertex])):
            add_term(network, vertex, wide(skeleton.target[exit_]), 1.0, exit_)


@inline
def weight(network: Network, arc: int) -> float:
    total: float = network.terms[network.arcs[arc].last_term].total
    return total


@inline
def add_term(network: Network, tail: int, head: int, added: float, code: int) -> None:
    vertices, arcs, terms, buckets, used = network
    bucket = _bucket(network, tail, head)
    arc = wide(buckets[bucket])
    while arc != NONE and (arcs[arc].tail != tail or arcs[arc].head != head):
        arc = wide(arcs[arc].earlier_in_bucket)
    if arc == NONE:
        arc, new, start, end = used.arcs, arcs[used.arcs], vertices[tail], vertices[head]
        new.tail, new.head = tail, head
        new.earlier_exit, new.earlier_entry, new.earlier_in_bucket = start.last_exit, end.last_entry, buckets[bucket]
        start.last_exit = end.last_entry = buckets[bucket] = arc
        start.exits += 1
        end.entries += 1
        used.arcs += 1

    term = used.spare_term
    if term == NONE:
        term, used.terms = used.terms, used.terms + 1
    else:
        used.spare_term = terms[term].earlier
    terms[term].total, terms[term].code, terms[term].earlier = weight(network, arc) + added, code, arcs[arc].last_term
    arcs[arc].last_term = term


@inline
def retire(network: Network, tables: Tables, arc: int) -> int:
    """Take an arc out of the network, and return the code of its terms."""
    vertices, arcs, terms, buckets, used = network
    old = arcs[arc]
    vertices[old.tail].exits -= 1
    vertices[old.head].entries -= 1
    bucket = _bucket(network, wide(old.tail), wide(old.head))
    later = buckets[bucket]
    if later == arc:
        buckets[bucket] = old.earlier_in_bucket
    else:
        while arcs[later].earlier_in_bucket != arc:
            later = arcs[later].earlier_in_bucket
        arcs[later].earlier_in_bucket = old.earlier_in_bucket

    term, total = terms[old.last_term], weight(network, arc)
    code = wide(term.code) if term.earlier == NONE else ~wide(used.choices)
    while code < 0:
        add_choice(network, tables, terms[term.earlier].total / total, wide(term.code))
        if term.earlier == NONE:
            break
        term = terms[term.earlier]
    term.earlier, used.spare_term, old.last_term = used.spare_term, old.last_term, NONE
    return code


@inline
def add_choice(network: Network, tables: Tables, above: float, code: int) -> None:
    choice = tables.choices[network.used.choices]
    choice.above, choice.code = above, code
    network.used.choices += 1


@inline
def _bucket(network: Network, tail: int, head: int) -> int:
    """Arcs between near numbers fall near each other, which spares the cache."""
    return (2 * tail + ((head - tail) * 0x61C88647 >> 8)) & (len(network.buckets) - 1)
