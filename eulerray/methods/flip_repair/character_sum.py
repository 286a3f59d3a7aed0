"""How many random transpositions mix a deck pointwise: the sum of Diaconis and Shahshahani, and a bound on it.

The arithmetic is decimal, which is done in software, so every machine finds the same sizes.
"""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from decimal import Context, Decimal, localcontext
from functools import cache

SUMMED_UP_TO = 20  # wires; these have 627 partitions
ARITHMETIC = Context(prec=40)


def transpositions(wires: int, tolerance: Decimal) -> int:
    """A k for which the character sum is at most the tolerance: the least, if the wires are few."""
    enough = proven_transpositions(wires, tolerance)
    if wires > SUMMED_UP_TO:
        return enough
    return bisect_left(range(enough), True, lo=1, key=lambda k: character_sum(wires, k) <= tolerance)


def proven_transpositions(wires: int, tolerance: Decimal) -> int:
    """At k = (D - 1) ln(D^2 / x), for x up to 1/40,000, the sum is at most 2x. `docs/paper.md` has the proof."""
    with localcontext(ARITHMETIC):
        x = min(tolerance / 2, Decimal(1) / 40_000)
        return math.ceil((wires - 1) * (wires**2 / x).ln())


def character_sum(wires: int, k: int) -> Decimal:
    """The sum of dimension^2 * eigenvalue^k over the nontrivial representations of the symmetric group."""
    pairs = math.comb(wires, 2)
    with localcontext(ARITHMETIC):
        terms = (count * (Decimal(pairs + content) / (2 * pairs)) ** k for content, count in _spectrum(wires).items())
        return sum(terms, Decimal(0))


@cache
def _spectrum(wires: int) -> Counter[int]:
    """Squared dimensions by the sum of a shape's contents. That sum over C(D, 2) is its character ratio."""
    spectrum: Counter[int] = Counter()
    for shape in _partitions(wires, largest=wires - 1):
        cells = [(row, column) for row, length in enumerate(shape) for column in range(length)]
        heights = Counter(column for _, column in cells)
        hooks = math.prod(shape[row] - column + heights[column] - row - 1 for row, column in cells)
        spectrum[sum(column - row for row, column in cells)] += (math.factorial(wires) // hooks) ** 2
    return spectrum


def _partitions(total: int, largest: int) -> Iterator[tuple[int, ...]]:
    if total == 0:
        yield ()
    for first in range(min(total, largest), 0, -1):
        for rest in _partitions(total - first, first):
            yield (first, *rest)
