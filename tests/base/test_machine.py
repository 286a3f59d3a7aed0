"""The limits of control groups, laid out as the kernel shows them."""

import os

import pytest

from eulerray.base import machine

GIB = 2**30
NO_LIMIT = 2**63 - 4096
V2 = "30 25 0:26 / {top} rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"
V1 = (
    "33 32 0:30 {root} {top}/cpuset rw - cgroup cgroup rw,cpuset\n"
    "34 32 0:31 {root} {top}/cpu,cpuacct rw shared:9 - cgroup cgroup rw,cpu,cpuacct\n"
    "35 32 0:32 {root} {top}/memory rw - cgroup cgroup rw,memory\n"
    "36 32 0:33 / {top}/unified rw - cgroup2 cgroup2 rw\n"
)


def in_v1(path):
    return f"4:memory:{path}\n3:cpu,cpuacct:{path}\n2:cpuset:/\n1:name=systemd:/\n0::/\n"


def v1_limits(path, quota, memory):
    return {
        f"cpu,cpuacct/{path}/cpu.cfs_quota_us": quota,
        f"cpu,cpuacct/{path}/cpu.cfs_period_us": 100_000,
        f"memory/{path}/memory.limit_in_bytes": memory,
    }


def v2_limits(path, quota, memory):
    return {f"{path}/cpu.max": f"{quota} 100000", f"{path}/memory.max": memory}


CASES = {
    "a container, v2": ("0::/\n", V2, "/", v2_limits(".", 250_000, GIB), (3, 1)),
    "a systemd unit in a stricter slice": (
        "0::/lab.slice/run.service\n",
        V2,
        "/",
        v2_limits("lab.slice", 200_000, 8 * GIB) | v2_limits("lab.slice/run.service", 600_000, 2 * GIB),
        (2, 2),
    ),
    "another unit's limits": (
        "0::/ours\n",
        V2,
        "/",
        v2_limits("ours", "max", "max") | v2_limits("theirs", 100_000, GIB),
        (64, 256),
    ),
    "a step of a Slurm job, v1": (
        in_v1("/slurm/job_7/step_0"),
        V1,
        "/",
        v1_limits("slurm/job_7", 400_000, 3 * GIB) | v1_limits("slurm/job_7/step_0", -1, NO_LIMIT),
        (4, 3),
    ),
    "a container, v1": (in_v1("/docker/ab"), V1, "/docker/ab", v1_limits(".", 50_000, GIB), (1, 1)),
    "a group inside that": (
        in_v1("/docker/ab/inner"),
        V1,
        "/docker/ab",
        v1_limits(".", 800_000, 4 * GIB) | v1_limits("inner", 500_000, NO_LIMIT),
        (5, 4),
    ),
}


@pytest.fixture(autouse=True)
def _large_machine(monkeypatch, tmp_path):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(os, "sysconf", {"SC_PAGE_SIZE": GIB, "SC_PHYS_PAGES": 256}.get)
    monkeypatch.setattr(machine, "_PROCESS", tmp_path)


@pytest.mark.parametrize(("groups", "mounts", "root", "files", "expected"), CASES.values(), ids=CASES)
def test_the_strictest_limit_above_us_holds(tmp_path, groups, mounts, root, files, expected):
    top = tmp_path / "control groups"
    (tmp_path / "cgroup").write_text(groups)
    (tmp_path / "mountinfo").write_text(mounts.format(root=root, top=str(top).replace(" ", r"\040")))
    for name, content in files.items():
        (top / name).parent.mkdir(parents=True, exist_ok=True)
        (top / name).write_text(f"{content}\n")
    assert (machine.usable_cpus(), machine.usable_memory() / GIB) == expected


def test_a_machine_with_no_proc_and_no_affinity_as_on_macos(monkeypatch):
    monkeypatch.delattr(os, "sched_getaffinity")
    monkeypatch.setattr(os, "cpu_count", lambda: 10)
    assert (machine.usable_cpus(), machine.usable_memory()) == (10, 256 * GIB)
