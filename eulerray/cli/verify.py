"""`eulerray verify`."""

import json
from contextlib import suppress
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from eulerray.base.text import counted, printable
from eulerray.cli.groups import with_groups
from eulerray.cli.messages import progress_display, say
from eulerray.cli.process import FAILED
from eulerray.cli.sampling_options import placement_options
from eulerray.cli.show import CorpusPath
from eulerray.planning.options import Placement

if TYPE_CHECKING:
    from eulerray.corpus.audit.report import Audit
    from eulerray.corpus.integrity import Integrity


@with_groups(placement=placement_options)
def verify(
    path: CorpusPath,
    *,
    as_json: Annotated[bool, typer.Option("--json", help="Print the report as JSON.")] = False,
    plot: Annotated[str | None, typer.Option(metavar="FILE", help="Draw the audit, as .png, .svg or .pdf.")] = None,
    placement: Placement,
) -> None:
    """Check that a corpus is whole and holds tours of its graph, and audit their uniformity."""
    from eulerray.api.verifying import verify_corpus
    from eulerray.corpus.audit.plot import save_picture
    from eulerray.formats.pictures.files import picture_format

    if plot is not None:
        picture_format(plot)
    with progress_display("tours checked") as progress:
        integrity, audit = verify_corpus(path, placement, progress)

    verified = audit is not None and not audit.failed
    with suppress(BrokenPipeError):  # nobody reads the report, but the status and the picture still count
        if as_json:
            print(json.dumps({"verified": verified, **asdict(integrity), "audit": audit and audit.as_json()}, indent=2))
        else:
            _print_report(integrity, audit)
    if plot is not None:
        if audit:
            save_picture(audit, plot)
        else:
            say("no picture was drawn: a corpus with faults is not audited")
    if not verified:
        raise typer.Exit(FAILED)


def _print_report(integrity: "Integrity", audit: "Audit | None") -> None:
    for fault in integrity.faults:
        print(printable(fault))
    print(f"{counted(integrity.tours, 'valid tour')} in {counted(integrity.shards, 'whole shard')}")
    if audit:
        print(*audit.lines(), sep="\n")
    else:
        print("not verified; the `eulerray sample` that wrote the corpus draws any missing or damaged shard again")
