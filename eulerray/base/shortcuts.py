"""Two shortcuts through Numba's internals. Versions newer than we have tested go the usual, slower way."""

from types import SimpleNamespace
from typing import Any

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_IS_TESTED = numba.version_info.short <= (0, 68)


class _Unfinished(JITCodeLibrary):  # type: ignore[misc]
    codegen = SimpleNamespace(set_env=lambda *_: None)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0


class _LinkOnly(Compiler):  # type: ignore[misc]
    """For functions that only compiled code calls.

    Numba optimises each function with all that it calls, and generates its machine code, so a helper five calls
    deep is compiled five times. This stops at LLVM's IR and leaves the rest to the kernel, in half the time.
    """

    def define_pipelines(self) -> Any:
        self.state.library = _Unfinished(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
        return super().define_pipelines()


LINK_ONLY = _LinkOnly if _IS_TESTED else Compiler


def prepare_to_load(context: Any) -> None:
    """Numba sets its whole compiler up, SciPy included, before it looks in a cache. Our kernels need none of it."""
    if not _IS_TESTED:
        context.refresh()
