"""How to read a graph."""

from dataclasses import dataclass, fields

from eulerray.base.errors import OptionError
from eulerray.graph.columns import Choice

_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


@dataclass
class Reading:
    """The options of `read_graph` that only some formats have. None leaves a matter to the file."""

    source: Choice
    target: Choice
    multiplicity: Choice
    header: bool | None
    separator: str | None  # a space stands for any run of spaces and tabs
    comments: bool | None
    encoding: str | None
    gfa_path: str | None

    def __post_init__(self) -> None:
        for choice in (self.source, self.target, self.multiplicity):
            if isinstance(choice, bool) or not isinstance(choice, Choice):
                raise OptionError(f"a column is chosen by its name or its number, not by {choice!r}")
        if self.separator is not None:
            self.separator = separator = _SEPARATOR_NAMES.get(self.separator, self.separator)
            if len(separator) != 1 or not separator.isascii() or separator in '"\r\n\0':
                raise OptionError(f"--separator takes one ASCII character, `tab` or `space`, not {separator!r}")

    def allow_only(self, allowed: set[str], name: str, kind: str) -> None:
        for option in fields(self):
            if option.name not in allowed and getattr(self, option.name) is not None:
                raise OptionError(f"--{option.name.removeprefix('gfa_')} does not apply to {name}, which is {kind}")
