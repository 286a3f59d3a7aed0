"""How kernels are compiled.

Kernels allocate nothing: their callers hand them every array. That lets us compile them without
Numba's reference counting, which otherwise costs more than a step of the walk.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import register_jitable

from eulerray.base.kernel_cache import KernelCache
from eulerray.base.shortcuts import LINK_ONLY

_Function = TypeVar("_Function", bound=Callable[..., Any])
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

# A 64-bit integer. Inside a kernel `int()` keeps the width, and each mix of widths is compiled separately.
wide = cast(Callable[[Any], int], np.int64)
# An index known not to be negative. Numba's test for one that counts from the back slows a chain of loads by half.
unsigned = cast(Callable[[Any], int], np.uint32)


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls. It releases the GIL, and its machine code is kept on disk."""
    if numba.config.DISABLE_JIT:
        return function
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    cache = dispatcher._cache = KernelCache(function)
    load_or_compile = dispatcher.compile

    def compile_in_turn(signature: Any) -> Any:
        with global_compiler_lock, cache.turn(signature):
            return load_or_compile(signature)

    dispatcher.compile = compile_in_turn
    return cast(_Function, dispatcher)


def routine(function: _Function) -> _Function:
    """Let kernels call a function. Called from Python, it stays plain Python."""
    return cast(_Function, register_jitable(pipeline_class=LINK_ONLY, **_OPTIONS)(function))


def inline(function: _Function) -> _Function:
    """A `routine` that is compiled into its callers."""
    return cast(_Function, register_jitable(pipeline_class=LINK_ONLY, forceinline=True, **_OPTIONS)(function))
