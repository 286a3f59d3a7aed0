"""What the formats that go line by line share."""

import io
from collections.abc import Iterator, Sequence

from eulerray.graph.columns import Where


def numbered_lines(data: bytes, comments: tuple[str, ...] = ()) -> Iterator[tuple[int, str]]:
    """Those that hold anything, trimmed. A file's first bytes come here too, before they are decoded."""
    for number, raw in enumerate(io.BytesIO(data), 1):
        if (line := raw.decode(errors="replace").strip()) and not line.startswith(comments):
            yield number, line


def on_lines(numbers: Sequence[int], name: str) -> Where:
    return lambda row: f"line {numbers[row]:,} of {name}"
