"""Every principal Pfaffian of a small matrix, without rounding, so that a zero is a zero."""

from fractions import Fraction

from eulerray.base.arrays import Floats


def exact_pfaffians(entries: Floats) -> list[Fraction]:
    """The signed square root of det(A[S, S]) for each S, indexed by its bits. Each is expanded along its first row."""
    size = len(entries)
    exact = [[Fraction(entry) for entry in row] for row in entries.tolist()]
    pfaffians = [Fraction(1)] + [Fraction(0)] * (2**size - 1)
    for bits in range(1, 2**size):
        if bits.bit_count() % 2 == 0:
            first, *others = (i for i in range(size) if bits >> i & 1)
            for place, other in enumerate(others):
                pfaffians[bits] += (-1) ** place * exact[first][other] * pfaffians[bits ^ 1 << first ^ 1 << other]
    return pfaffians
