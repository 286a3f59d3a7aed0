"""How kernels are compiled and cached.

Kernels allocate nothing: their callers hand them every array. That lets us compile them without
Numba's reference counting, which otherwise costs more than a step of the walk.
"""

import hashlib
import logging
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable

from eulerray.base.shortcuts import LINK_ONLY, load_lightly

_Function = TypeVar("_Function", bound=Callable[..., Any])
_OPTIONS = {"_nrt": False, "error_model": "numpy"}

# A 64-bit integer. Inside a kernel `int()` keeps the width, and each mix of widths is compiled separately.
wide = cast(Callable[[Any], int], np.int64)
# An index known not to be negative. Numba's test for one that counts from the back slows a chain of loads by half.
unsigned = cast(Callable[[Any], int], np.uint32)


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls. It releases the GIL, and its machine code is kept on disk."""
    root = _cache_root()
    users_choice = numba.config.CACHE_DIR
    if root:
        numba.config.CACHE_DIR = str(root / _source_digest(function.__module__))
    try:
        compiled = numba.njit(nogil=True, cache=bool(root), no_cfunc_wrapper=True, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = users_choice
    if root:
        load_lightly(compiled)
    return cast(_Function, compiled)


def routine(function: _Function) -> _Function:
    """Let kernels call a function. Called from Python, it stays plain Python."""
    return cast(_Function, register_jitable(pipeline_class=LINK_ONLY, **_OPTIONS)(function))


def inline(function: _Function) -> _Function:
    """A `routine` that is compiled into its callers."""
    return cast(_Function, register_jitable(pipeline_class=LINK_ONLY, forceinline=True, **_OPTIONS)(function))


class _CompileNotice(event.Listener):  # type: ignore[misc]
    def on_start(self, compilation: Any) -> None:
        if compilation.data["dispatcher"].py_func.__module__.startswith("eulerray."):
            _mention_compiling()

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())


@cache
def _mention_compiling() -> None:
    later = "Later runs reuse them." if _cache_root() else "To keep them, set NUMBA_CACHE_DIR to a writable folder."
    logging.getLogger(__name__).info("Compiling kernels for this machine, for up to a minute. %s", later)


@cache
def _cache_root() -> Path | None:
    """The first place that we may write to. With none, kernels are compiled in every process."""
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    places = [Path(__file__).parent / "__pycache__", Path(user_cache) / "eulerray"]
    if numba.config.CACHE_DIR:
        places.insert(0, Path(numba.config.CACHE_DIR))
    for place in places:
        try:
            (place / "kernels").mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=place / "kernels").close()
        except OSError:
            continue
        return place / "kernels"
    return None


@cache
def _source_digest(module_name: str) -> str:
    """Numba notices a change to a kernel's own file only; this covers the modules that it draws on."""
    module = sys.modules[module_name]
    digest = hashlib.sha256(Path(str(module.__file__)).read_bytes())
    digest.update(str(numba.config.BOUNDSCHECK).encode())
    homes = {str(getattr(value, "__module__", "")) for value in vars(module).values()}
    for home in sorted(homes - {module_name}):
        if home.startswith("eulerray."):
            digest.update(_source_digest(home).encode())
    return digest.hexdigest()[:16]
