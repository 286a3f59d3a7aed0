"""Machine code on disk. It is only an aid: what cannot be read is compiled again, and what cannot be saved is not.

Numba's own cache trusts its files, and goes by their paths and dates. Here an entry is one checksummed file,
named after all that its code depends on. So copies of a checkout share entries, and no index can go wrong.
"""

import fcntl
import hashlib
import logging
import os
import pickle
import re
import secrets
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.registry import cpu_target
from numba.core.serialize import dumps

from eulerray.base.shortcuts import prepare_to_load
from eulerray.base.waiting import waiting_for

_CHECKSUM_BYTES = 32
_LONGEST_TURN_SECONDS = 180  # the process that we wait for may have been suspended
_IMPORT = re.compile(r"^from (eulerray\.\S+) import (\([^)]*|.*)", re.MULTILINE)

log = logging.getLogger(__name__)


class KernelCache(NullCache):  # type: ignore[misc]
    """The entries of one kernel, a signature each."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__qualname__}"
        self._sources = _source_digest(function.__module__)
        self._folder = _cache_folder()

    def load_overload(self, signature: Any, context: Any) -> Any:
        prepare_to_load(context)
        with suppress(Exception):
            if content := self._read(signature):
                return CompileResult._rebuild(context, *pickle.loads(content))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        entry = self._entry(signature)
        if entry is None or compiled.library.has_dynamic_globals:  # those are addresses in this process
            return
        draft = entry.with_suffix(f".{secrets.token_hex(8)}.draft")
        try:
            content = dumps(compiled._reduce())
            entry.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(hashlib.sha256(content).digest() + content)
            draft.replace(entry)
        except Exception as error:
            _mention_unsaved(entry.parent, getattr(error, "strerror", None) or type(error).__name__)
            with suppress(OSError):
                draft.unlink()

    @contextmanager
    def turn(self, signature: Any) -> Iterator[None]:
        """Of the processes that lack an entry, one compiles it, and the others wait and then find it."""
        with ExitStack() as stack:
            if not self._read(signature):
                _mention_compiling()
                stack.enter_context(waiting_for("kernels to compile"))
                if entry := self._entry(signature):
                    with suppress(OSError):
                        lock = stack.enter_context(entry.with_suffix(".lock").open("ab"))
                        _wait_for_lock(lock.fileno(), lambda: bool(self._read(signature)))
            yield

    def _entry(self, signature: Any) -> Path | None:
        if self._folder is None:
            return None
        versions = sys.implementation.cache_tag, numba.__version__, np.__version__
        settings = numba.config.BOUNDSCHECK, int(numba.config.OPT), cpu_target.target_context.codegen().magic_tuple()
        key = repr((self._sources, versions, settings, [str(argument) for argument in signature]))
        return self._folder / f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:32]}.nbc"

    def _read(self, signature: Any) -> bytes | None:
        with suppress(OSError):
            if entry := self._entry(signature):
                stored = entry.read_bytes()
                if hashlib.sha256(content := stored[_CHECKSUM_BYTES:]).digest() == stored[:_CHECKSUM_BYTES]:
                    return content
        return None


def _wait_for_lock(descriptor: int, is_needless: Callable[[], bool]) -> None:
    deadline = time.monotonic() + _LONGEST_TURN_SECONDS
    while time.monotonic() < deadline and not is_needless():
        with suppress(BlockingIOError):
            return fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        time.sleep(0.1)
    return None


@cache
def _mention_compiling() -> None:
    later = "Later runs reuse them." if _cache_folder() else "To keep them, set NUMBA_CACHE_DIR to a writable folder."
    log.info("Compiling kernels for this machine, for up to a minute. %s", later)


@cache
def _mention_unsaved(folder: Path, cause: str) -> None:
    log.info("Compiled kernels cannot be kept in %s: %s. NUMBA_CACHE_DIR may name another folder.", folder, cause)


@cache
def _cache_folder() -> Path | None:
    """The first place that we may write to. With none, kernels are compiled in every process."""
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    places = [Path(__file__).parent / "__pycache__", Path(user_cache) / "eulerray"]
    if numba.config.CACHE_DIR:
        places.insert(0, Path(numba.config.CACHE_DIR))
    for place in places:
        with suppress(OSError):
            (place / "kernels").mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=place / "kernels").close()
            return (place / "kernels").absolute()
    return None


@cache
def _source_digest(module_name: str) -> str:
    """Of a module and of all that it imports from eulerray, in turn: even a constant ends up in machine code."""
    digests, unread = {}, [module_name]
    while unread:
        if (name := unread.pop()) not in digests:
            digests[name], imported = _digest_and_imports(name)
            unread += imported
    return hashlib.sha256(repr(sorted(digests.items())).encode()).hexdigest()


@cache
def _digest_and_imports(module_name: str) -> tuple[str, list[str]]:
    source = Path(str(sys.modules[module_name].__file__)).read_text("utf-8")
    imported = []
    for home, names in _IMPORT.findall(source):
        imported += [home, *(f"{home}.{name}" for name in re.findall(r"\w+", names))]
    return hashlib.sha256(source.encode()).hexdigest(), [name for name in imported if name in sys.modules]
