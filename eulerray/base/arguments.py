"""Refusing a wrong argument by its name."""

import reprlib
from collections.abc import Sequence
from contextlib import suppress
from numbers import Integral, Real

from eulerray.base.errors import OptionError
from eulerray.base.text import option

_PLAIN_TEXT = {"", "1", "on", "t", "true", "y", "yes"}  # whose truth value is what it says


def shown(value: object) -> str:
    try:
        return reprlib.repr(value)
    except ValueError:  # Python refuses to print an integer of thousands of digits
        return "a huge number"


def wrong(keyword: str, demand: str, value: object) -> OptionError:
    return OptionError(f"{option(keyword).rstrip('=')} must {demand}, not {shown(value)}")


def checked_switch(keyword: str, value: object) -> bool:
    """Its truth value, unless that could mislead, as with "no" or an array."""
    with suppress(TypeError, ValueError):
        if not isinstance(value, str) or value.lower() in _PLAIN_TEXT:
            return bool(value)
    raise wrong(keyword, "be True or False", value)


def check_whole(keyword: str, value: object, least: int) -> None:
    if not isinstance(value, Integral) or int(value) < least:
        raise wrong(keyword, f"be a whole number from {min(least, 2**63)} up", value)


def check_count(keyword: str, value: object, least: int) -> None:
    """A whole number that must fit 64 bits."""
    check_whole(keyword, value, least)
    if isinstance(value, Integral) and int(value) >= 2**63:
        raise wrong(keyword, "be a whole number below 2^63", value)


def check_epsilon(epsilon: object) -> None:
    # Compared before it is rounded, which may overflow, and after, which may reach a bound.
    if not isinstance(epsilon, Real) or epsilon <= 0 or not (epsilon < 1 and 0 < float(epsilon) < 1):
        raise wrong("epsilon", "lie between 0 and 1", epsilon)


def check_choice(keyword: str, value: object, choices: Sequence[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise wrong(keyword, f"be one of {', '.join(choices)}", value)


def check_seed(seed: object) -> None:
    if seed is not None and (not isinstance(seed, Integral) or int(seed) < 0):
        raise OptionError(f"the seed must be a whole number from 0 up, not {shown(seed)}")
