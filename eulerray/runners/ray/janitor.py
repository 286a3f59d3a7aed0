"""Cleaning up after an embedded Ray, however its driver ends.

When a driver is killed, most of Ray's processes die with it, but its agents linger, and its folder stays.
"""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil

# The variable that marks the processes of one embedded Ray. Its value is that Ray's scratch folder.
MARK = "EULERRAY_EMBEDDED_RAY"


@contextmanager
def janitor(scratch: str) -> Iterator[None]:
    """A process that waits for its input to close, which it does when the block or this process ends."""
    with subprocess.Popen([sys.executable, "-P", __file__, scratch], stdin=subprocess.PIPE, start_new_session=True):
        yield


def _clean_up(scratch: str) -> None:
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            if process.environ().get(MARK) == scratch:
                process.kill()
    shutil.rmtree(scratch, ignore_errors=True)


if __name__ == "__main__":
    os.read(sys.stdin.fileno(), 1)
    _clean_up(sys.argv[1])
