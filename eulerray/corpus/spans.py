"""Sets of tours as a manifest lists them: pairs of a first number and one past the last, in order and apart."""

from collections.abc import Iterable

Spans = tuple[tuple[int, int], ...]


def joined(spans: Iterable[tuple[int, int]]) -> Spans:
    """The union of any pairs."""
    union: list[tuple[int, int]] = []
    for start, stop in sorted(spans):
        if union and start <= union[-1][1]:
            union[-1] = union[-1][0], max(stop, union[-1][1])
        elif start < stop:
            union.append((start, stop))
    return tuple(union)


def without(spans: Iterable[tuple[int, int]], taken: Iterable[tuple[int, int]]) -> Spans:
    return _others([*_others(spans), *taken])


def _others(spans: Iterable[tuple[int, int]]) -> Spans:
    bounds = [0, *(bound for span in joined(spans) for bound in span), 2**63]
    return joined(zip(bounds[::2], bounds[1::2], strict=True))
