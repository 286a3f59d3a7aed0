"""`eulerray.null_test`."""

import warnings
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from itertools import islice
from typing import Any, Literal, get_args

import numpy as np

from eulerray.base.arguments import check_choice, check_whole, wrong
from eulerray.base.arrays import Floats
from eulerray.base.machine import room_for
from eulerray.base.rng import seed_or_fresh
from eulerray.methods import Choice
from eulerray.shuffles.api import shuffle_blocks
from eulerray.shuffles.options import Shuffling
from eulerray.shuffles.sequences import lettered

Alternative = Literal["greater", "less", "two-sided"]

_ENOUGH_SHUFFLES = 1000
_DRAWS_COMPARED = 2000


@dataclass(frozen=True, eq=False)
class NullTestResult:
    """What `null_test` found."""

    statistic: float  #: Its value on the sequence itself.
    pvalue: float  #: The share of all n + 1 values, the observed one included, that are at least as extreme.
    null_distribution: Floats  #: Its values on the shuffles.


def null_test(
    statistic: Callable[[Any], float],
    sequence: Any,
    k: int = 2,
    n: int = 9999,
    *,
    seed: int | None = None,
    alternative: Alternative = "greater",
    circular: bool = False,
    keep: str | bytes | Iterable[Hashable] = "",
    window: int | None = None,
    period: int = 1,
    case_sensitive: bool = False,
    method: Choice = "auto",
    epsilon: float = 1e-3,
) -> NullTestResult:
    """The Monte Carlo p-value of a statistic against the sequence's shuffles, as in `scipy.stats.permutation_test`.

    The shuffles are those of `shuffle`, and stream through memory. A `UserWarning` tells if the sequence has too few
    distinct ones for a small p-value: fewer than n + 1, and than 1,000.

    Args:
        statistic: A function from one sequence to a real number.
        sequence: Text or tokens, as for `shuffle`.
        k: The length of the words whose counts the null model keeps.
        n: The number of shuffles. The p-value is at least 1 / (n + 1).
        seed: By default, a fresh one.
        alternative: Whether `greater` or `less` values are extreme. `two-sided` doubles the smaller of their
            p-values, up to 1.
        circular: As for `shuffle`.
        keep: As for `shuffle`.
        window: As for `shuffle`.
        period: As for `shuffle`.
        case_sensitive: As for `shuffle`.
        method: As for `shuffle`.
        epsilon: As for `shuffle`.

    Returns:
        An object with the attributes `statistic`, `pvalue` and `null_distribution`.
    """
    if not callable(statistic):
        raise wrong("statistic", "be a function of one sequence", statistic)
    check_whole("n", n, least=1)
    check_choice("alternative", alternative, get_args(Alternative))
    shuffling = Shuffling(k, seed_or_fresh(seed), circular, b"", method, epsilon, window, period, case_sensitive)
    with room_for(8 * int(n), "the null distribution", "lower n="):
        source, null = lettered(sequence, keep), np.empty(int(n))
    # The statistic gets a copy, of the type that the shuffles have.
    observed = statistic(*source.restore(source.letters[np.newaxis]))
    value, done, seen = _real(observed), 0, Counter[int]()
    for copies in shuffle_blocks(source, len(null), shuffling):
        seen.update(hash(row.tobytes()) for row in islice(copies, max(0, _DRAWS_COMPARED - done)))
        null[done : done + len(copies)] = [_real(statistic(shuffled)) for shuffled in source.restore(copies)]
        done += len(copies)
    _warn_if_few(seen, len(null))
    return NullTestResult(value, _p_value(value, _tolerance(observed), null, alternative), null)


def _real(value: Any) -> float:
    try:
        is_real = not isinstance(value, str | bytes | np.complexfloating) and not getattr(value, "ndim", 0)
        number = float(value) if is_real else np.nan
    except (TypeError, ValueError, OverflowError):
        number = np.nan
    if number != number:
        raise wrong("statistic", "return one real number", value)
    return number


def _tolerance(observed: Any) -> float:
    """SciPy's: values that differ by rounding alone are ties."""
    if isinstance(observed, int | np.integer | np.bool_) or np.isinf(float(observed)):
        return 0.0
    precision = observed.dtype if isinstance(observed, np.floating) else np.float64
    return 100 * float(np.finfo(precision).eps) * abs(float(observed))


def _p_value(observed: float, tolerance: float, null: Floats, alternative: Alternative) -> float:
    greater = (int(np.sum(null >= observed - tolerance)) + 1) / (len(null) + 1)
    less = (int(np.sum(null <= observed + tolerance)) + 1) / (len(null) + 1)
    return {"greater": greater, "less": less, "two-sided": min(1.0, 2 * min(greater, less))}[alternative]


def _warn_if_few(seen: Counter[int], n: int) -> None:
    """Two uniform draws are equal with a chance of one over the number of shuffles."""
    draws, equal_pairs = seen.total(), sum(count * (count - 1) for count in seen.values())
    if equal_pairs and (shuffles := round(draws * (draws - 1) / equal_pairs)) < min(n + 1, _ENOUGH_SHUFFLES):
        few = "no other shuffle" if len(seen) == 1 else f"only about {max(shuffles, len(seen)):,} distinct shuffles"
        warnings.warn(
            f"the sequence has {few}, too few for a p-value much below {1 / max(shuffles, len(seen)):.2g}; "
            "a smaller k= or a longer sequence has more",
            stacklevel=3,
        )
