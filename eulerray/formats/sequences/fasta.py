"""FASTA, FASTQ and bare sequences."""

import logging
import re
from collections.abc import Iterator
from itertools import chain

from eulerray.base.errors import FormatError
from eulerray.base.text import counted
from eulerray.formats.sequences.lines import (
    BYTE_ORDER_MARK,
    COMMENT_MARKS,
    SPACE,
    TOKENS_HINT,
    LetterReader,
    Lines,
    excerpt,
)
from eulerray.formats.sequences.records import BARE_ID, Record

_MOST_TITLE_LINES = 100
_BARE_LINE = re.compile(rb"(?:[A-Za-z*.-]{10} )*+[A-Za-z*.-]++")

log = logging.getLogger(__name__)


class Section:
    """The lines up to the next header, comments aside. Each pass over it goes on after the header before."""

    def __init__(self, lines: Lines, comment_marks: bytes = COMMENT_MARKS) -> None:
        self._lines, self._comment_marks = lines, comment_marks
        self.next_header: bytes | None = None

    def __iter__(self) -> Lines:
        self.next_header = None
        for number, line in self._lines:
            if not b"A" <= line < b"{":
                line = line.removeprefix(BYTE_ORDER_MARK).lstrip(SPACE)
                if line.startswith(b">"):
                    self.next_header = _title(line)
                    return
                if line[:1] in self._comment_marks:
                    continue
            yield number, line


def fasta_records(lines: Lines, name: str) -> Iterator[Record]:
    """Pass over what precedes the first header. If none comes, that may be one bare sequence."""
    reader = LetterReader(name)
    first = next((pair for pair in lines if pair[1].strip(SPACE)[:1] not in COMMENT_MARKS), None)
    if first is None:
        raise FormatError(f"{name} holds no sequences: it is empty, or has only blank lines and comments")
    if first[1].lstrip(SPACE).startswith(b"@"):
        yield from _fastq(chain([first], lines), reader)
        return
    section = Section(chain([first], lines))
    if bare := _before_first_header(section, name):
        yield bare
    while (header := section.next_header) is not None:
        yield reader.record(header, section)


def _before_first_header(section: Section, name: str) -> Record | None:
    count, stray = 0, None

    def bare_lines() -> Lines:
        nonlocal count, stray
        for number, line in section:
            count, line = count + 1, line.strip(SPACE)
            if stray is None and not line.isalpha() and not _BARE_LINE.fullmatch(line):
                stray = number, excerpt(line)
            if stray is None:
                yield number, line
            elif count > _MOST_TITLE_LINES:
                return

    record = LetterReader(name, quiet=True).record(BARE_ID, bare_lines())
    if section.next_header is not None:
        if count:
            log.warning("%s: skipped %s before the first header", name, counted(count, "line of text", "lines of text"))
        return None
    if stray:
        raise FormatError(
            f"{name} holds no sequences: it does not begin with a header (> for FASTA, @ for FASTQ), "
            f"and line {stray[0]:,} is not a bare sequence: {stray[1]}\n{TOKENS_HINT}"
        )
    if count > 1:
        log.warning("%s has no header, so its lines are read as one sequence of letters. %s", name, TOKENS_HINT)
    return record


def _fastq(lines: Lines, reader: LetterReader) -> Iterator[Record]:
    for began, header in lines:
        header = header.removeprefix(BYTE_ORDER_MARK).strip(SPACE)
        if not header:
            continue
        if not header.startswith(b"@"):
            raise FormatError(f"{reader.name}, line {began:,}: a FASTQ record begins with @, not {excerpt(header)}")
        record, scores = reader.record(_title(header), _up_to_plus(lines, began, reader.name)), 0
        # A line of scores may begin with @, so only their number shows where they end.
        while scores < len(record.letters) and (scored := next(lines, None)):
            scores += len(scored[1].strip(SPACE))
        if scores != len(record.letters):
            raise FormatError(
                f"{reader.name}, line {began:,}: this FASTQ record has {counted(len(record.letters), 'letter')}, "
                "and not as many quality scores. Is the file cut short or damaged?"
            )
        yield record


def _up_to_plus(lines: Lines, began: int, name: str) -> Lines:
    for number, line in lines:
        if line.lstrip(SPACE).startswith(b"+"):
            return
        yield number, line
    raise FormatError(f"{name}, line {began:,}: this FASTQ record has no + line. Is the file cut short?")


def _title(line: bytes) -> bytes:
    return line[1:].strip(SPACE)
