"""How to read a graph."""

from dataclasses import dataclass, fields

from eulerray.base.arguments import checked_switch
from eulerray.base.errors import OptionError
from eulerray.base.text import option, quoted
from eulerray.graph.columns import Choice, checked_choice

_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


@dataclass
class Reading:
    """The options of `read_graph` that a reader heeds. None leaves a matter to the file."""

    format: str | None = None
    source: Choice = None
    target: Choice = None
    multiplicity: Choice = None
    header: bool | None = None
    separator: str | None = None  # a space stands for any run of spaces and tabs
    comments: bool | None = None
    encoding: str | None = None
    gfa_path: str | None = None
    label: str | None = None
    sheet: Choice = None

    def __post_init__(self) -> None:
        for keyword in self.given():
            value = getattr(self, keyword)
            if keyword in ("source", "target", "multiplicity", "sheet"):
                setattr(self, keyword, checked_choice(keyword, value))
            elif keyword in ("header", "comments"):
                setattr(self, keyword, checked_switch(keyword, value))
            elif not isinstance(value, str):
                raise OptionError(f"{named(keyword)} takes text, not a {type(value).__name__}")
        if self.separator is not None:
            self.separator = separator = _SEPARATOR_NAMES.get(self.separator, self.separator)
            if len(separator) != 1 or not separator.isascii() or separator in '"\r\n\0':
                raise OptionError(
                    f"{option('separator')} takes one ASCII character, `tab` or `space`, not {quoted(separator)}"
                )

    def given(self) -> set[str]:
        return {field.name for field in fields(self) if getattr(self, field.name) is not None}

    def allow_only(self, allowed: set[str], name: str, kind: str) -> None:
        if others := self.given() - allowed - {"format"}:
            raise OptionError(f"{named(min(others))} does not apply to {name}, which is {kind}")


def named(keyword: str) -> str:
    return option(keyword, flag="--path" if keyword == "gfa_path" else None)


def either(keyword: str) -> str:
    """The last sentence of a message that the switch would settle."""
    return f"Say which with {option(keyword, True)} or {option(keyword, False)}."
