import pytest

from eulerray.formats.sequences.reading import read_records


@pytest.fixture
def records(tmp_path):
    """The headers and letters in text or bytes, from a file whose name tells nothing."""

    def read(content, **options):
        (tmp_path / "in").write_bytes(content if isinstance(content, bytes) else content.encode())
        return [(header.decode(), letters.decode()) for header, letters in read_records(tmp_path / "in", **options)]

    return read
