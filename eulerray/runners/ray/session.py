"""Connecting to a Ray cluster, or starting a private one."""

import logging
import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module

import ray

from eulerray.base.errors import RunError
from eulerray.base.storage import without_secrets
from eulerray.base.waiting import waiting_for
from eulerray.runners.ray.embedded import embedded_ray

_FROM_OUTSIDE = "Run on a node of the cluster, or from outside it use `ray job submit`: see docs/clusters.md."


@contextmanager
def ray_session(address: str | None, cpus: int, warm_up: Callable[[], None]) -> Iterator[bool]:
    """Yields whether the cluster is our own. If it is, `warm_up` runs while it starts.

    A connection that the caller has made is used and left open.
    """
    if _is_client():
        raise RunError(f"Ray Client (ray://) is connected, and eulerray does not run through it. {_FROM_OUTSIDE}")
    if ray.is_initialized():
        yield False
        return
    if not address or address == "auto":  # as Ray reads it
        address = os.environ.get("RAY_ADDRESS") or address or "local"
    with ExitStack() as stack:
        with _keeping_sigterm(), waiting_for("Ray to start" if address == "local" else "the Ray head to answer"):
            if address == "local":
                threading.Thread(target=_quietly, args=[warm_up]).start()
                stack.enter_context(embedded_ray(cpus))
            else:
                stack.callback(ray.shutdown)
                _connect(address)
        yield address == "local"


def _is_client() -> bool:
    with suppress(ImportError, AttributeError):
        return bool(import_module("ray.util.client").ray.is_connected())
    return False


def _quietly(warm_up: Callable[[], None]) -> None:
    with suppress(Exception):  # the workers will meet the same error, and report it
        warm_up()


@contextmanager
def _keeping_sigterm() -> Iterator[None]:
    """`ray.init` installs a handler of its own."""
    handler = signal.getsignal(signal.SIGTERM) or signal.SIG_DFL
    try:
        yield
    finally:
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGTERM, handler)


def _connect(address: str) -> None:
    if "://" in address:
        shown = without_secrets(address)
        raise RunError(f"{shown} is not the address of a Ray head (HOST:PORT, or auto). {_FROM_OUTSIDE}")
    try:
        ray.init(address, logging_level=logging.ERROR, log_to_driver=False)
    except (OSError, RuntimeError, ValueError, ray.exceptions.RayError) as error:
        cause = str(error).strip()
        if "Version mismatch" in cause:
            cause += (
                "\nInstall the cluster's versions of Ray and Python here, "
                "or use `ray job submit`, which runs the driver on the cluster."
            )
        raise RunError(f"cannot connect to Ray at {address}: {cause}") from None
