"""The number of trees as an exact integer, within a budget of counted work.

Cheap vertices are eliminated in rationals, as `factorisation.py` does in floating point. The determinant of
the core that is left is taken modulo enough primes to fix the whole.
"""

import heapq
import math
from collections.abc import Iterator
from itertools import pairwise
from typing import TypeVar

import numpy as np
from flint import fmpq, fmpz, fmpz_mat, nmod, nmod_mat
from scipy.sparse import csr_array

MAX_ENTRIES = 1_000_000
MAX_CORE = 2_000
# The unit of work is one update of a small rational, or some thousands of products modulo a prime.
MAX_WORK = 6_500_000
_WORK_A_VERTEX = 8
_MODULAR_PRODUCTS_A_UNIT = 3_000
_PRIME_BITS = 59

_Number = TypeVar("_Number", fmpz, fmpq)


def exact_determinant(weights: csr_array) -> fmpz | None:
    """Of the Laplacian without the row and column of vertex 0, or None if that is out of reach."""
    if weights.nnz > MAX_ENTRIES:
        return None
    primes = 1 + np.log2(weights.sum(axis=1)[1:]).sum() / _PRIME_BITS
    graph, pivots, work = _RationalGraph(weights), [fmpq(1)], 0.0
    for price, vertex in graph.cheapest_first():
        left = weights.shape[0] - len(pivots)
        if left <= MAX_CORE and price > primes * left**2 / _MODULAR_PRODUCTS_A_UNIT:
            break
        # Prices tend to rise, so this gives up on a hopeless graph early.
        if work + price * max(1, left - MAX_CORE) > MAX_WORK:
            break
        pivots.append(graph.eliminate(vertex))
        work += price
    core = {vertex: row for vertex, row in graph.exits.items() if vertex}
    return _with_core(product(pivots).p, core) if len(core) <= MAX_CORE else None


def product(factors: list[_Number]) -> _Number:
    """By halves, since a running product takes quadratic time."""
    while len(factors) > 1:
        paired = [one * other for one, other in zip(factors[::2], factors[1::2], strict=False)]
        factors = paired + factors[2 * len(paired) :]
    return factors[0]


class _RationalGraph:
    def __init__(self, weights: csr_array) -> None:
        starts, heads = weights.indptr.tolist(), weights.indices.tolist()
        values = list(map(fmpq, weights.data.astype(np.int64).tolist()))
        self.exits = {
            vertex: dict(zip(heads[start:stop], values[start:stop], strict=True))
            for vertex, (start, stop) in enumerate(pairwise(starts))
        }
        self._entries: dict[int, set[int]] = {vertex: set() for vertex in self.exits}
        for tail, row in self.exits.items():
            for head in row:
                self._entries[head].add(tail)

    def cheapest_first(self) -> Iterator[tuple[int, int]]:
        """Vertices with their prices. The caller eliminates each before it asks for the next."""
        prices = {vertex: self._price(vertex) for vertex in self.exits if vertex}
        queue = sorted((price, vertex) for vertex, price in prices.items())
        while prices:
            price, vertex = heapq.heappop(queue)
            if prices.get(vertex) != price:
                continue
            del prices[vertex]
            neighbours = self._entries[vertex].union(self.exits[vertex]) - {0}
            yield price, vertex
            for other in neighbours:
                if (price := self._price(other)) != prices[other]:
                    prices[other] = price
                    heapq.heappush(queue, (price, other))

    def eliminate(self, vertex: int) -> fmpq:
        """Returns the pivot."""
        row, tails = self.exits.pop(vertex), self._entries.pop(vertex)
        pivot = sum(row.values(), fmpq())
        for tail in tails:
            exits = self.exits[tail]
            share = exits.pop(vertex) / pivot
            for head, weight in row.items():
                if head in exits:
                    exits[head] += share * weight
                elif head != tail:
                    exits[head] = share * weight
                    self._entries[head].add(tail)
        for head in row:
            self._entries[head].remove(vertex)
        return pivot

    def _price(self, vertex: int) -> int:
        """Long numbers cost more, which makes a long graph fall in halves rather than from one end."""
        row = self.exits[vertex]
        bits = next(reversed(row.values())).height_bits()
        return _WORK_A_VERTEX + int(len(row) * len(self._entries[vertex]) * (1 + (bits / 200) ** 1.3))


def _with_core(minor: fmpz, core: dict[int, dict[int, fmpq]]) -> fmpz | None:
    """The product of the pivots so far and the core's determinant, which is an integer."""
    if not core:
        return minor
    diagonal = [sum(row.values(), fmpq()) for row in core.values()]
    # The determinant is a sum over trees, and the product of the diagonal a sum over all choices of exits.
    bound = (minor * product(diagonal)).ceil()
    primes = math.ceil(bound.bit_length() / _PRIME_BITS)
    if primes * (len(core) ** 3 / 3 + 30 * len(core) ** 2 + bound.bit_length()) > MAX_WORK * _MODULAR_PRODUCTS_A_UNIT:
        return None

    place = {vertex: i for i, vertex in enumerate(core)}
    matrix, scales = fmpz_mat(len(core), len(core)), []
    for i, row in enumerate(core.values()):
        scale = fmpz(1)
        for weight in row.values():
            scale = scale.lcm(weight.q)
        scales.append(scale)
        matrix[i, i] = (diagonal[i] * scale).p
        for head in row.keys() - {0}:
            matrix[i, place[head]] = -(row[head] * scale).p

    factor = fmpq(minor, product(scales))
    value, modulus, prime = fmpz(0), fmpz(1), 2**_PRIME_BITS + 1
    while modulus <= bound:
        prime += 2
        if fmpz(prime).is_prime() and factor.q % prime:
            residue = nmod_mat(matrix, prime).det() * nmod(factor.p, prime) / nmod(factor.q, prime)
            value += modulus * int((residue - nmod(value, prime)) / nmod(modulus, prime))
            modulus *= prime
    return value
