"""Keeping a command from writing into its input, as `eulerray sample g.csv >> g.csv` would."""

import typer

from eulerray.base.errors import OptionError
from eulerray.cli.process import BAD_INPUT


def spare_input(path: str) -> None:
    from eulerray.base.storage import Location
    from eulerray.formats.streams import is_same_file

    if is_same_file(Location.of("/dev/stderr"), path):
        raise typer.Exit(BAD_INPUT)  # a message would land in the file too
    if is_same_file(Location.of("/dev/stdout"), path):
        raise OptionError("standard output is the input; write to another file")
