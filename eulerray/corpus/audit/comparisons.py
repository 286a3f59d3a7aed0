"""The one statistical test of the audit: Chernoff's bound on the mean of scores between 0 and 1.

If each of k scores has, given those before it, a mean of at most p, then the chance that their average
reaches x > p is at most exp(-k KL(x, p)). That needs neither independence nor a large k.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import rel_entr

from eulerray.base.arrays import Floats


@dataclass(frozen=True)
class Comparisons:
    """Averages over the corpus, and what each would be in expectation for independent, uniform tours."""

    name: str
    observed: Floats
    exact: Floats
    trials: int  # in each average
    slack: float  # how far an honest sampler's expectation may lie from `exact`
    upper_only: bool = False  # whether `exact` is only an upper bound
    log_searched: float = 0.0  # if the comparison was picked by the data, the log of the number to pick from

    @property
    def p_value(self) -> float:
        """Of the worst comparison, with Bonferroni's correction for the others."""
        return math.exp(min(0.0, self._log_chances - float(self._evidence(self.observed).max())))

    def band(self, rate: float) -> tuple[Floats, Floats]:
        """The least and the greatest averages that keep the p-value above `rate`."""
        return self._edge(0.0, rate), self._edge(1.0, rate)

    def resolution(self, rate: float) -> float:
        """A distance from `exact` that lies outside the band, by Pinsker's inequality."""
        return self.slack + math.sqrt((self._log_chances - math.log(rate)) / (2 * self.trials))

    @property
    def _log_chances(self) -> float:
        return self.log_searched + math.log(len(self.exact) * (1 if self.upper_only else 2))

    def _evidence(self, observed: Floats) -> Floats:
        least = 0.0 if self.upper_only else self.exact - self.slack
        nearest = np.clip(observed, least, self.exact + self.slack)
        divergence: Floats = rel_entr(observed, nearest) + rel_entr(1 - observed, 1 - nearest)
        return self.trials * divergence

    def _edge(self, limit: float, rate: float) -> Floats:
        inside, outside = self.exact, np.full(len(self.exact), limit)
        for _ in range(40):
            middle = (inside + outside) / 2
            passes = self._evidence(middle) < self._log_chances - math.log(rate)
            inside, outside = np.where(passes, middle, inside), np.where(passes, outside, middle)
        return outside
