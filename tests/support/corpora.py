"""Corpora of the first release, and ways to stop a run or to spoil what it wrote."""

import json
import runpy
import shutil
from pathlib import Path

import pyarrow.parquet as pq
import pytest

import eulerray

RELEASED = Path(__file__).parents[1] / "corpus/release-0.1.0"
REQUESTS = runpy.run_path(str(RELEASED / "write.py"))["REQUESTS"]


def released(name, folder):
    """A copy, since the original must never be written to."""
    return Path(shutil.copytree(RELEASED / name, folder / name))


def repeat(name, out, n=None, **more):
    graph, _, options = REQUESTS[name]
    return eulerray.write_corpus(graph, out, n, **{"seed": 1, "workers": 1, **options, **more})


def tours_by_number(out):
    """Read by PyArrow alone."""
    return {row["tour"]: row["arcs"] for row in pq.read_table(out / "tours").to_pylist()}


def drawn_by(out):
    return [(author.software_version, list(author.tours)) for author in eulerray.Corpus(out).manifest.authors]


def edit_manifest(out, key, value):
    manifest = part = json.loads((out / "manifest.json").read_text())
    *parents, last = key.split(".")
    for parent in parents:
        part = part[int(parent) if parent.isdigit() else parent]
    part[last] = value
    (out / "manifest.json").write_text(json.dumps(manifest))


def flip_a_bit(path, place=None):
    data = bytearray(path.read_bytes())
    data[len(data) // 8 if place is None else place] ^= 4
    path.write_bytes(data)


def interrupted(write, after):
    """Stop `write(progress=...)` once the corpus has so many tours."""

    def stop(share, tours):
        if tours >= after:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write(progress=stop)
