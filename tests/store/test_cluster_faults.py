"""What is wrong with a cluster is named. Every scheduler and worker here is the test's own."""

import json
import subprocess
import sys
from contextlib import contextmanager

import pytest

import tablegen as tg
from processes import FIRST_FILE, start, wait_for
from tablegen.store import connection

LOOPBACK = "--host 127.0.0.1 --no-dashboard --dashboard-address 127.0.0.1:0"
WITHOUT_TABLEGEN = "sys.modules['tablegen'] = None"
OLD_TABLEGEN = "import tablegen; tablegen.__version__ = '0.9'"
SWEEP = "generate S --p 3 --n 2 --scheduler"


@contextmanager
def dask(role, arguments, prelude="pass"):
    code = f"import sys; {prelude}; from distributed.cli.dask_{role} import main; main()"
    command = [sys.executable, "-c", code, *arguments, *LOOPBACK.split()]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def scheduler(folder, prelude="pass"):
    file = folder / "scheduler.json"
    with dask("scheduler", ["--port", "0", "--scheduler-file", file], prelude) as process:
        wait_for(process, lambda: file.exists() and file.read_text().endswith("}"))
        yield process, json.loads(file.read_text())["address"]


def worker(address, folder, prelude="pass"):
    arguments = [address, "--no-nanny", "--nthreads", "1", "--local-directory", folder]
    return dask("worker", arguments, prelude)


@pytest.mark.parametrize(
    ("prelude", "has"), [(WITHOUT_TABLEGEN, "no tablegen"), (OLD_TABLEGEN, "tablegen 0.9")]
)
@pytest.mark.filterwarnings("ignore:the Dask scheduler has no workers")
def test_a_worker_with_another_tablegen_or_none_is_named(tmp_path, cli, prelude, has):
    with scheduler(tmp_path) as (_, address), worker(address, tmp_path, prelude):
        ran = cli(SWEEP, address)
    assert ran.status == 2
    assert ran.err.startswith("tablegen: the worker at tcp://127.0.0.1:")
    assert f"has {has}; install tablegen {tg.__version__}" in ran.err
    assert "resumes" in ran.err
    assert not (tmp_path / "tablegen-out").exists()


def test_a_scheduler_without_tablegen_is_named(tmp_path, cli):
    with scheduler(tmp_path, WITHOUT_TABLEGEN) as (_, address):
        ran = cli(SWEEP, address)
    assert (ran.status, ran.err.count("\n")) == (2, 1)
    assert "the Dask scheduler has no tablegen" in ran.err


@pytest.mark.filterwarnings("always:the Dask scheduler has no workers")
def test_the_wait_for_a_worker_is_announced(tmp_path, cli, monkeypatch):
    monkeypatch.setattr(connection, "_WORKER_WAIT_SECONDS", 0.1)
    with scheduler(tmp_path) as (_, address):
        ran = cli(SWEEP, address)
    waiting, failed = ran.err.splitlines()
    assert ran.status == 2
    assert "no workers; waiting" in waiting
    assert f"dask worker {address}" in failed
    assert "resumes" in failed


def test_a_lost_scheduler_is_named_and_what_was_finished_is_kept(tmp_path):
    out = tmp_path / "out"
    with scheduler(tmp_path) as (process, address), worker(address, tmp_path):
        sweep = start(f"S --p 6 --n 2..30 --scheduler {address}", out)
        wait_for(sweep, (out / FIRST_FILE).exists)
        process.kill()
        _, err = sweep.communicate()
    told = [line for line in err.splitlines() if line and "Generating" not in line]
    *before, message = told
    assert all("no workers; waiting" in line for line in before), err
    assert sweep.returncode == 2
    assert message.startswith(f"tablegen: lost the Dask scheduler at {address}")
    assert "resumes" in message
    assert tg.generate("S", p=6, n=2, out=out).kept == 1
