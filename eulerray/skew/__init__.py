"""The measures P(S) ~ det(A[S, S]) of a real skew-symmetric matrix A. See `docs/skew.md`."""

from eulerray.skew.determinants import marginals, normaliser, weight
from eulerray.skew.interlace import flipped_tour, interlace_matrix
from eulerray.skew.measure import Coupling, Measure
from eulerray.skew.sampling import sample

__all__ = ["Coupling", "Measure", "flipped_tour", "interlace_matrix", "marginals", "normaliser", "sample", "weight"]
