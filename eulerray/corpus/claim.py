"""Keeping two runs out of one corpus.

A lock ends with its process, but on a shared file system it binds one host alone. So every run also holds a lease,
a file that it keeps renewing, and the lock only tells which leases are of runs that have died.
"""

import fcntl
import hashlib
import os
import secrets
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from eulerray.base.errors import CorpusError
from eulerray.base.storage import Location
from eulerray.corpus.layout import STAGING

LEASE_SECONDS = 60
RENEWAL_SECONDS = 1  # on a file system
_SUFFIX = ".lease"


@contextmanager
def claim(root: Location, request: str) -> Iterator[None]:
    """Announce this request, then give way to any other that is announced too. Of two runs, one sees the other.

    A killed run can be resumed at once from anywhere, so the lease of the same request must be seen to be renewed
    before it counts. If it is missed, no harm is done: both runs write the same tours.
    """
    with ExitStack() as stack:
        if root.is_local and not root.exists():
            stack.callback(_remove_if_empty, root)
        root.make_folder()
        reach = stack.enter_context(_locked(root))
        staging = root / STAGING
        staging.make_folder()
        stack.callback(_remove_if_empty, staging)
        own = f"{request}.{reach}.{secrets.token_hex(4)}{_SUFFIX}"
        stack.enter_context(_renewed(staging / own))
        rivals = _rivals(staging, own, reach)
        if any(not name.startswith(f"{request}.") for name in rivals) or _is_renewed(staging, rivals):
            raise CorpusError(
                f"another run is writing to {root}; wait for it, or stop it. "
                f"The claim of a killed run lapses after {LEASE_SECONDS} seconds."
            )
        stack.callback(_tidy, staging, own, reach, rivals)
        yield


@contextmanager
def _locked(root: Location) -> Iterator[str]:
    """Lock a local folder until the block or the process ends. Yields a name for all whom the lock keeps out."""
    nobody = secrets.token_hex(8)
    if not root.is_local:
        yield nobody
        return
    with ExitStack() as stack:
        descriptor, probe = (os.open(root.path, os.O_RDONLY) for _ in range(2))
        stack.callback(os.close, descriptor)
        with ExitStack() as briefly:
            briefly.callback(os.close, probe)
            if _is_held(descriptor):
                raise CorpusError(f"another run is writing to {root}; wait for it, or stop it")
            binds = _is_held(probe)  # some file systems refuse every lock, and some grant them all
        yield _mount(descriptor) if binds else nobody


def _is_held(descriptor: int) -> bool:
    """Whether another holds the lock. If not, we now do, where that can be done."""
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False


def _mount(descriptor: int) -> str:
    """This kernel's own instance of the file system."""
    try:
        kernel = Path("/proc/sys/kernel/random/boot_id").read_text()
    except OSError:
        kernel = socket.gethostname()
    return hashlib.sha256(f"{kernel} {os.fstat(descriptor).st_dev}".encode()).hexdigest()[:16]


@contextmanager
def _renewed(lease: Location) -> Iterator[None]:
    stopped = threading.Event()

    def sign() -> None:
        with lease.create() as file:  # not every file system dates an empty write
            file.write(f"process {os.getpid()} on {socket.gethostname()}\n".encode())

    def renew() -> None:
        while not stopped.wait(RENEWAL_SECONDS if lease.is_local else LEASE_SECONDS / 4):
            with suppress(OSError):
                sign()

    renewal = threading.Thread(target=renew, daemon=True)
    renewal.start()
    try:
        sign()
        yield
    finally:
        stopped.set()
        renewal.join()
        with suppress(OSError):
            lease.delete()


def _leases(staging: Location) -> dict[str, float]:
    """When each was renewed, by the store's clock."""
    return {e.base_name: (e.mtime_ns or 0) / 1e9 for e in staging.entries() if e.base_name.endswith(_SUFFIX)}


def _rivals(staging: Location, own: str, reach: str) -> dict[str, float]:
    """The leases of other runs that may be alive."""
    leases = _leases(staging)
    now = leases.pop(own, 0)
    return {name: at for name, at in leases.items() if now - at < LEASE_SECONDS and f".{reach}." not in name}


def _is_renewed(staging: Location, leases: dict[str, float]) -> bool:
    """An object store is not watched: renewals there are rare, and runs leave no drafts for each other to disturb."""
    if not (leases and staging.is_local):
        return False
    for _ in range(12):
        time.sleep(RENEWAL_SECONDS / 4)
        if any(at != leases.get(name, at) for name, at in _leases(staging).items()):
            return True
    return False


def _tidy(staging: Location, own: str, reach: str, found: dict[str, float]) -> None:
    """Remove our drafts and what killed runs left, unless a run has shown life beside us."""
    with suppress(OSError):
        if _rivals(staging, own, reach).items() <= found.items():
            for entry in staging.entries():
                if entry.base_name != own:
                    (staging / entry.base_name).delete()


def _remove_if_empty(folder: Location) -> None:
    with suppress(OSError):
        if folder.is_local:
            Path(folder.path).rmdir()
        elif not folder.entries():
            folder.filesystem.delete_dir(folder.path)  # on an object store, the marker that Arrow leaves
