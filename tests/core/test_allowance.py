"""Limits from made-up control groups, laid out as the kernel's documentation has them."""

import os
import resource
import subprocess

import pytest

from helpers import COMMAND
from tablegen.core import allowance
from tablegen.core.limits import memory_budget, thread_count

VERSION_2 = "30 20 0:26 {root} {place} rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"
VERSION_1 = (
    "31 20 0:27 {root} {place}/memory rw - cgroup cgroup rw,memory\n"
    "32 20 0:28 {root} {place}/cpu rw - cgroup cgroup rw,cpu,cpuacct\n"
)


@pytest.fixture
def groups(tmp_path, monkeypatch):
    monkeypatch.setattr(allowance, "_OWN_PROCESS", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.delenv("TABLEGEN_MEMORY", raising=False)

    def make(mounts, own, files, root="/"):
        place = tmp_path / "the tree"
        escaped = str(place).replace(" ", r"\040")
        (tmp_path / "mountinfo").write_text(mounts.format(root=root, place=escaped))
        (tmp_path / "cgroup").write_text(own)
        for name, content in files.items():
            (place / name).parent.mkdir(parents=True, exist_ok=True)
            (place / name).write_text(f"{content}\n")
        return memory_budget(), thread_count()

    return make


def test_a_slurm_step_is_bound_by_its_job_and_not_by_another(groups):
    files = {
        "slurm/job_7/step_0/memory.max": "max",
        "slurm/job_7/step_0/cpu.max": "max 100000",
        "slurm/job_7/memory.max": 400_000_000,
        "slurm/job_7/cpu.max": "250000 100000",
        "slurm/memory.max": 800_000_000,
        "slurm/job_8/memory.max": 100_000_000,
    }
    assert groups(VERSION_2, "0::/slurm/job_7/step_0\n", files) == (3e8, 3)
    assert (memory_budget("2GB"), thread_count(8)) == (2e9, 8)


def test_a_systemd_service_with_a_soft_limit_and_a_tenth_of_a_core(groups):
    files = {"a.service/memory.high": 200_000_000, "a.service/cpu.max": "10000 100000"}
    assert groups(VERSION_2, "0::/a.service\n", files) == (1.5e8, 1)


@pytest.mark.parametrize(("root", "folder"), [("/", "docker/1/"), ("/docker/1", "")])
def test_the_first_version_on_a_host_and_in_a_container(groups, root, folder):
    files = {
        f"memory/{folder}memory.limit_in_bytes": 400_000_000,
        f"cpu/{folder}cpu.cfs_quota_us": 200_000,
        f"cpu/{folder}cpu.cfs_period_us": 50_000,
    }
    own = "4:memory:/docker/1\n3:cpu,cpuacct:/docker/1\n0::/\n"
    assert groups(VERSION_1, own, files, root) == (3e8, 4)


def test_groups_without_limits_change_nothing(groups):
    unbound = memory_budget(), 64
    files = {"cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 100_000}
    assert groups(VERSION_1, "3:cpu,cpuacct:/\n", files) == unbound


def under_ulimit(size, arguments, folder):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (size, size))

    command = [*COMMAND, *arguments.split()]
    return subprocess.run(command, preexec_fn=limit, cwd=folder, capture_output=True, text=True)


def test_under_ulimit_what_fits_is_counted_and_the_rest_is_refused_beforehand(tmp_path):
    assert under_ulimit(15 * 10**8, "generate S --p 4 --n 9 --jobs 2", tmp_path).returncode == 0
    refused = under_ulimit(15 * 10**8, "generate S --p 6 --n 36", tmp_path)
    assert refused.returncode == 2
    assert "MB is allowed" in refused.stderr


def test_a_ulimit_too_low_for_the_compiler_is_named(tmp_path):
    ran = under_ulimit(4 * 10**8, "generate S --p 4 --n 9", tmp_path)
    assert ran.returncode == 2
    assert ran.stderr.endswith("tablegen: out of memory; ulimit allows 400 MB\n")


def test_threads_leave_most_of_the_address_space_to_the_counts(groups, monkeypatch):
    monkeypatch.setattr(allowance, "free_address_space", lambda: 3.2e9)
    assert thread_count() == 10
