"""A Numba pipeline for functions that only other compiled functions call.

Numba optimises each function together with all that it calls, and generates its machine code, so a helper
five calls deep is compiled five times. This pipeline stops at LLVM's IR and leaves the rest to the kernel
at the top, which more than halves the wait on a first run. It leans on Numba's internals, so other
versions than those that we have tested get the usual pipeline.
"""

from types import SimpleNamespace
from typing import Any

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_TESTED_VERSIONS = {(0, 68)}


class _Unfinished(JITCodeLibrary):  # type: ignore[misc]
    codegen = SimpleNamespace(set_env=lambda *_: None)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0


class _LinkOnly(Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> Any:
        self.state.library = _Unfinished(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
        return super().define_pipelines()


LINK_ONLY = _LinkOnly if numba.version_info.short in _TESTED_VERSIONS else Compiler
