"""One verdict from all the comparisons, and how it is told."""

from dataclasses import dataclass
from enum import StrEnum

from eulerray.corpus.audit.comparisons import Comparisons

FALSE_ALARM_RATE = 1e-3
COARSEST_RESOLUTION = 0.25


class Verdict(StrEnum):
    UNIFORM = "consistent with uniform"
    NOT_UNIFORM = "not uniform"
    TOO_SMALL = "too small to tell"
    PARTLY_TESTED = "partly tested"


@dataclass(frozen=True)
class Audit:
    tours: int
    epsilon: float  # 0 for the exact method
    tests: list[Comparisons]
    left_out: list[str]
    only_one_tour: bool = False
    by_rounding: bool = False  # whether `epsilon` is a method's bound on its rounding, and not the request's

    @property
    def rate_a_test(self) -> float:
        return FALSE_ALARM_RATE / max(1, len(self.tests))

    def fails(self, test: Comparisons) -> bool:
        return test.p_value <= self.rate_a_test

    @property
    def failed(self) -> bool:
        return any(map(self.fails, self.tests))

    @property
    def p_value(self) -> float:
        return min([1.0, *(test.p_value * len(self.tests) for test in self.tests)])

    @property
    def resolution(self) -> float | None:
        """A frequency in single tours that is off by this much fails its test."""
        single = [test for test in self.tests if test.trials == self.tours and not test.upper_only]
        return min(1.0, max(test.resolution(self.rate_a_test) for test in single)) if single else None

    @property
    def verdict(self) -> Verdict:
        if self.failed:
            return Verdict.NOT_UNIFORM
        if self.left_out:
            return Verdict.PARTLY_TESTED
        if (self.only_one_tour and self.tours) or (self.resolution or 1) <= COARSEST_RESOLUTION:
            return Verdict.UNIFORM
        return Verdict.TOO_SMALL

    def as_json(self) -> dict[str, object]:
        return {
            "verdict": self.verdict,
            "false_alarm_rate": FALSE_ALARM_RATE,
            "epsilon": self.epsilon,
            "p_value": self.p_value,
            "resolution": self.resolution,
            "tests": [
                {
                    "name": test.name,
                    "comparisons": len(test.exact),
                    "trials": test.trials,
                    "p_value": test.p_value,
                    "failed": self.fails(test),
                }
                for test in self.tests
            ],
            "left_out": self.left_out,
        }

    def lines(self) -> list[str]:
        lines = []
        for test in self.tests:
            outcome = f"FAILED, p = {max(test.p_value, 1e-99):.0e}" if self.fails(test) else "passed"
            lines.append(f"  {test.name:<30}{len(test.exact):>8,} compared  {outcome}")
        lines += [f"  {name:<30}left out: too costly to solve for on this graph" for name in self.left_out]
        return [*lines, self.conclusion]

    @property
    def conclusion(self) -> str:
        if self.only_one_tour and self.tours:
            return f"{self.verdict}: the graph allows no other"
        error = f"a rounding error of {self.epsilon:.2g}" if self.by_rounding else f"epsilon {self.epsilon:g}"
        allowing = f", allowing for {error}" if self.epsilon else ""
        if self.verdict == Verdict.TOO_SMALL:
            remedy = "more tours, or a smaller epsilon" if self.epsilon > 0.01 else "a few hundred tours"
            return f"{self.verdict}: the audit of uniformity needs {remedy}"
        conclusion = f"{self.verdict} (false-alarm rate at most {FALSE_ALARM_RATE:g}{allowing})"
        if self.verdict == Verdict.UNIFORM:
            conclusion += f"; a frequency off by {self.resolution:.2g} would have failed"
        return conclusion
