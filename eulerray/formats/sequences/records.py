"""What every format of sequences is read into."""

from typing import NamedTuple

from eulerray.base.arrays import INDEX_LIMIT
from eulerray.base.errors import TooLargeError
from eulerray.base.text import quoted

MOST_LETTERS = INDEX_LIMIT - 2
BARE_ID = b"sequence"  # of a record without a header


class Record(NamedTuple):
    header: bytes  # without its `>` or `@`
    letters: bytes

    @property
    def id(self) -> bytes:
        return self.header.split(maxsplit=1)[0] if self.header else b""

    @property
    def name(self) -> str:
        """What messages call it."""
        return f"the record {quoted(self.id.decode(errors='replace'))}"


def check_length(length: int, name: str = "the sequence") -> None:
    if length > MOST_LETTERS:
        raise TooLargeError(f"{name} has {length:,} letters, and the limit is {MOST_LETTERS:,}: split it")
