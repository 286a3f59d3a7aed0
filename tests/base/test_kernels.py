"""Kernels give the same tours however they are compiled, and their cache is sound."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.exercise_kernels import exercise

ROOT = Path(__file__).parents[2]
# Groups go first. So one worker compiles with bounds checks, while the other fills the cache for all later tests.
pytestmark = pytest.mark.xdist_group("kernels")


def python(*arguments, cwd=ROOT, **environment):
    command = [sys.executable, *arguments]
    result = subprocess.run(command, cwd=cwd, env=os.environ | environment, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr
    return result.stdout.strip()


@pytest.mark.parametrize(
    "mode",
    [{"NUMBA_BOUNDSCHECK": "1", "NUMBA_CPU_NAME": "generic", "NUMBA_OPT": "1"}, {"NUMBA_DISABLE_JIT": "1"}],
    ids=["with bounds checks, for another processor", "uncompiled"],
)
def test_kernels_draw_the_same(mode):
    assert python("-m", "tests.support.exercise_kernels", **mode) == str(exercise())


@pytest.fixture
def copy(tmp_path):
    """A copy of the package's lowest layers, with a kernel that calls a routine of another module."""
    package = tmp_path / "eulerray"
    (package / "base").mkdir(parents=True)
    for name in ("base/__init__.py", "base/kernel.py", "base/shortcuts.py"):
        (package / name).write_text((ROOT / "eulerray" / name).read_text())
    (package / "__init__.py").touch()
    (package / "inner.py").write_text("from eulerray.base.kernel import inline\n@inline\ndef pick(a): return a[0]\n")
    (package / "outer.py").write_text(
        "from eulerray.base.kernel import kernel\nfrom eulerray.inner import pick\n"
        "@kernel\ndef call(a): return pick(a)\n"
    )
    return package


def call_and_count_hits(package, **environment):
    program = "from eulerray.outer import call; print(call(b'ab'), sum(call.stats.cache_hits.values()))"
    return python("-B", "-c", program, cwd=package.parent, NUMBA_CACHE_DIR="", **environment)


def test_the_cache_is_used_until_any_source_of_a_kernel_changes(copy):
    assert [call_and_count_hits(copy), call_and_count_hits(copy)] == ["97 0", "97 1"]
    (copy / "inner.py").write_text((copy / "inner.py").read_text().replace("a[0]", "a[1]"))
    assert call_and_count_hits(copy) == "98 0"


def test_an_installation_that_cannot_be_written_to_works(copy, tmp_path):
    (copy / "base/__pycache__").touch()  # a file in the way stops root too, which permissions would not
    assert call_and_count_hits(copy, XDG_CACHE_HOME=str(copy / "base/__pycache__")) == "97 0"
    assert call_and_count_hits(copy, XDG_CACHE_HOME=str(tmp_path / "cache")) == "97 0"
    assert list((tmp_path / "cache").rglob("*.nbc"))
