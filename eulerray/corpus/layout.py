"""Where things lie in a corpus."""

import re
import secrets
from contextlib import AbstractContextManager
from typing import BinaryIO

from eulerray.base.storage import Location

MANIFEST = "manifest.json"
GRAPH = "graph.parquet"
TOURS = "tours"
STAGING = ".eulerray-staging"  # unfinished files; beside `tours/`, where no reader looks


def shard_name(chain: int) -> str:
    return f"part-{chain:06d}.parquet"


def shard_location(root: Location, chain: int) -> Location:
    return root / TOURS / shard_name(chain)


def chain_of(name: str) -> int | None:
    """The chain whose shard has this name, if any has."""
    match = re.fullmatch(r"part-([0-9]+)\.parquet", name)
    return int(match[1]) if match and shard_name(int(match[1])) == name else None


def published(root: Location, final: Location) -> AbstractContextManager[BinaryIO]:
    """A file to write, which appears at `final` only if the block ends well."""
    return final.published(draft=root / STAGING / f"{secrets.token_hex(8)}.draft")
