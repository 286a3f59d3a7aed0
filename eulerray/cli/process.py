"""Signals, errors and exit statuses."""

import atexit
import errno
import gc
import io
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NoReturn

from eulerray.base.errors import InputError, RunError
from eulerray.cli.messages import relay_log, say

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130
_GRACE_SECONDS = 1.5
_OBJECTS_A_COLLECTION = 100_000

_signalled, _unwound = threading.Event(), threading.Event()


class Interrupted(BaseException):
    """Ctrl-C or SIGTERM. Typer would swallow a `KeyboardInterrupt`."""


def was_interrupted() -> bool:
    """Ask this rather than catch `Interrupted`, which a library may replace: Ray makes it a `SystemError`."""
    return _signalled.is_set()


def run(command: Callable[[], object]) -> NoReturn:
    _collect_rarely()
    output_is_closed = sys.stdout is None
    _secure_streams()
    _handle_signals()
    relay_log()
    try:
        try:
            command()
        finally:
            _flush_output()
            if was_interrupted():
                raise Interrupted
    except Interrupted:
        _unwound.set()
        _exit(INTERRUPTED, "interrupted")
    except BrokenPipeError:
        _end_quietly()
    except SystemExit as exit_:
        if isinstance(exit_.__context__, BrokenPipeError):  # Typer's answer to one is status 1
            _end_quietly()
        raise
    except InputError as error:
        _exit(BAD_INPUT, f"error: {error}")
    except (RunError, OSError) as error:
        unwritten = output_is_closed and isinstance(error, OSError) and error.errno == errno.EBADF
        _exit(FAILED, "error: standard output is closed" if unwritten else f"error: {error}")
    except MemoryError:
        _exit(FAILED, "error: out of memory")
    sys.exit()


def _collect_rarely() -> None:
    """Nearly all objects come from imports and last to the end. Searching them for garbage slows a short run."""
    gc.set_threshold(_OBJECTS_A_COLLECTION)
    atexit.register(gc.freeze)


class _Notices(io.FileIO):
    """Standard error. That nobody reads it must neither end a run nor change its status."""

    def write(self, data: Any) -> int:
        with suppress(OSError):
            super().write(data)
        return len(data)


def _secure_streams() -> None:
    """Fill the place of a closed stream, or the next file to be opened would take it. Output to it still fails."""
    for descriptor, name in enumerate(["stdin", "stdout", "stderr"]):
        if getattr(sys, name) is None:
            os.dup2(os.open(os.devnull, os.O_RDONLY if descriptor < 2 else os.O_WRONLY), descriptor)
            os.set_inheritable(descriptor, True)
            setattr(sys, name, os.fdopen(descriptor, "w" if descriptor else "r", closefd=False))
    notices = _Notices(2, "w", closefd=False)
    sys.stderr = io.TextIOWrapper(notices, sys.stderr.encoding, "backslashreplace", write_through=True)


def _flush_output() -> None:
    """A reader that has left is no failure, and must not hide one."""
    try:
        sys.stdout.flush()
    except BrokenPipeError:
        _discard_output()


def _exit(status: int, message: str) -> NoReturn:
    say(message)
    _discard_output()
    sys.exit(status)


def _end_quietly() -> NoReturn:
    _discard_output()
    sys.exit()


def _discard_output() -> None:
    """Python flushes standard output as it exits, and would complain again if that is what failed."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _handle_signals() -> None:
    """Unwind if we can. If the main thread is deep in a compiler or a library, exit all the same.

    That is safe: no file is published before it is whole, and workers end when their driver does.
    """
    stop_signals = {signal.SIGINT, signal.SIGTERM}
    heard, wake_up = os.pipe()
    os.set_blocking(wake_up, False)

    def interrupt(*_: object) -> None:
        for number in stop_signals:
            signal.signal(number, signal.SIG_IGN)  # a second one would cut the cleaning up short
        _signalled.set()
        raise Interrupted

    def watch() -> None:
        while os.read(heard, 1)[0] not in stop_signals:
            pass
        time.sleep(_GRACE_SECONDS)
        show_cursor = b"\x1b[?25h\n" if os.isatty(2) else b""  # the progress bar hides it
        with suppress(OSError):
            os.write(2, b"" if _unwound.is_set() else show_cursor + b"interrupted\n")
        os._exit(INTERRUPTED)

    for number in stop_signals:
        signal.signal(number, interrupt)
    signal.set_wakeup_fd(wake_up)
    threading.Thread(target=watch, daemon=True).start()
