"""`manifest.json`: what a corpus holds, and how to draw it again."""

import hashlib
import json
from dataclasses import asdict, dataclass, fields, is_dataclass
from functools import cached_property
from typing import Any

from eulerray.base.errors import CorpusError
from eulerray.base.storage import Location
from eulerray.base.version import __version__
from eulerray.corpus.layout import MANIFEST, published

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Request:
    tours: int
    seed: int
    method: str  # as asked for, so perhaps "auto"
    gadget: str
    epsilon: float
    start: str  # the vertex that every tour is written from
    trail: bool


@dataclass(frozen=True)
class Schedule:
    method: str  # as run
    tours_per_chain: int
    switches: int
    burn_in_steps: int
    thin_steps: int
    error: float  # a bound on each tour's distance from uniform


@dataclass(frozen=True)
class GraphSummary:
    fingerprint: str
    vertices: int
    arcs: int
    start_arc: int  # the lowest arc that leaves the start, which names it whatever its label


@dataclass(frozen=True)
class Manifest:
    request: Request
    schedule: Schedule
    graph: GraphSummary
    complete: bool = False
    software_version: str = __version__
    format_version: int = FORMAT_VERSION

    @property
    def chains(self) -> int:
        return -(-self.request.tours // self.schedule.tours_per_chain)

    @property
    def error(self) -> float:
        """A bound on the distance from uniform of any of its tours."""
        return self.schedule.error

    def tours_of(self, chain: int) -> range:
        first = chain * self.schedule.tours_per_chain
        return range(first, min(first + self.schedule.tours_per_chain, self.request.tours))

    @cached_property
    def stamp(self) -> str:
        """A digest of what decides the tours, but not of their number. Every shard carries it."""
        request, schedule, graph = self.request, self.schedule, self.graph
        facts = [graph.fingerprint, graph.start_arc, request.trail, request.seed, request.gadget, request.epsilon]
        facts += [schedule.method, schedule.tours_per_chain, schedule.burn_in_steps, schedule.thin_steps]
        return hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:32]

    def write(self, root: Location) -> None:
        with published(root, root / MANIFEST) as file:
            file.write(json.dumps(asdict(self), indent=2).encode() + b"\n")

    @classmethod
    def read(cls, root: Location) -> "Manifest":
        location = root / MANIFEST
        if not location.is_file():
            cause = f"it has no {MANIFEST}" if root.exists() else "it does not exist"
            raise CorpusError(f"{root} is not a corpus: {cause}")
        try:
            with location.open() as file:
                stored = json.loads(file.read())
            version = stored["format_version"]
            if version == FORMAT_VERSION:
                if "error" not in (schedule := stored["schedule"]):  # release 0.1.0 had these two methods
                    schedule["error"] = 0.0 if schedule["method"] == "exact" else stored["request"]["epsilon"]
                manifest: Manifest = _typed(cls, stored)
                if manifest.request.tours < 0 or manifest.schedule.tours_per_chain < 1:
                    raise ValueError("a number of tours is out of range")
                return manifest
            if version < FORMAT_VERSION:
                raise ValueError(f"there is no format version {version}")
        except (ValueError, KeyError, TypeError) as error:
            cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
            raise CorpusError(f"{location} is damaged, or is not eulerray's: {cause}") from None
        raise CorpusError(
            f"{root} has format version {version}, and eulerray {__version__} reads up to {FORMAT_VERSION}. "
            "Upgrade eulerray to open it."
        )


def _typed(kind: Any, stored: Any) -> Any:
    """Keys that we do not know are passed over, so that a format version can gain some."""
    if is_dataclass(kind) and isinstance(kind, type):
        return kind(**{field.name: _typed(field.type, stored[field.name]) for field in fields(kind)})
    if type(stored) is not kind:
        raise TypeError(f"{stored!r} is not of type {kind.__name__}")
    return stored
