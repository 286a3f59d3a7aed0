"""One copy of an object's arrays for all processes on a machine."""

import mmap
import pickle
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

_ALIGNMENT = 64


@contextmanager
def shared(value: object) -> Iterator[IO[bytes]]:
    """A file that holds the value. It has no name, so nothing is left of it if we are killed."""
    buffers: list[pickle.PickleBuffer] = []
    outline = pickle.dumps(value, protocol=5, buffer_callback=buffers.append)
    with tempfile.TemporaryFile() as file:
        spans = []
        for buffer in buffers:
            file.write(bytes(-file.tell() % _ALIGNMENT))
            spans.append((file.tell(), file.write(buffer.raw())))
        index = pickle.dumps((outline, spans))
        file.write(index + len(index).to_bytes(8))
        file.flush()
        yield file


def attach(descriptor: int) -> Any:
    """The value in a `shared` file, with its arrays mapped read-only."""
    memory = memoryview(mmap.mmap(descriptor, 0, access=mmap.ACCESS_READ))
    outline, spans = pickle.loads(memory[-8 - int.from_bytes(memory[-8:]) : -8])
    return pickle.loads(outline, buffers=[memory[start : start + length] for start, length in spans])
