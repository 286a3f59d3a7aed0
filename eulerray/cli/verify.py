"""`eulerray verify`."""

import json
from dataclasses import asdict
from typing import Annotated

import typer

from eulerray.cli.messages import progress_display
from eulerray.cli.process import FAILED
from eulerray.cli.show import CorpusPath
from eulerray.text import counted, printable


def verify(
    path: CorpusPath, as_json: Annotated[bool, typer.Option("--json", help="Print the report as JSON.")] = False
) -> None:
    """Check that a corpus is whole, and that every row is a tour of its graph."""
    from eulerray.corpus.integrity import check_integrity

    with progress_display("tours checked") as progress:
        integrity = check_integrity(path, progress)
    if as_json:
        print(json.dumps({"verified": not integrity.faults, **asdict(integrity)}, indent=2))
    else:
        for fault in integrity.faults:
            print(printable(fault))
        print(f"{counted(integrity.tours, 'valid tour')} in {counted(integrity.shards, 'whole shard')}")
        if integrity.faults:
            print("not verified; the `eulerray sample` that wrote the corpus draws bad shards again")
    if integrity.faults:
        raise typer.Exit(FAILED)
