"""Reading FASTA, FASTQ and bare sequences, a record at a time."""

import io
import logging
import re
import string
from collections.abc import Generator, Iterator
from itertools import chain
from typing import NamedTuple

from eulerray.base.errors import FormatError
from eulerray.base.storage import Place
from eulerray.base.text import counted, quoted
from eulerray.formats.streams import as_utf8, display_name, open_bytes

log = logging.getLogger(__name__)

_BARE_ID = b"sequence"
_COMMENT_MARKS = ";#!"
_MOST_TITLE_LINES = 100
_SPACE = string.whitespace + "\x1a"  # with DOS's end of file
_SPACE_BYTES = _SPACE.encode()
_MARK = "\xef\xbb\xbf"  # a byte-order mark, which `cat` leaves within a file
# A shuffle may move any letter to the start of a line, where these signs would mean something else.
_LETTERS = bytes(code for code in range(ord("!"), ord("~") + 1) if chr(code) not in ">" + _COMMENT_MARKS)
_BARE_LINE = re.compile(r"(?:[A-Za-z*.-]{10} )*+[A-Za-z*.-]+")
_POSITION = re.compile(r"^\s*\d+\s+[A-Za-z]|[A-Za-z]\s+\d+\s*$")
_OTHER_FORMATS = {
    "LOCUS ": "GenBank",
    "ID   ": "EMBL",
    "CLUSTAL": "Clustal",
    "# STOCKHOLM": "Stockholm",
    "@HD\t": "SAM",
    "@SQ\t": "SAM",
    "BAM\x01": "BAM",
}

_Lines = Iterator[tuple[int, str]]  # numbered, and in Latin-1 so that any byte of a header passes through


class Record(NamedTuple):
    header: bytes  # without its `>` or `@`
    letters: bytes

    @property
    def id(self) -> bytes:
        return self.header.split(maxsplit=1)[0] if self.header else b""


def read_records(place: Place) -> Generator[Record, None, None]:
    """At least one record, or a `FormatError`. The content shows the format, whatever the file is called."""
    name = display_name(place)
    with open_bytes(place) as stream:
        text = as_utf8(stream, name)
        _refuse_other_formats(text.peek().decode("latin-1"), name)
        yield from _mentioning_signs(_records(enumerate(io.TextIOWrapper(text, "latin-1"), 1), name), name)


def _mentioning_signs(records: Iterator[Record], name: str) -> Iterator[Record]:
    """Any alphabet is allowed, but scores, structures and the like get among the letters by mistake."""
    for record in records:
        if signs := _unusual(record.letters):
            shown, id_ = bytes(sorted(set(signs))).decode(), quoted(record.id.decode(errors="replace"))
            log.warning("%s: the signs %s in the record %s are taken for letters", name, shown, id_)
            yield record
            break
        yield record
    yield from records


def _unusual(letters: bytes) -> bytes:
    return b"" if letters.isalpha() else letters.translate(None, string.ascii_letters.encode() + b"*.-")


def _refuse_other_formats(head: str, name: str) -> None:
    for start, kind in _OTHER_FORMATS.items():
        if head.startswith(start):
            raise FormatError(f"{name} looks like {kind}: convert it to FASTA or FASTQ")
    if "\0" in head:
        raise FormatError(f"{name} holds no sequences: it is not text. Give FASTA or FASTQ.")


def _records(lines: _Lines, name: str) -> Iterator[Record]:
    """Pass over what precedes the first header. If none comes, that may be one bare sequence."""
    before: list[str] = []
    stray: tuple[int, str] | None = None
    for number, line in lines:
        line = line.strip(_SPACE)
        if line.startswith(">") or (line.startswith("@") and not before):
            if before:
                log.warning(
                    "%s: skipped %s before the first header",
                    name,
                    counted(len(before), "line of text", "lines of text"),
                )
            before.clear()
            yield from (_fasta if line[0] == ">" else _fastq)(chain([(number, line)], lines), name)
            return
        if line and line[0] not in _COMMENT_MARKS:
            before.append(line)
            stray = stray or (None if _BARE_LINE.fullmatch(line) else (number, line))
        if stray and len(before) > _MOST_TITLE_LINES:
            break
    if stray:
        raise FormatError(
            f"{name} holds no sequences: it does not begin with a header (> for FASTA, @ for FASTQ), "
            f"and line {stray[0]:,} is not a bare sequence: {_excerpt(stray[1])}"
        )
    if not before:
        raise FormatError(f"{name} holds no sequences: it is empty, or has only blank lines and comments")
    if len(before) > 1:
        log.warning("%s has no header, so its %s are read as one sequence", name, counted(len(before), "line"))
    yield Record(_BARE_ID, _letters(before, 1, name))


def _fasta(lines: _Lines, name: str) -> Iterator[Record]:
    began, header = next(lines)
    body: list[str] = []
    for number, line in lines:
        if not "A" <= line < "{":
            line = line.removeprefix(_MARK).lstrip(_SPACE)
            if line.startswith(">"):
                yield Record(_title(header), _letters(body, began + 1, name))
                began, header = number, line
                continue
            if line[:1] in _COMMENT_MARKS:
                line = ""
        body.append(line)
    yield Record(_title(header), _letters(body, began + 1, name))


def _fastq(lines: _Lines, name: str) -> Iterator[Record]:
    for began, header in lines:
        header = header.removeprefix(_MARK).strip(_SPACE)
        if not header:
            continue
        if not header.startswith("@"):
            raise FormatError(f"{name}, line {began:,}: a FASTQ record begins with @, not {_excerpt(header)}")
        body = []
        for _, line in lines:
            if line.lstrip(_SPACE).startswith("+"):
                break
            body.append(line)
        else:
            raise FormatError(f"{name}, line {began:,}: this FASTQ record has no + line. Is the file cut short?")
        letters, scores = _letters(body, began + 1, name), 0
        # A line of scores may begin with @, so only their number shows where they end.
        while scores < len(letters) and (scored := next(lines, None)):
            scores += len(scored[1].strip(_SPACE))
        if scores != len(letters):
            raise FormatError(
                f"{name}, line {began:,}: this FASTQ record has {counted(len(letters), 'letter')}, "
                "and not as many quality scores. Is the file cut short or damaged?"
            )
        yield Record(_title(header), letters)


def _title(line: str) -> bytes:
    return line[1:].strip(_SPACE).encode("latin-1")


def _letters(lines: list[str], first_number: int, name: str) -> bytes:
    """Empties the list, whose memory a long record needs back."""
    letters = "".join(lines).encode("latin-1").translate(None, _SPACE_BYTES)
    if _unusual(letters):
        for number, line in enumerate(lines, first_number):
            _check_line(line, f"{name}, line {number:,}")
    lines.clear()
    return letters


def _check_line(line: str, where: str) -> None:
    if strays := line.encode("latin-1").translate(None, _LETTERS + _SPACE_BYTES):
        sign = strays.decode(errors="replace")[0]
        advice = "A header must begin a line." if sign == ">" else "Remove it."
        raise FormatError(f"{where}: {quoted(sign)} cannot be a letter of a sequence. {advice}")
    if _POSITION.search(line):
        raise FormatError(f"{where}: remove the position numbers, which would be shuffled as letters: {_excerpt(line)}")


def _excerpt(line: str) -> str:
    return quoted(line[:40].encode("latin-1").decode(errors="replace").strip() + "..." * (len(line) > 40))
