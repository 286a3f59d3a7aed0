"""`manifest.json`: what a corpus holds, and how to draw it again."""

import hashlib
import json
import math
import re
import reprlib
from collections.abc import Iterable
from dataclasses import MISSING, asdict, dataclass, fields, is_dataclass, replace
from functools import cached_property
from itertools import pairwise
from types import UnionType
from typing import Any, get_args, get_origin

from eulerray.base.errors import CorpusError
from eulerray.base.storage import Location
from eulerray.base.version import __version__
from eulerray.corpus import first_release
from eulerray.corpus.layout import MANIFEST, published
from eulerray.corpus.spans import Spans, joined, without

FORMAT_VERSION = 2

_REPEAT = "repeat the request that wrote the corpus, with its seed: that keeps every tour."
REBUILD = f"Restore {MANIFEST}, or rename it and {_REPEAT}"  # not "remove": it may hold the only copy of the seed


@dataclass(frozen=True)
class Request:
    tours: int
    seed: int
    method: str  # as asked for, so perhaps "auto"
    gadget: str
    epsilon: float
    start: str  # the vertex that every tour is written from
    trail: bool
    tours_per_chain: int | None = None  # None if it was left to us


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
class Author:
    """A release's sampler. Each author of a corpus has random streams of its own."""

    software_version: str
    method: str
    switches: int
    burn_in_steps: int
    thin_steps: int
    error: float
    tours: Spans = ()  # those that it drew or, in an unfinished corpus, set out to draw


@dataclass(frozen=True)
class Sizing:
    """The length of the chains from one of them on."""

    chain: int
    first_tour: int
    tours_per_chain: int


@dataclass(frozen=True)
class Manifest:
    """`schedule` and `software_version` say how the corpus began, and the last two fields what changed since."""

    request: Request
    schedule: Schedule
    graph: GraphSummary
    complete: bool = False
    software_version: str = __version__
    continued_by: tuple[Author, ...] = ()
    resized: tuple[Sizing, ...] = ()

    @property
    def format_version(self) -> int:
        """The lowest that can describe it, so that an earlier release reads all that it can read rightly."""
        return 2 if self.continued_by or self.resized else 1

    @property
    def chains(self) -> int:
        return self.chain_with(self.request.tours - 1) + 1 if self.request.tours else 0

    @property
    def error(self) -> float:
        """A bound on the distance from uniform of any of its tours."""
        return max(author.error for author in self.authors)

    @cached_property
    def sizings(self) -> tuple[Sizing, ...]:
        return Sizing(0, 0, self.schedule.tours_per_chain), *self.resized

    def chain_with(self, tour: int) -> int:
        sizing = next(sizing for sizing in reversed(self.sizings) if sizing.first_tour <= tour)
        return sizing.chain + (tour - sizing.first_tour) // sizing.tours_per_chain

    def first_tour(self, chain: int) -> int:
        sizing = self._sizing(chain)
        return sizing.first_tour + (chain - sizing.chain) * sizing.tours_per_chain

    def tours_of(self, chains: int | range) -> range:
        """The numbers of the tours of a chain, or of consecutive chains."""
        start, stop = (chains.start, chains.stop) if isinstance(chains, range) else (chains, chains + 1)
        return range(self.first_tour(start), min(self.first_tour(stop), self.request.tours))

    @cached_property
    def authors(self) -> tuple[Author, ...]:
        """Who drew what, beginning with the release that began the corpus."""
        began = {name: value for name, value in asdict(self.schedule).items() if name != "tours_per_chain"}
        rest = without([(0, self.request.tours)], [span for later in self.continued_by for span in later.tours])
        return Author(self.software_version, **began, tours=rest), *self.continued_by

    def number_of(self, author: Author) -> int:
        """Its place among the authors, or the next free one."""
        known = [replace(other, error=author.error, tours=author.tours) == author for other in self.authors]
        return [*known, True].index(True)

    def seed_of(self, author: int) -> int:
        """A seed of its own makes an author's tours independent of all others, whatever its samplers do with it."""
        return int(_digest([self.request.seed, author]), 16) if author else self.request.seed

    def stamp(self, chain: int, author: int = 0) -> str:
        """What a shard carries: a digest of what decides its tours, but not of their number."""
        request, graph, by, sizing = self.request, self.graph, self.authors[author], self._sizing(chain)
        facts = [graph.fingerprint, graph.start_arc, request.trail, self.seed_of(author), request.gadget]
        facts += [request.epsilon, by.method, sizing.tours_per_chain, by.burn_in_steps, by.thin_steps]
        facts += [sizing.chain, sizing.first_tour] if sizing.chain else []
        return f"{_digest(facts)}/{chain}"

    def owns(self, chain: int, stamp: str) -> bool:
        return any(self.stamp(chain, author) == stamp for author in range(len(self.authors)))

    def with_tours(self, tours: int) -> "Manifest":
        return replace(
            self,
            request=replace(self.request, tours=tours),
            continued_by=tuple(replace(by, tours=without(by.tours, [(tours, 2**63)])) for by in self.continued_by),
            resized=tuple(sizing for sizing in self.resized if sizing.first_tour < tours),
        )

    def crediting(self, author: Author, tours: Iterable[tuple[int, int]]) -> "Manifest":
        """With these tours put down to an author, who may be new."""
        number, tours = self.number_of(author), joined(tours)
        authors = [replace(other, tours=without(other.tours, tours)) for other in self.authors]
        own = authors[number] if number < len(authors) else author
        authors[number : number + 1] = [replace(own, tours=joined([*own.tours, *tours]))]
        return replace(self, continued_by=tuple(authors[1:]))

    def excerpt(self, chain: int) -> "Manifest":
        """What a shard needs to say for the manifest to be rebuilt: all that bears on it, and nothing that is later."""
        tours = self.tours_of(chain)
        cut = self.with_tours(tours.stop)
        later = tuple(replace(by, tours=without(by.tours, [(0, tours.start)])) for by in cut.continued_by)
        return replace(cut, complete=False, continued_by=later)

    def as_json(self, indent: int | None = None) -> str:
        return json.dumps({**asdict(self), "format_version": self.format_version}, indent=indent)

    def write(self, root: Location) -> None:
        with published(root, root / MANIFEST) as file:
            file.write(self.as_json(indent=2).encode() + b"\n")

    @classmethod
    def read(cls, root: Location) -> "Manifest":
        location = root / MANIFEST
        try:
            if not location.is_file():
                if not root.exists():
                    raise CorpusError(f"{root} is not a corpus: it does not exist")
                raise CorpusError(f"{root} is not a corpus: it has no {MANIFEST}. If that was lost, {_REPEAT}")
            with location.open() as file:
                text = file.read()
        except OSError as error:
            raise CorpusError(f"cannot read {location}: {error}") from None
        return cls.parse(text, location)

    @classmethod
    def parse(cls, text: bytes, source: object) -> "Manifest":
        try:
            stored = json.loads(text)
            version = _typed(int, stored["format_version"])
            if version < 1:
                raise ValueError(f"there is no format version {version}")
            if version <= FORMAT_VERSION:
                if "error" not in stored["schedule"]:
                    first_release.fill_in(stored)
                manifest: Manifest = _typed(cls, stored)
                manifest._check()
                return manifest
        except (ValueError, KeyError, TypeError, ArithmeticError, RecursionError) as error:
            cause = {KeyError: f"it lacks {error}", RecursionError: "it is nested too deeply"}.get(type(error), error)
            raise CorpusError(f"{source} is damaged, or is not eulerray's: {cause}. {REBUILD}") from None
        raise CorpusError(
            f"{source} has format version {version}, and eulerray {__version__} reads up to {FORMAT_VERSION}. "
            "Upgrade eulerray to open it."
        )

    def _sizing(self, chain: int) -> Sizing:
        return next(sizing for sizing in reversed(self.sizings) if sizing.chain <= chain)

    def _check(self) -> None:
        request, graph, parts = self.request, self.graph, self.authors
        spans = sorted(span for author in self.continued_by for span in author.tours)
        bounds = [0, *(bound for span in spans for bound in span), request.tours]
        possible = {
            "number of tours": 0 <= request.tours < 2**63,
            "seed": request.seed >= 0,
            "method": request.method in ("auto", self.schedule.method),
            "epsilon": 0 < request.epsilon < 1,
            "tours_per_chain": all(0 < sizing.tours_per_chain < 2**63 for sizing in self.sizings)
            and request.tours_per_chain in (None, self.schedule.tours_per_chain),
            "number of steps": all(min(part.switches, part.burn_in_steps, part.thin_steps) >= 0 for part in parts),
            "error": all(0 <= part.error < math.inf for part in parts),
            "fingerprint": re.fullmatch("[0-9a-f]{64}", graph.fingerprint),
            "number of arcs": 0 < graph.arcs < 2**31,
            "number of vertices": 0 < graph.vertices < 2**31,
            "start_arc": 0 <= graph.start_arc < graph.arcs,
            "continued_by": bounds == sorted(bounds),
            "resized": all(
                0 < later.first_tour - one.first_tour == (later.chain - one.chain) * one.tours_per_chain
                for one, later in pairwise(self.sizings)
            ),
        }
        for name, holds in possible.items():
            if not holds:
                raise ValueError(f"its {name} is impossible")


def _digest(facts: list[Any]) -> str:
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:32]


def _typed(kind: Any, stored: Any) -> Any:
    """Keys that we do not know are passed over, so that a format version can gain some."""
    if is_dataclass(kind) and isinstance(kind, type):
        # Of the fields with defaults, `complete` and `software_version` were always there.
        given = (f for f in fields(kind) if f.default is MISSING or f.name in stored or f.type in (bool, str))
        return kind(**{field.name: _typed(field.type, stored[field.name]) for field in given})
    if get_origin(kind) is UnionType:
        return None if stored is None else _typed(get_args(kind)[0], stored)
    if get_origin(kind) is tuple:
        first, second = get_args(kind)
        if len(_typed(list, stored)) != 2 and second is not ...:
            raise TypeError(f"{reprlib.repr(stored)} is not a pair")
        return tuple(_typed(first, item) for item in stored)
    if kind is float and type(stored) is int:  # as some JSON tools write 0.0
        return float(stored)
    if type(stored) is not kind:
        raise TypeError(f"{reprlib.repr(stored)} is not of type {kind.__name__}")
    return stored
