"""The formats that Biopython reads for us."""

import io
import logging
import re
import shutil
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import suppress
from types import ModuleType
from typing import Any, NamedTuple

from eulerray.base.errors import FormatError, InputError
from eulerray.base.extras import extra
from eulerray.base.text import quoted
from eulerray.formats.sequences.lines import LetterReader
from eulerray.formats.sequences.records import Record, check_length

log = logging.getLogger(__name__)


class Format(NamedTuple):
    title: str
    key: str  # Biopython's name for it
    start: bytes  # a pattern for the beginning of a file
    end: bytes = b""  # what a whole file ends with


_MOST_READS_AT_END = 100  # some parsers would wait there for ever
_NO_FASTA = rb"(?![\s\S]*^[ \t]*+>)"  # for a beginning that might be a title above FASTA
_PIR = rb">(?:P1|F1|D1|DL|DC|RL|RC|N3|XX);.*\n"

_FORMATS = [
    Format("2bit", "twobit", rb"\x43\x27\x41\x1a|\x1a\x41\x27\x43"),
    Format("GenBank", "genbank", rb"LOCUS\s|" + _NO_FASTA + rb"[\s\S]*^LOCUS {7}", b"//"),
    Format("Swiss-Prot", "swiss", rb"ID   .*(?:eviewed|STANDARD|PRELIMINARY); .* AA\.", b"//"),
    Format("EMBL", "embl", rb"ID   ", b"//"),
    # An id in FASTA may begin like PIR's, which shows by its title line or its closing star.
    Format("PIR", "pir", _PIR + rb"(?:(?!>).*\n[^>*]*+\*|[ \t]*+\n|(?!>).*[^-A-Za-z*.\s]|[A-Za-z]++ ++[A-Za-z])", b"*"),
    Format("Clustal", "clustal", rb"CLUSTAL|" + _NO_FASTA + rb"(?:MUSCLE|PROBCONS|MSAPROBS|Kalign|Biopython)\b.*align"),
    Format("Stockholm", "stockholm", rb"# STOCKHOLM", b"//"),
    Format("NEXUS", "nexus", _NO_FASTA + rb"(?i:#NEXUS)"),
    Format("MAF", "maf", _NO_FASTA + rb"(?:track .*\n)?##maf"),
    Format("MSF", "msf", _NO_FASTA + rb"(?:!![AN]A_MULTIPLE_ALIGNMENT|PileUp\b)"),
    Format("Mauve", "mauve", rb"#FormatVersion Mauve", b"="),
    Format("EMBOSS", "emboss", _NO_FASTA + rb"#{20,}\n# Program:"),
    Format("PHYLIP", "phylip", _NO_FASTA + rb"\d++[ \t]++\d++(?:[ \t]++[IS])?[ \t]*+\n\s*+.*[A-Za-z]"),
]


def format_of(head: bytes) -> Format | None:
    head = head.replace(b"\r\n", b"\n").replace(b"\r", b"\n").lstrip()
    return next((kind for kind in _FORMATS if re.match(kind.start, head, re.MULTILINE)), None)


def biopython_records(stream: io.BufferedReader, kind: Format, name: str) -> Iterator[Record]:
    seq_io, reader = extra("Bio.SeqIO", f"reading {name} as {kind.title}"), LetterReader(name)
    entries, count, has_gaps = _entries(seq_io, stream, kind), 0, False
    while True:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # most are about annotations, which are dropped
                warnings.filterwarnings("error", "(?i).*(premature end|expected sequence length)")
                if (entry := next(entries, None)) is None:
                    break
                header, letters = _header(entry), _letters(entry, name)
        except (InputError, MemoryError):
            raise
        except Exception as error:  # its parsers raise every kind
            cause = quoted(str(error)[:200] or type(error).__name__)
            raise FormatError(f"{name} looks like {kind.title}, but its record {count + 1:,} is not: {cause}") from None
        count += 1
        if not has_gaps and (has_gaps := b"-" in letters):
            log.warning("%s: gaps are shuffled like letters, unless `eulerray shuffle --keep=-` holds them", name)
        yield reader.record(header, [(0, letters)])
    if not count:
        raise FormatError(f"{name} looks like {kind.title}, but holds no sequences")


class _Text(io.TextIOBase):
    """Lines in Latin-1, so that any byte of a header passes through, from the first that is not blank."""

    def __init__(self, stream: io.BufferedReader) -> None:
        self._lines, self.last, self._reads_at_end = io.TextIOWrapper(stream, "latin-1"), "", 0

    def readline(self, size: int | None = -1, /) -> str:  # type: ignore[override]
        while (line := self._lines.readline().replace("\x1a", "")).isspace() and not self.last:
            pass
        self.last = line.strip() or self.last
        self._reads_at_end += not line
        if self._reads_at_end > _MOST_READS_AT_END:
            raise EOFError("the file ends too soon")
        return line

    def read(self, size: int | None = -1, /) -> str:
        return "" if size == 0 else "".join(iter(self.readline, ""))


def _entries(seq_io: ModuleType, stream: io.BufferedReader, kind: Format) -> Iterator[Any]:
    if kind.key == "twobit":
        with tempfile.TemporaryFile() as file:  # Biopython seeks in it
            shutil.copyfileobj(stream, file)
            file.seek(0)
            yield from seq_io.parse(file, kind.key)
        return
    text = _Text(stream)
    yield from _phylip(seq_io, text.read()) if kind.key == "phylip" else seq_io.parse(text, kind.key)
    if not text.last.endswith(kind.end.decode()):
        raise EOFError(f"the file does not end with {kind.end.decode()}, and may be cut short")


def _phylip(seq_io: ModuleType, text: str) -> list[Any]:
    """Nothing in a file says which of the dialects it is in, but for the length that it states."""
    length, readings = int(text.split(maxsplit=2)[1]), []
    text = re.sub(r"[ \t]+[IS][ \t]*$", "", text[: text.index("\n")]) + text[text.index("\n") :]
    for dialect in ("phylip-relaxed", "phylip", "phylip-sequential"):
        with suppress(ValueError, IndexError):
            entries = list(seq_io.parse(io.StringIO(text), dialect))
            if all(len(entry) == length and re.fullmatch(r"[A-Za-z*?-]*|[\d?-]*", str(entry.seq)) for entry in entries):
                readings.append(entries)
    if not readings:
        raise ValueError(f"its rows do not hold the {length:,} letters that its first line states")
    if len({tuple(str(entry.seq) for entry in entries) for entries in readings}) > 1:
        raise ValueError("it reads both as interleaved and as sequential; convert it to FASTA")
    return readings[0]


def _header(entry: Any) -> bytes:
    id_, description = (
        "" if text.startswith("<unknown ") else " ".join(text.split()) for text in (entry.id, entry.description)
    )
    id_ = id_ or entry.name
    description = "" if description == id_ else description.removeprefix(f"{id_} ")
    return f"{id_.replace(' ', '_')} {description}".strip().encode("latin-1", "replace")


def _letters(entry: Any, name: str) -> bytes:
    what = f"the record {quoted(entry.id)} of {name}"
    check_length(len(entry), what)
    if not entry.seq.defined:
        raise FormatError(f"{what} holds only annotations: get it with its sequence")
    # PIR closes every record with a star. After a protein that is its stop, as in FASTA.
    return bytes(entry.seq) + b"*" * (entry.annotations.get("PIR-type") in ("P1", "F1"))
