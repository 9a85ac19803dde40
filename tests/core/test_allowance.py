"""Limits from made-up control groups, laid out as the kernel's documentation has them."""

import resource
import subprocess

import pytest

from helpers import COMMAND
from tablegen.core import allowance
from tablegen.core.limits import memory_budget, thread_count


@pytest.fixture
def budget(tmp_path, monkeypatch):
    monkeypatch.setattr(allowance, "_OWN_GROUPS", tmp_path / "cgroup")
    monkeypatch.setattr(allowance, "_TREE", tmp_path)
    monkeypatch.delenv("TABLEGEN_MEMORY", raising=False)

    def within(own, files):
        for name, content in (files | {"cgroup": own}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{content}\n")
        allowance.total_memory.cache_clear()
        return memory_budget()

    yield within
    allowance.total_memory.cache_clear()


def test_a_slurm_step_is_bound_by_its_job_and_not_by_another(budget):
    files = {
        "slurm/job_7/step_0/memory.max": "max",
        "slurm/job_7/memory.max": 400_000_000,
        "slurm/memory.max": 800_000_000,
        "slurm/job_8/memory.max": 100_000_000,
    }
    assert budget("0::/slurm/job_7/step_0", files) == 3e8
    assert (memory_budget("2GB"), thread_count(8)) == (2e9, 8)


def test_a_systemd_service_with_a_soft_limit(budget):
    assert budget("0::/a.service", {"a.service/memory.high": 200_000_000}) == 1.5e8


@pytest.mark.parametrize("folder", ["docker/1/", ""])
def test_the_first_version_on_a_host_and_in_a_container(budget, folder):
    own = "4:memory:/docker/1\n3:cpu,cpuacct:/docker/1\n0::/"
    assert budget(own, {f"memory/{folder}memory.limit_in_bytes": 400_000_000}) == 3e8


def test_groups_without_limits_change_nothing(budget):
    unbound = memory_budget()
    assert budget("0::/a", {"a/memory.max": "max"}) == unbound


def under_ulimit(size, arguments, folder):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (size, size))

    command = [*COMMAND, *arguments.split()]
    options = {"cwd": folder, "capture_output": True, "text": True, "timeout": 300}
    return subprocess.run(command, preexec_fn=limit, **options)


def test_under_ulimit_what_fits_is_counted_and_the_rest_is_refused_beforehand(tmp_path):
    assert under_ulimit(15 * 10**8, "generate S --p 4 --n 9 --jobs 2", tmp_path).returncode == 0
    refused = under_ulimit(15 * 10**8, "generate S --p 6 --n 36", tmp_path)
    assert refused.returncode == 2
    assert "MB is allowed" in refused.stderr


def test_a_ulimit_too_low_for_the_compiler_is_named(tmp_path):
    ran = under_ulimit(4 * 10**8, "generate S --p 4 --n 9", tmp_path)
    assert ran.returncode == 2
    assert ran.stderr.endswith("tablegen: out of memory; ulimit allows 400 MB\n")


def test_threads_leave_most_of_the_address_space_to_the_counts(monkeypatch):
    monkeypatch.setattr("loky.cpu_count", lambda: 64)
    monkeypatch.setattr(allowance, "free_address_space", lambda: 3.2e9)
    assert thread_count() == 10
