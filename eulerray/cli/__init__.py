"""The command line. Commands import what they need when they run, so that `--help` answers at once."""

from typing import Annotated

import typer

from eulerray.base.text import naming_flags
from eulerray.base.version import __version__
from eulerray.cli import balance, count, generate, listing, plan, sample, show, shuffle, verify
from eulerray.cli.process import run

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    sample.sample,
    plan.plan,
    count.count,
    listing.list_tours,
    show.show,
    verify.verify,
    generate.generate,
    balance.balance,
    shuffle.shuffle,
):
    app.command("list" if command is listing.list_tours else None)(command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"eulerray {__version__}")
        raise typer.Exit


@app.callback()
def _eulerray(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version.")] = False,
) -> None:
    """Uniformly random Eulerian tours of directed multigraphs."""
    context.with_resource(naming_flags())


def main() -> None:
    run(lambda: app(prog_name="eulerray"))
