"""Kernels give the same tours however they are compiled, and their cache is sound."""

import fcntl
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from hashlib import sha256
from pathlib import Path

import pytest

from eulerray.base import kernel_cache
from eulerray.base.kernel import kernel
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
    """The package's lowest layer, and a kernel that calls a routine of a second module, with a constant of a third."""
    package = tmp_path / "eulerray"
    shutil.copytree(ROOT / "eulerray/base", package / "base", ignore=shutil.ignore_patterns("__pycache__"))
    (package / "__init__.py").touch()
    (package / "constants.py").write_text("INDEX = 0\n")
    (package / "inner.py").write_text(
        "from eulerray.base.kernel import inline\nfrom eulerray.constants import (\n    INDEX,\n)\n"
        "@inline\ndef pick(a): return a[INDEX]\n"
    )
    (package / "outer.py").write_text(
        "from eulerray.base.kernel import kernel\nfrom eulerray.inner import pick\n"
        "@kernel\ndef call(a): return pick(a)\n"
    )
    return package


def call_and_count_hits(package, before="", **environment):
    program = f"from eulerray.outer import call\n{before}\nprint(call(b'ab'), sum(call.stats.cache_hits.values()))"
    return python("-B", "-c", program, cwd=package.parent, **{"NUMBA_CACHE_DIR": ""} | environment)


def test_the_cache_is_used_until_any_source_of_a_kernel_changes(copy):
    assert [call_and_count_hits(copy), call_and_count_hits(copy)] == ["97 0", "97 1"]
    (copy / "constants.py").write_text("INDEX = 1\n")
    assert call_and_count_hits(copy) == "98 0"


def test_an_installation_that_cannot_be_written_to_works(copy, tmp_path):
    (copy / "base/__pycache__").touch()  # a file in the way stops root too, which permissions would not
    assert call_and_count_hits(copy, XDG_CACHE_HOME=str(copy / "base/__pycache__")) == "97 0"
    assert call_and_count_hits(copy, XDG_CACHE_HOME=str(tmp_path / "cache")) == "97 0"
    assert list((tmp_path / "cache").rglob("*.nbc"))


def test_copies_of_a_checkout_share_a_cache(copy, tmp_path):
    other = shutil.copytree(copy, tmp_path / "other/eulerray", copy_function=shutil.copy)
    hits = [call_and_count_hits(package, NUMBA_CACHE_DIR=str(tmp_path / "cache")) for package in (copy, other)]
    assert hits == ["97 0", "97 1"]


def test_of_processes_that_start_together_one_compiles(copy):
    meet = (
        "import os, time; open(f'{os.getpid()}.here', 'w').close()\n"
        "while sum(name.endswith('.here') for name in os.listdir()) < 3: time.sleep(0.01)"
    )
    with ThreadPoolExecutor(3) as threads:
        assert sorted(threads.map(call_and_count_hits, 3 * [copy], 3 * [meet])) == ["97 0", "97 1", "97 1"]


def first_byte(text):
    return text[0]


@pytest.fixture
def run_afresh(tmp_path, monkeypatch):
    """Call a kernel as a new process would, and say whether it came from the cache."""
    monkeypatch.setattr(kernel_cache, "_cache_folder", lambda: tmp_path)
    monkeypatch.setattr(kernel_cache, "_source_digest", str)

    def run():
        compiled = kernel(first_byte)
        assert compiled(b"ab") == 97
        return bool(compiled.stats.cache_hits)

    return run


def with_a_flipped_bit(content):
    middle = content.index(b"\x7fELF" if sys.platform == "linux" else b"\xcf\xfa\xed\xfe") + 100  # in the machine code
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda content: content[:-1], with_a_flipped_bit, lambda _: sha256(b"?").digest() + b"?"],
    ids=["empty", "truncated", "a flipped bit", "no pickle"],
)
def test_a_damaged_entry_is_compiled_again_and_replaced(run_afresh, tmp_path, damage):
    run_afresh()
    [entry] = tmp_path.glob("*.nbc")
    entry.write_bytes(damage(entry.read_bytes()))
    assert [run_afresh(), run_afresh()] == [False, True]


def test_a_cache_that_is_deleted_under_us_comes_back(run_afresh, tmp_path):
    shutil.rmtree(tmp_path)
    assert [run_afresh(), run_afresh()] == [False, True]


def test_a_cache_with_no_room_stops_nothing_and_keeps_no_scrap(copy):
    no_room = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"
    assert call_and_count_hits(copy, no_room) == "97 0"
    assert not any(file.stat().st_size for file in (copy / "base/__pycache__/kernels").iterdir())


def test_a_process_that_never_ends_its_turn_is_not_waited_for_forever(run_afresh, tmp_path, monkeypatch):
    run_afresh()
    [entry] = tmp_path.glob("*.nbc")
    entry.unlink()
    monkeypatch.setattr(kernel_cache, "_LONGEST_TURN_SECONDS", 0.2)
    with entry.with_suffix(".lock").open() as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        assert [run_afresh(), run_afresh()] == [False, True]
