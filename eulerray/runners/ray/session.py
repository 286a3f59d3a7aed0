"""Connecting to a Ray cluster, or starting a private one that talks to nothing but loopback."""

import logging
import os
import secrets
import signal
import site
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from unittest.mock import patch

import ray
from ray._private import ray_constants
from ray._raylet import AuthenticationTokenLoader  # type: ignore[attr-defined]

from eulerray.base.errors import RunError
from eulerray.base.storage import without_secrets
from eulerray.runners.ray.janitor import MARK, janitor

_LONGEST_TEMP_PATH = 36  # Ray's socket paths must fit in 107 bytes


@contextmanager
def ray_session(address: str | None, cpus: int) -> Iterator[bool]:
    """Yields whether the cluster is our own. A connection that the caller has made is used and left open."""
    if ray.is_initialized():
        yield False
        return
    address = address or os.environ.get("RAY_ADDRESS") or "local"
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            handler = signal.getsignal(signal.SIGTERM) or signal.SIG_DFL
            stack.callback(signal.signal, signal.SIGTERM, handler)
        if address == "local":
            scratch = _scratch_folder()
            stack.enter_context(janitor(scratch))
            stack.callback(_forget_token)
            stack.callback(ray.shutdown)
            _start_embedded(Path(scratch), cpus)
        else:
            stack.callback(ray.shutdown)
            _connect(address)
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGTERM, handler)  # `ray.init` installs its own
        yield address == "local"


def _connect(address: str) -> None:
    if address.startswith(("ray://", "http://", "https://")):
        raise RunError(
            f"{without_secrets(address)} is not the address of a Ray head (HOST:PORT, or auto). "
            "From outside the cluster, use `ray job submit`: see docs/clusters.md."
        )
    try:
        ray.init(address, logging_level=logging.ERROR, log_to_driver=False)
    except (ConnectionError, ValueError, ray.exceptions.RayError) as error:
        raise RunError(f"cannot connect to Ray at {address}: {error}") from None


def _forget_token() -> None:
    AuthenticationTokenLoader.instance().reset_cache()


def _scratch_folder() -> str:
    parent = os.environ.get("RAY_TMPDIR") or tempfile.gettempdir()
    fits = len(os.fsencode(parent)) + len("/er-12345678") <= _LONGEST_TEMP_PATH
    return tempfile.mkdtemp(prefix="er-", dir=parent if fits else "/tmp")


def _start_embedded(scratch: Path, cpus: int) -> None:
    # Ray asks the clouds' metadata addresses where it runs, unless it finds this file in its home.
    (scratch / "ray_bootstrap_config.yaml").write_text("{}")
    environment = {
        MARK: str(scratch),
        "SPT_NOENV": "1",  # or a process that sets its title overwrites the mark
        "HOME": str(scratch),
        "PYTHONUSERBASE": site.getuserbase(),
        "RAY_AUTH_TOKEN": secrets.token_hex(32),  # for this cluster alone
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_USAGE_STATS_REPORT_URL": "disabled",
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # listen on loopback, and look up no route
        "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
    }
    # Ray read the last two when it was imported. Everything is put back, for clusters that come later.
    with (
        patch.dict(os.environ, environment),
        patch.multiple(ray_constants, ENABLE_RAY_CLUSTER=False, RAY_ENABLE_UV_RUN_RUNTIME_ENV=False),
    ):
        _forget_token()
        ray.init(
            "local",
            num_cpus=cpus,
            include_dashboard=False,
            logging_level=logging.ERROR,
            log_to_driver=False,
            _temp_dir=str(scratch / "ray"),
        )
