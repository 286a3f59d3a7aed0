"""Completes `docs/commands.md` from the commands' help, and `docs/python.md` from the docstrings of public names."""

import dataclasses
import inspect
import re
from collections.abc import Iterator
from types import ModuleType

import typer
from sphinx.application import Sphinx

import eulerray
import eulerray.cli

# Members that other modules of ours call, and that are no promise to users.
INTERNAL = {
    "eulerray.Graph": "from_edges, from_stored, label, label_array, metadata, name, take",
}


def commands() -> Iterator[str]:
    for name, command in typer.main.get_command(eulerray.cli.app).commands.items():
        context = typer.Context(command, info_name=name)
        yield f"## eulerray {name}"
        yield f"```text\neulerray {name} {' '.join(command.collect_usage_pieces(context))}\n```"
        yield as_markdown(command.help)
        arguments_first = sorted(command.params, key=lambda parameter: parameter.param_type_name == "option")
        entries = filter(None, (parameter.get_help_record(context) for parameter in arguments_first))
        yield "::::{container} options"
        yield from (f"`{usage.replace('|', ' | ')}`\n: {as_markdown(meaning)}" for usage, meaning in entries)
        yield "::::"


def as_markdown(help_text: str) -> str:
    """Help is plain text, but for `code`. Flags become code too."""
    parts = re.split(r"(`[^`]+`|(?<![\w-])--?[a-z][a-z0-9-]*)", help_text)
    parts[::2] = [re.sub(r"([^\w\s]|_)", r"\\\1", text) for text in parts[::2]]
    parts[1::2] = [f"`{code.strip('`')}`" for code in parts[1::2]]
    return "".join(parts)


def calls(module: ModuleType = eulerray) -> Iterator[str]:
    """Functions come first, then classes, errors and modules."""
    public = {f"{module.__name__}.{name}": getattr(module, name) for name in module.__all__}
    classes = {name: value for name, value in public.items() if inspect.isclass(value)}
    errors = [name for name, value in classes.items() if issubclass(value, Exception)]
    yield from (entry("autofunction", name) for name, value in public.items() if inspect.isroutine(value))
    for name in sorted(classes.keys() - errors):
        # Dataclasses are built by their named constructors, and the fields are listed below.
        signature = "()" if dataclasses.is_dataclass(classes[name]) else ""
        members = (
            ":members:",
            ":undoc-members:",
            ":inherited-members: tuple",
            f":exclude-members: {INTERNAL.get(name, '')}",
        )
        yield entry("autoclass", name, signature, *members)
    yield from (entry("autoexception", name, "", ":show-inheritance:") for name in errors)
    for submodule in filter(inspect.ismodule, public.values()):
        yield from calls(submodule)


def entry(directive: str, name: str, signature: str = "", *options: str) -> str:
    body = "\n   ".join([f".. {directive}:: {name}{signature}", *options])
    return f"## {name.removeprefix('eulerray.')}\n\n```{{eval-rst}}\n{body}\n```"


def link_pages(app: Sphinx, kind: str, name: str, value: object, options: object, lines: list[str]) -> None:
    lines[:] = [re.sub(r"`(docs/[\w-]+)\.md`", r":doc:`/\1`", line) for line in lines]


def complete(app: Sphinx, page: str, source: list[str]) -> None:
    if blocks := {"docs/commands": commands, "docs/python": calls}.get(page):
        source[0] = "\n\n".join([source[0], *blocks()]) + "\n"


def setup(app: Sphinx) -> None:
    app.connect("source-read", complete)
    app.connect("autodoc-process-docstring", link_pages)
