import pytest

from eulerray import read_graph


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Read text or bytes from a file called g."""
    monkeypatch.chdir(tmp_path)

    def read(content, **options):
        (tmp_path / "g").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_graph("g", **options)

    return read
