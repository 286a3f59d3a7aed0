"""Users' text, made safe for a line of output or a terminal."""

import json
import re
from collections.abc import Hashable, Iterator
from contextlib import contextmanager

# Only what could run. Printed tours are read by people too, so `@ann` and `-x` stay as they are.
_FORMULA = re.compile(r"=.|[-+@].*[(|!]", re.DOTALL)

_naming_flags = False


@contextmanager
def naming_flags() -> Iterator[None]:
    """While a command runs, messages name its flags. In Python they name keywords."""
    global _naming_flags
    before, _naming_flags = _naming_flags, True
    try:
        yield
    finally:
        _naming_flags = before


def in_a_command() -> bool:
    return _naming_flags


def option(keyword: str, value: object = None, flag: str | None = None) -> str:
    """An option as the caller would write it: `--both-ways` in a command, and `both_ways=True` in Python."""
    if not _naming_flags:
        return f"{keyword}=" if value is None else f"{keyword}={value!r}"
    flag = flag or (f"-{keyword}" if len(keyword) == 1 else f"--{'no-' * (value is False)}{keyword.replace('_', '-')}")
    return flag if value is None or isinstance(value, bool) else f"{flag} {value}"


def command(name: str) -> str:
    """A command, or in Python the function of that name."""
    return f"`eulerray {name}`" if _naming_flags else f"`eulerray.{name}`"


def quoted(label: Hashable) -> str:
    """The label as it is or, if that could break a line, a cell or a terminal, as a JSON string."""
    text = str(label)
    if text and text.isprintable() and text == text.strip() and not text.startswith('"'):
        return text
    return in_quotes(text)


def in_quotes(text: str) -> str:
    return f'"{_escaped(text)}"'


def as_cell(label: Hashable) -> str:
    """Like `quoted`, and what a spreadsheet would run as a formula has its first sign escaped."""
    text = str(label)
    return f'"\\u{ord(text[0]):04x}{_escaped(text[1:])}"' if _FORMULA.match(text) else quoted(text)


def _escaped(text: str) -> str:
    return printable(text.replace("\\", "\\\\").replace('"', '\\"'))


def printable(text: str, keep: str = "") -> str:
    """The text with its control characters escaped, but for those in `keep`."""
    return "".join(c if c.isprintable() or c in keep else json.dumps(c)[1:-1] for c in text)


def counted(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def duration(seconds: float) -> str:
    for unit, length in [("years", 31_557_600), ("days", 86_400), ("h", 3_600), ("min", 60)]:
        if seconds >= 2 * length:
            return f"{seconds / length:,.1f} {unit}"
    return f"{seconds:.1f} s"


def size(number_of_bytes: float) -> str:
    for unit, length in [("TB", 1e12), ("GB", 1e9), ("MB", 1e6), ("kB", 1e3)]:
        if number_of_bytes >= length:
            return f"{number_of_bytes / length:,.1f} {unit}"
    return f"{number_of_bytes:.0f} bytes"
