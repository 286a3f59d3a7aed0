"""How a user's function reaches the workers, and how its results and its exceptions come back.

Each is wrapped in a class that does nothing until it is pickled, so a run in this process needs no pickling.
"""

import ast
import io
import marshal
import pickle
import sys
import sysconfig
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from types import CodeType, ModuleType, TracebackType
from typing import Any

import cloudpickle

from eulerray.base.errors import OptionError, RunError

_LONGEST_CHAIN = 8  # of exceptions that caused each other
_registry = threading.Lock()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: object) -> Any:
        """cloudpickle drops the name of the file that code came from, and a traceback would then show no source."""
        if isinstance(value, CodeType):
            return marshal.loads, (marshal.dumps(value),)
        return super().reducer_override(value)


def _pickled(value: object) -> bytes:
    _Pickler(file := io.BytesIO()).dump(value)
    return file.getvalue()


@dataclass(frozen=True)
class Function:
    """It arrives with the code and the present state of the user's own modules, which a worker may lack."""

    call: Callable[..., Any]

    def __reduce__(self) -> tuple[Any, ...]:
        with suppress(Exception), _by_value(_own_modules()):
            return Function, (_Packed(_pickled(self.call), sys.path),)
        try:  # such a module may hold a lock or an open file, and then the workers must import it
            return Function, (_Packed(_pickled(self.call), sys.path),)
        except Exception as error:
            raise OptionError(
                f"the function cannot be sent to workers: {error}. "
                "Make that object inside the function, or run it in this process with workers=1."
            ) from error


@dataclass
class _Packed:
    """Unpacked at its first call, so that a module that is missing counts as the function's own error."""

    pickled: bytes
    path: list[str]

    @cached_property
    def _function(self) -> Any:
        sys.path += [folder for folder in self.path if folder not in sys.path]
        return pickle.loads(self.pickled)

    def __call__(self, *arguments: Any) -> Any:
        return self._function(*arguments)


def _own_modules() -> list[ModuleType]:
    """The imported packages that are written in Python alone, and are neither installed nor ours."""
    files = {name: _file_of(module) for name, module in list(sys.modules.items())}
    library = sysconfig.get_path("stdlib")
    others = {"eulerray", "__main__"} | {
        name.partition(".")[0]
        for name, file in files.items()
        if file and (not file.endswith(".py") or file.startswith(library) or "-packages/" in file)
    }
    return [sys.modules[name] for name, file in files.items() if file and name.partition(".")[0] not in others]


def _file_of(module: object) -> str | None:
    """Asking the module itself would wake one that loads lazily."""
    return object.__getattribute__(module, "__dict__").get("__file__") if issubclass(type(module), ModuleType) else None


@contextmanager
def _by_value(modules: list[ModuleType]) -> Iterator[None]:
    with _registry:
        before = cloudpickle.list_registry_pickle_by_value()
        added = {each.__name__: each for each in modules if each.__name__ in sys.modules.keys() - before}
        for module in added.values():
            cloudpickle.register_pickle_by_value(module)
        try:
            yield
        finally:
            for module in added.values():
                cloudpickle.unregister_pickle_by_value(module)


@dataclass(frozen=True)
class Result:
    """Objects in an array may be of classes that came with the function, which only cloudpickle can take back."""

    rows: Any

    def __reduce__(self) -> tuple[Any, ...]:
        if not self.rows.dtype.hasobject:
            return Result, (self.rows,)
        return _result, (_pickled(self.rows),)


def _result(pickled: bytes) -> Result:
    return Result(pickle.loads(pickled))


@dataclass(frozen=True)
class Raised:
    """An exception arrives with its class, its message, its frames and its causes, even if it cannot be pickled."""

    error: BaseException
    depth: int = 1

    def __reduce__(self) -> tuple[Any, ...]:
        error, kind, forms = self.error, type(self.error), []
        message = _message(error)
        for form in (error, (kind, error.args, vars(error)), (kind, error.args, {}), (kind, (message,), {})):
            with suppress(Exception):
                forms.append(_pickled(form))
        frames = [(frame.f_code.co_filename, frame.f_code.co_name, line) for frame, line in _frames(error)]
        cause = error.__cause__ or (None if error.__suppress_context__ else error.__context__)
        earlier = Raised(cause, self.depth + 1) if cause and self.depth < _LONGEST_CHAIN else None
        return _raised, (forms, kind.__qualname__, message, frames, earlier, error.__cause__ is not None)


def _raised(
    forms: list[bytes],
    kind: str,
    message: str,
    frames: list[tuple[str, str, int]],
    earlier: Raised | None,
    direct: bool,
) -> Raised:
    errors = []
    for form in forms:
        with suppress(Exception):
            errors.append(_revived(pickle.loads(form)))
    # Pickle calls the class with the finished message, which garbles it if the class builds its own.
    faithful = [error for error in errors if _message(error) == message]
    error = [*faithful, *errors, RunError(f"{kind}: {message}")][0]
    if earlier:
        setattr(error, "__cause__" if direct else "__context__", earlier.error)
    trace = None
    for frame in reversed(frames):
        trace = _called_from(*frame, trace)
    return Raised(error.with_traceback(trace))


def _revived(form: Any) -> BaseException:
    if isinstance(form, BaseException):
        return form
    kind, arguments, attributes = form
    error: BaseException = kind.__new__(kind, *arguments)
    error.args = arguments
    vars(error).update(attributes)
    return error


def _message(error: BaseException) -> str:
    with suppress(Exception):
        return str(error)
    return ""


def _frames(error: BaseException) -> Iterator[tuple[Any, int]]:
    return ((frame, max(line or 1, 1)) for frame, line in traceback.walk_tb(error.__traceback__))


def _called_from(file: str, function: str, line: int, inner: TracebackType | None) -> TracebackType:
    """A stand-in for a worker's frame. Its source is looked up here, where a notebook's cells are known too."""
    tree = ast.parse("frame = here()")
    for node in ast.walk(tree):
        vars(node).update(lineno=line, end_lineno=line, col_offset=-1, end_col_offset=-1)
    names: dict[str, Any] = {"here": sys._getframe}
    exec(compile(tree, file, "exec").replace(co_name=function), names)
    return TracebackType(inner, names["frame"], names["frame"].f_lasti, line)
