"""Tokens, separated by white space or commas, under FASTA headers or none."""

import io
import logging
import re
from collections.abc import Iterator
from itertools import chain

from eulerray.base.errors import FormatError
from eulerray.base.text import counted
from eulerray.formats.sequences.fasta import Section
from eulerray.formats.sequences.lines import SPACE, Lines, excerpt
from eulerray.formats.sequences.records import BARE_ID, Record

_SEPARATORS = bytes.maketrans(SPACE + b",", b" " * (len(SPACE) + 1))
_WIDE_SPACE = re.compile(b"|".join(sign.encode() for sign in map(chr, range(0x80, 0x3001)) if sign.isspace()))
_COMMENT = re.compile(rb"\s*+(?:[#;!]++\s++\S|$)")

log = logging.getLogger(__name__)


def split_tokens(text: bytes) -> list[bytes]:
    return text.translate(_SEPARATORS).split()


def token_records(lines: Lines, name: str) -> Iterator[Record]:
    """Each record's `letters` are its text, for `split_tokens`. Only the top of the file may hold comments."""
    first = next((pair for pair in lines if not _COMMENT.match(pair[1])), (1, b""))
    section, doubts = Section(chain([first], lines), comment_marks=b""), list[int]()
    text = _text(section, name, doubts)
    if section.next_header is None:
        if not text.translate(_SEPARATORS).strip():
            raise FormatError(f"{name} holds no tokens: it is empty, or has only blank lines and comments")
        yield Record(BARE_ID, text)
    elif text:
        log.warning("%s: skipped %s before the first header", name, counted(len(split_tokens(text)), "token"))
    while (header := section.next_header) is not None:
        yield Record(header, _text(section, name, doubts))


def _text(section: Section, name: str, doubts: list[int]) -> bytes:
    text = io.BytesIO()
    for number, line in section:
        line = line if line.isascii() else _WIDE_SPACE.sub(b" ", line)
        # A shuffle may move any token to the start of a line.
        if b">" in line and b" >" in line.translate(_SEPARATORS):
            raise FormatError(f"{name}, line {number:,}: a token cannot begin with >, which marks a header")
        if not doubts and (line[:1] in b"#;!" or (number == 1 and line.startswith(b"@"))):
            log.warning("%s, line %s is taken for tokens: %s", name, f"{number:,}", excerpt(line))
            doubts.append(number)
        text.write(line + b"\n")
    return text.getvalue()
