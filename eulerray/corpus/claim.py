"""Keeping two runs out of one corpus."""

import fcntl
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from eulerray.base.errors import CorpusError
from eulerray.base.storage import Location
from eulerray.corpus.layout import STAGING

LEASE_SECONDS = 60
LEASE_SUFFIX = ".lease"


@contextmanager
def locked(root: Location) -> Iterator[bool]:
    """Lock a local folder until the block or the process ends. Yields False where there are no locks."""
    if not root.is_local:
        yield False
        return
    descriptor = os.open(root.path, os.O_RDONLY)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            held = True
        except BlockingIOError:
            raise CorpusError(f"another run is writing to {root}; wait for it, or stop it") from None
        except OSError:  # NFS, for one, cannot lock a folder
            held = False
        yield held
    finally:
        os.close(descriptor)


@contextmanager
def leased(root: Location, request: str) -> Iterator[None]:
    """Announce this request, then give way if a different one is announced too.

    Of two runs, at least one sees the other. Runs of one request write the same tours and may overlap, so a
    killed run can be resumed at once. Ages are by the store's clock.
    """
    name = request + LEASE_SUFFIX
    lease, stopped = root / STAGING / name, threading.Event()

    def renew() -> None:
        while not stopped.wait(LEASE_SECONDS / 4):
            with suppress(OSError):
                lease.create().close()

    lease.create().close()
    renewal = threading.Thread(target=renew, daemon=True)
    renewal.start()
    try:
        entries = (root / STAGING).entries()
        renewed = {e.base_name: e.mtime_ns / 1e9 for e in entries if e.base_name.endswith(LEASE_SUFFIX)}
        now = renewed.pop(name, None)
        if now is None or any(now - moment < LEASE_SECONDS for moment in renewed.values()):
            raise CorpusError(
                f"another run is writing to {root}; wait for it, or stop it. "
                f"The claim of a killed run lapses after {LEASE_SECONDS} seconds."
            )
        yield
    finally:
        stopped.set()
        renewal.join()
        with suppress(OSError):
            lease.delete()
