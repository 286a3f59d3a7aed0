"""Any text file, brought to one form: UTF-8, composed accents, and lines that end in a line feed."""

import codecs
import io
import logging
import re
import unicodedata

from eulerray.base.errors import FormatError, OptionError, TooLargeError
from eulerray.base.machine import usable_memory
from eulerray.base.text import option, quoted, size

_PIECE_BYTES = 1 << 20
_log = logging.getLogger(__name__)

# In Western text, an accented letter stands beside a plain one. Other code pages give runs, or odd signs.
_WESTERN = re.compile(
    rb"(?:[\0-\x7f]++|(?<=[A-Za-z])[\xc0-\xff]{1,2}(?![\x80-\xff])|[\xc0-\xff](?=[A-Za-z])"
    rb"|(?<![\x80-\xff])[\x80\x92-\x94\x96\x97\xa0\xb0](?![\x80-\xff]))*+"
)


def read_text(stream: io.BufferedReader, name: str, encoding: str | None, longest_line: int) -> bytes:
    """The rest of a stream. Without an encoding it is UTF-8 or, with a notice, plainly Western cp1252."""
    data = _read_lines(stream, name, longest_line)
    if encoding is not None:
        data = _decoded(data, name, encoding).removeprefix("\ufeff").encode(errors="backslashreplace")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.removesuffix(b"\x1a")  # where DOS programs end a file
    if data.isascii():
        return data
    try:
        text = data.decode()
    except UnicodeDecodeError as error:
        text = _western(data, name, error.start)
    return unicodedata.normalize("NFC", text).encode()


def _read_lines(stream: io.BufferedReader, name: str, longest_line: int) -> bytes:
    content, line_length, room = io.BytesIO(), 0, usable_memory() // 2
    while piece := stream.read(_PIECE_BYTES):
        first_end = re.search(rb"[\r\n]", piece)
        line_length += first_end.start() if first_end else len(piece)
        if line_length > longest_line:
            line = _line_at(content.getvalue(), content.tell())
            raise TooLargeError(f"line {line:,} of {name} is longer than the limit of {size(longest_line)}")
        if first_end:
            line_length = len(piece) - 1 - max(piece.rfind(b"\n"), piece.rfind(b"\r"))
        content.write(piece)
        if content.tell() > room:
            raise TooLargeError(f"{name} holds more than {size(room)} of text, which is half of the memory")
    return content.getvalue()


def _line_at(data: bytes, offset: int) -> int:
    return 1 + (data.count(b"\n", 0, offset) or data.count(b"\r", 0, offset))


def _decoded(data: bytes, name: str, encoding: str) -> str:
    try:
        return data.decode(codecs.lookup(encoding).name)
    except UnicodeError as error:
        line = _line_at(data, getattr(error, "start", 0))
        raise FormatError(
            f"line {line:,} of {name} is not {quoted(encoding)} text; name another {option('encoding')}"
        ) from None
    except (LookupError, ValueError):
        raise OptionError(
            f"cannot read {name} as {quoted(encoding)}; {option('encoding')} takes a name such as cp1252"
        ) from None


def _western(data: bytes, name: str, offset: int) -> str:
    start = max(data.rfind(b"\n", 0, offset) + 1, offset - 30)
    excerpt = data[start : offset + 30].partition(b"\n")[0]
    place = f"line {_line_at(data, offset):,} of {name} is not UTF-8"
    if _WESTERN.fullmatch(data) and data.decode(errors="ignore").isascii():
        reading = quoted(excerpt.decode("cp1252"))
        _log.warning(f"{place}, and was read as cp1252: {reading}. If that is wrong, name the {option('encoding')}.")
        return data.decode("cp1252")
    raise FormatError(
        f"{place}: {excerpt.decode(errors='backslashreplace')}\nName its code page with {option('encoding')}, "
        "such as cp1252 (Western), cp1250 (Central European), cp1251 (Cyrillic), cp932 (Japanese) or gbk (Chinese)."
    )
