"""What this machine allows us: in a container, a Slurm job or a systemd unit too."""

import math
import os
import re
import resource
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path, PurePosixPath

from eulerray.base.errors import TooLargeError
from eulerray.base.text import size

_PROCESS = Path("/proc/self")
_ALWAYS_FITS = 2**26
_SHARE_OF_MEMORY = 0.9


def usable_cpus() -> int:
    limits = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1]
    for group in _cgroups(_PROCESS, "cpu"):
        match _numbers(group, "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"):
            case [quota, period] if quota > 0 and period > 0:
                limits.append(math.ceil(quota / period))
    return min(limits)


def usable_memory() -> int:
    limits = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    for group in _cgroups(_PROCESS, "memory"):
        limits += _numbers(group, "memory.max", "memory.limit_in_bytes")
    if (address_space := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
        limits.append(address_space)
    return min(limits)


@contextmanager
def room_for(needed: int, what: str, advice: str) -> Iterator[None]:
    """Refuse at once what takes more bytes than there are: the system would grant them, and kill us later."""
    if needed > _ALWAYS_FITS and needed > _SHARE_OF_MEMORY * (memory := usable_memory()):
        raise TooLargeError(
            f"{what} would take at least {size(min(needed, 10**18))}, and there is {size(memory)} of memory: {advice}"
        )
    try:
        yield
    except MemoryError:
        raise TooLargeError(f"there is not enough memory for {what}: {advice}") from None


def _numbers(group: Path, *names: str) -> list[int]:
    """From those of the files that this version of cgroups has. One that says "max" gives none."""
    numbers = []
    for name in names:
        with suppress(OSError, ValueError):
            numbers += [int(word) for word in (group / name).read_bytes().split()]
    return numbers


@cache
def _cgroups(process: Path, controller: str) -> list[Path]:
    """The folders of the process's control group and of all above it, since each one's limits bind us."""
    try:
        memberships, mounts = (os.fsdecode((process / name).read_bytes()) for name in ("cgroup", "mountinfo"))
    except OSError:
        return []
    groups = {}  # by the type of their file system
    for controllers, path in re.findall(r"^\d+:([^:]*):(.*)$", memberships, re.MULTILINE):
        if not controllers or controller in controllers.split(","):
            groups["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
    folders = []
    for root, point, kind, options in re.findall(
        r"^(?:\S+ ){3}(\S+) (\S+) .* - (\S+) \S+ (\S+)$", mounts, re.MULTILINE
    ):
        if kind in groups and (kind == "cgroup2" or controller in options.split(",")):
            # A container may see only the part of the tree that begins at `root`.
            top = _unescaped(root)
            below = groups[kind].relative_to(top) if groups[kind].is_relative_to(top) else PurePosixPath()
            folders += [Path(_unescaped(point), group) for group in (below, *below.parents)]
    return folders


def _unescaped(field: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), field)
