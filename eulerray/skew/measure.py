"""Small measures on one parity class, written out in full: the walk's matrix, its gap, and the covering coupling."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from eulerray.base.arrays import Floats, read_only
from eulerray.base.errors import FormatError, OptionError, TooLargeError
from eulerray.skew.inputs import Bools, checked_element, mask_of, skew_matrix
from eulerray.skew.pfaffians import exact_pfaffians

MOST_ELEMENTS = 12


class Coupling(NamedTuple):
    """What `Measure.coupling` returns, with one row for each pair of sets."""

    absent: Bools  #: The set that lacks the element, as a mask.
    present: Bools  #: The set that holds it.
    probabilities: Floats  #: The chance of the pair.


@dataclass(frozen=True, eq=False)
class Measure:
    """A measure on the even, or on the odd, subsets of at most 12 elements.

    Build one with `from_matrix` or `from_weights`.
    """

    sets: Bools  #: The support, one mask a row, in order of the sum of 2^i over the elements i.
    probabilities: Floats  #: The chance of each set.

    @classmethod
    def from_matrix(cls, matrix: ArrayLike) -> Self:
        """P(S) ~ det(A[S, S]), with the determinants taken in exact arithmetic."""
        entries = skew_matrix(matrix)
        size = _checked_size(len(entries))
        return cls._normalised(size, {bits: root**2 for bits, root in enumerate(exact_pfaffians(entries))})

    @classmethod
    def from_weights(cls, size: int, weights: Mapping[Any, float]) -> Self:
        """P(S) ~ weights[S], where a key is a tuple or frozenset of elements from 0 to size - 1."""
        size = _checked_size(size)
        if not isinstance(weights, Mapping):
            raise FormatError(f"the weights must map subsets to numbers, as a dict does, not {type(weights).__name__}")
        by_bits: dict[int, Fraction] = {}
        for subset, weight in weights.items():
            elements = np.flatnonzero(mask_of(subset, size)).tolist()
            if not isinstance(weight, Real) or not 0 <= weight <= sys.float_info.max:
                raise FormatError(f"a weight must be a finite float, 0 or more, but that of {elements} is {weight!r}")
            if (bits := sum(1 << element for element in elements)) in by_bits:
                raise FormatError(f"the subset {elements} has two weights")
            by_bits[bits] = Fraction(float(weight))
        return cls._normalised(size, by_bits)

    @classmethod
    def _normalised(cls, size: int, weights: dict[int, Fraction]) -> Self:
        total = sum(weights.values())
        if not total:
            raise FormatError("some subset needs a positive weight")
        support = {bits: chance for bits in sorted(weights) if (chance := float(weights[bits] / total))}
        sets = (np.array(list(support))[:, np.newaxis] >> np.arange(size) & 1).astype(bool)
        odd = sets.sum(axis=1) % 2 == 1
        if odd.any() and not odd.all():
            one, other = (np.flatnonzero(sets[which][0]).tolist() for which in (odd, ~odd))
            raise FormatError(f"the sets must be all odd or all even in size, but both {one} and {other} have weight")
        return cls(read_only(sets), read_only(np.array(list(support.values()))))

    def transition_matrix(self) -> Floats:
        """The chance that one flip–repair step leads from each of `sets` to each other."""
        states, size = self.sets.shape
        if states == 1:
            return np.ones((1, 1))
        bits = self.sets @ 2 ** np.arange(size)
        flipped = bits[:, np.newaxis] ^ 2 ** np.arange(size)
        transitions = np.zeros((states, states))
        for between in np.unique(flipped):
            star = np.flatnonzero(np.bitwise_count(bits ^ between) == 1)
            transitions[np.ix_(star, star)] += self.probabilities[star] / self.probabilities[star].sum() / size
        return transitions

    def spectral_gap(self) -> float:
        """One minus the walk's second eigenvalue: 0 if it cannot reach every set, and 1 if there is only one."""
        if len(self.sets) == 1:
            return 1.0
        transitions = self.transition_matrix()
        # The walk is reversible, so this symmetric matrix is similar to its own.
        return max(0.0, 1 - float(np.linalg.eigvalsh(np.sqrt(transitions * transitions.T))[-2]))

    def coupling(self, element: int) -> Coupling | None:
        """Couple the measure without the element and with it, so that the two sets differ in exactly two places.

        None if that cannot be done. For the measure of a matrix it always can.
        """
        from eulerray.skew.transport import transport  # SciPy is slow to load

        holds = self.sets[:, checked_element(element, self.sets.shape[1])]
        if holds.all() or not holds.any():
            raise OptionError(f"{'every' if holds.any() else 'no'} set holds {element}, so there is nothing to couple")
        absent, present = self.sets[~holds], self.sets[holds]
        supply, demand = self.probabilities[~holds], self.probabilities[holds]
        left, right = np.nonzero((absent[:, np.newaxis] != present).sum(axis=2) == 2)
        mass = transport(supply / supply.sum(), demand / demand.sum(), left, right)
        if mass is None:
            return None
        used = mass > 0
        return Coupling(absent[left[used]], present[right[used]], mass[used])


def _checked_size(size: object) -> int:
    if not isinstance(size, Integral) or int(size) < 0:
        raise OptionError(f"the number of elements must be a whole number from 0 up, not {size!r}")
    if int(size) > MOST_ELEMENTS:
        raise TooLargeError(
            f"a Measure lists every subset, so it takes at most {MOST_ELEMENTS} elements, not {int(size):,}. "
            "`sample` and `marginals` take a matrix of any size."
        )
    return int(size)
