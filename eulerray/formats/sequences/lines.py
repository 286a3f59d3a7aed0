"""The lines of a file of sequences, and the letters on them."""

import io
import logging
import re
import string
from collections.abc import Iterable, Iterator
from itertools import chain

from eulerray.base.errors import FormatError, TooLargeError
from eulerray.base.text import quoted
from eulerray.formats.sequences import records
from eulerray.formats.sequences.records import Record

Lines = Iterator[tuple[int, bytes]]  # numbered, and without their ends

COMMENT_MARKS = b";#!"
SPACE = string.whitespace.encode() + b"\x1a"  # with DOS's end of file
BYTE_ORDER_MARK = b"\xef\xbb\xbf"  # which `cat` leaves within a file
TOKENS_HINT = "If these are tokens, use `eulerray shuffle --tokens`."

_BLOCK_BYTES = 2**20
_USUAL = string.ascii_letters.encode() + b"*.-"
# A shuffle may move any letter to the start of a line, where these signs would mean something else.
_LETTERS = bytes(code for code in range(ord("!"), ord("~") + 1) if code not in b">" + COMMENT_MARKS)
_POSITION = re.compile(rb"^\s*+\d++\s++[A-Za-z]|[A-Za-z]\s++\d++\s*+$")
_IN_TENS = re.compile(rb"(?:\S{10} )*+\S++")
_FEW_LINES, _SHORT_LINE = 3, 10

log = logging.getLogger(__name__)


def numbered_lines(stream: io.BufferedReader, name: str, letters_run_on: bool) -> Lines:
    """If `letters_run_on`, line ends mean nothing within a long run of letters, which then comes in large pieces."""
    return chain.from_iterable(_blocks_of_lines(stream, name, letters_run_on))


def _blocks_of_lines(stream: io.BufferedReader, name: str, letters_run_on: bool) -> Iterator[Lines]:
    number, begun = 1, bytearray()  # the line that the last block ended in
    while block := stream.read(_BLOCK_BYTES):
        if b"\r" in block:
            block += stream.read(block.endswith(b"\r") and stream.peek(1).startswith(b"\n"))
            block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        is_run = letters_run_on and len(begun) <= _BLOCK_BYTES <= 2 * len(block) and not begun.translate(None, _USUAL)
        if is_run and not (ends := block.translate(None, _USUAL)).strip(b"\n"):
            # One letter waits, so that what follows it is not taken for the start of a line.
            yield iter([(number, bytes(begun + block[:-1].replace(b"\n", b"")))])
            number, begun = number + len(ends), bytearray(block[-1:].strip())
            continue
        first, *lines = block.split(b"\n")
        begun += first
        if len(begun) > records.MOST_LETTERS:
            raise TooLargeError(f"{name}, line {number:,}: the limit is {records.MOST_LETTERS:,} letters: split it")
        if lines:
            lines, begun = [bytes(begun), *lines[:-1]], bytearray(lines[-1])
            yield enumerate(lines, number)
            number += len(lines)
    if begun:
        yield iter([(number, bytes(begun))])


class LetterReader:
    """Gathers the letters of records. Any alphabet is allowed, but what may be no letters gets one notice a file."""

    def __init__(self, name: str, quiet: bool = False) -> None:
        self.name, self._quiet = name, quiet

    def record(self, header: bytes, lines: Iterable[tuple[int, bytes]]) -> Record:
        letters, signs, spaced, count = io.BytesIO(), set[int](), False, 0
        for number, line in lines:
            if not line.isalpha() and line.translate(None, _USUAL):
                _check_line(line, f"{self.name}, line {number:,}")
                bare = line.translate(None, SPACE)
                spaced = spaced or bool(bare and not _IN_TENS.fullmatch(line.strip(SPACE)))
                signs.update(bare.translate(None, _USUAL))
                line = bare
            count += letters.write(line) > 0
            if letters.tell() > records.MOST_LETTERS:
                raise TooLargeError(
                    f"{self.name}, line {number:,}: {Record(header, b'').name} has more letters than the limit of "
                    f"{records.MOST_LETTERS:,}: split it"
                )
        record = Record(header, letters.getvalue())
        if signs:
            self._warn(f"the signs {bytes(sorted(signs)).decode()} in {record.name} are taken for letters.")
        elif spaced or (count > _FEW_LINES and len(record.letters) < count * _SHORT_LINE):
            self._warn(f"{record.name} is in words or short lines, and is read letter by letter.")
        return record

    def _warn(self, doubt: str) -> None:
        if not self._quiet:
            log.warning("%s: %s %s", self.name, doubt, TOKENS_HINT)
        self._quiet = True


def _check_line(line: bytes, where: str) -> None:
    if strays := line.translate(None, _LETTERS + SPACE):
        sign = strays[:4].decode(errors="replace")[0]
        advice = "A header must begin a line." if sign == ">" else f"Remove it. {TOKENS_HINT}"
        raise FormatError(f"{where}: {quoted(sign)} cannot be a letter of a sequence. {advice}")
    if _POSITION.search(line):
        raise FormatError(
            f"{where}: remove the position numbers, which would be shuffled as letters: {excerpt(line)}\n{TOKENS_HINT}"
        )


def excerpt(line: bytes) -> str:
    return quoted(line[:40].decode(errors="replace").strip() + "..." * (len(line) > 40))
