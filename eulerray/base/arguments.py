"""Refusing a wrong argument by its name."""

import reprlib
from collections.abc import Sequence
from numbers import Integral

from eulerray.base.errors import OptionError
from eulerray.base.text import option


def shown(value: object) -> str:
    try:
        return reprlib.repr(value)
    except ValueError:  # Python refuses to print an integer of thousands of digits
        return "a huge number"


def wrong(keyword: str, demand: str, value: object) -> OptionError:
    return OptionError(f"{option(keyword).rstrip('=')} must {demand}, not {shown(value)}")


def checked_switch(keyword: str, value: object) -> bool:
    """Text is refused, since "no" would count as true."""
    if not isinstance(value, Integral | None):
        import numpy as np  # `--help` does without it

        if not isinstance(value, np.bool_):
            raise wrong(keyword, "be True or False", value)
    return bool(value)


def check_choice(keyword: str, value: object, choices: Sequence[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise wrong(keyword, f"be one of {', '.join(choices)}", value)


def check_seed(seed: object) -> None:
    if seed is not None and (not isinstance(seed, Integral) or int(seed) < 0):
        raise OptionError(f"the seed must be a whole number from 0 up, not {shown(seed)}")
