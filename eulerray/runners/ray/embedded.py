"""A private Ray that talks to nothing but loopback, and leaves nothing behind."""

import ipaddress
import logging
import os
import secrets
import site
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from importlib import import_module
from pathlib import Path
from unittest.mock import patch

import ray

from eulerray.base.errors import RunError
from eulerray.runners.ray.janitor import MARK, janitor

_LONGEST_TEMP_PATH = 36  # Ray's socket paths must fit in 107 bytes
_LOOPBACK_SWITCH = "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"  # at 0, Ray listens on loopback and looks up no route


@contextmanager
def embedded_ray(cpus: int) -> Iterator[None]:
    scratch = _scratch_folder()
    with janitor(scratch), ExitStack() as stack:
        stack.callback(_forget_token)
        stack.callback(ray.shutdown)
        with _setting(_environment(Path(scratch))), _switches_read_at_import():
            _forget_token()
            _start(cpus)
        address = ray.util.get_node_ip_address()  # type: ignore[no-untyped-call]
        if not ipaddress.ip_address(address).is_loopback:
            raise RunError(f"this Ray listens on {address}. Set {_LOOPBACK_SWITCH}=0 before Python starts.")
        yield


def _start(cpus: int) -> None:
    try:
        ray.init("local", num_cpus=cpus, include_dashboard=False, logging_level=logging.ERROR, log_to_driver=False)
    except Exception as error:  # on a busy machine Ray gives up with no narrower kind
        raise RunError(f"Ray did not start: {error}\nTry again. The local back end gives the same tours.") from None


def _scratch_folder() -> str:
    parent = os.environ.get("RAY_TMPDIR") or tempfile.gettempdir()
    fits = len(os.fsencode(parent)) + len("/er-12345678") <= _LONGEST_TEMP_PATH
    return tempfile.mkdtemp(prefix="er-", dir=parent if fits else "/tmp")


def _environment(scratch: Path) -> dict[str, str]:
    # Ray asks the clouds' metadata addresses where it runs, unless it finds this file in its home.
    (scratch / "ray_bootstrap_config.yaml").write_text("{}")
    return {
        MARK: str(scratch),
        "SPT_NOENV": "1",  # or a process that sets its title overwrites the mark
        "HOME": str(scratch),
        "PYTHONUSERBASE": site.getuserbase(),
        "RAY_TMPDIR": str(scratch),
        "RAY_AUTH_TOKEN": secrets.token_hex(32),  # for this cluster alone
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_USAGE_STATS_REPORT_URL": "disabled",
        "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
        _LOOPBACK_SWITCH: "0",
    }


@contextmanager
def _setting(variables: dict[str, str]) -> Iterator[None]:
    """All is put back, for clusters that come later. `patch.dict` would empty the environment under other threads."""
    before = dict(os.environ)
    os.environ.update(variables)
    try:
        yield
    finally:
        os.environ.update(before)
        for name in os.environ.keys() - before.keys():
            del os.environ[name]


def _switches_read_at_import() -> AbstractContextManager[object]:
    """Their names are private. Should they change, only the environment speaks, and we check what came of it."""
    try:
        constants = import_module("ray._private.ray_constants")
    except ImportError:
        return nullcontext()
    return patch.multiple(constants, create=True, ENABLE_RAY_CLUSTER=False, RAY_ENABLE_UV_RUN_RUNTIME_ENV=False)


def _forget_token() -> None:
    with suppress(ImportError, AttributeError):  # older versions have no tokens
        import_module("ray._raylet").AuthenticationTokenLoader.instance().reset_cache()
