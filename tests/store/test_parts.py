"""Sweeps and lookups in passes: what is saved, resumed, counted again and shared out."""

import logging
import os
import shutil
import signal
import subprocess
import sys

import numpy as np
import pytest

import tablegen as tg
from helpers import counts_of, fresh, rows_in
from processes import loopback_cluster
from tablegen.nulls.passes import Part
from tablegen.nulls.registry import counting_of, make_request
from tablegen.nulls.totals.sorted_totals import ModularTotals
from tablegen.store import lookup
from tablegen.store.parts import SavedParts
from tablegen.store.plan import plan_tasks, share_out

# Four moduli, of which this memory holds one at a time.
GRID = {"statistics": "range", "p": 5, "k": 4, "n": [1, 33, 34], "jobs": 1}
MEMORY = "40MB"
KILLED_IN_THE_THIRD_PASS = f"""
import os, sys, time, pathlib, tablegen
from tablegen.nulls.totals.sorted_totals import ModularTotals
count, passes = ModularTotals.count, []
def dying(*arguments):
    passes.append(1)
    if len(passes) == 3:
        os.kill(os.getpid(), 9)
    return count(*arguments)
ModularTotals.count = dying
tablegen.generate(out=sys.argv[1], memory={MEMORY!r}, **{GRID})
"""


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    out = tmp_path_factory.mktemp("whole")
    assert tg.generate(out=out, **GRID).plan[0]["passes"] == 1
    return rows_in(out)


@pytest.fixture(scope="module")
def killed(tmp_path_factory):
    out = tmp_path_factory.mktemp("killed")
    ran = subprocess.run([sys.executable, "-c", KILLED_IN_THE_THIRD_PASS, out], check=False)
    assert ran.returncode == -signal.SIGKILL
    return out


@pytest.fixture
def parts(killed, tmp_path):
    shutil.copytree(killed, tmp_path, dirs_exist_ok=True)
    return sorted((tmp_path / ".passes").glob("*.part"))


@pytest.fixture
def passes(monkeypatch):
    """The moduli of each pass that is run."""
    run, count = [], ModularTotals.count

    def watched(self, moduli, *rest):
        run.append(moduli)
        return count(self, moduli, *rest)

    monkeypatch.setattr(ModularTotals, "count", watched)
    return run


def passes_left(out):
    return tg.generate(out=out, memory=MEMORY, dry_run=True, **GRID).plan[0]["passes"]


def test_after_a_kill_the_same_command_goes_on(tmp_path, whole, parts, passes):
    assert (len(parts), passes_left(tmp_path), passes_left(tmp_path / "new")) == (2, 2, 4)
    tg.generate(out=tmp_path, memory=MEMORY, **GRID)
    assert len(passes) == 2
    assert rows_in(tmp_path) == whole
    assert not (tmp_path / ".passes").exists()


def flip_a_bit(parts, monkeypatch):
    content = bytearray(parts[0].read_bytes())
    content[len(content) // 2] ^= 1
    parts[0].write_bytes(content)


def cut_short(parts, monkeypatch):
    parts[0].write_bytes(b"")


def put_another_in_its_place(parts, monkeypatch):
    shutil.copy(parts[1], parts[0])


def saved_in(folder):
    job = [make_request("range", {"p": 5, "k": 4, "n": n}) for n in GRID["n"]]
    return SavedParts(counting_of(job, 1).modular(), folder)


def save_by_another_release(parts, monkeypatch):
    saved = saved_in(parts[0].parent)
    with monkeypatch.context() as patch:
        patch.setattr(tg, "__version__", "1.0.0")
        saved[Part(2**64, 0)] = saved[Part(2**64, 0)]


def save_a_wrong_count(parts, monkeypatch):
    saved = saved_in(parts[0].parent)
    saved[Part(2**64, 0)] = {name: row + 1 for name, row in saved[Part(2**64, 0)].items()}


@pytest.mark.parametrize(
    "harm",
    [flip_a_bit, cut_short, put_another_in_its_place, save_by_another_release, save_a_wrong_count],
)
def test_a_damaged_or_stale_part_is_not_taken(tmp_path, parts, monkeypatch, harm):
    harm(parts, monkeypatch)
    with pytest.warns(UserWarning, match="counted again: 1"):
        assert passes_left(tmp_path) == 3


def test_it_is_counted_again_though_the_memory_has_changed(tmp_path, whole, parts, passes):
    flip_a_bit(parts, None)
    with pytest.warns(UserWarning, match="counted again"):
        tg.generate(out=tmp_path, memory="70MB", **GRID)
    assert list(map(len, passes)) == [2, 1]
    assert rows_in(tmp_path) == whole


def test_a_dry_run_shows_the_passes_and_their_time(cli):
    [job] = cli("generate S --p 5 --n 100 --memory 8GB --dry-run --format json").json["plan"]
    assert (job["fits"], job["passes"]) == (True, 4)
    assert job["memory"] < 8e9
    assert (
        f"{job['core_seconds'] / 60:.0f} min"
        in cli("generate S --p 5 --n 100 --memory 8GB --dry-run").out
    )


@pytest.fixture
def little_memory(monkeypatch, tmp_path):
    monkeypatch.setenv("TABLEGEN_MEMORY", MEMORY)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    lookup._computed.cache_clear()


def test_a_lookup_counts_in_passes_only_for_the_method_exact(little_memory, tmp_path, passes):
    sizes = {"p": 5, "k": 4, "n": 32}
    assert tg.distribution("r_min", **sizes).method != "exact"
    assert tg.distribution("r_min", method="auto", **sizes).method != "exact"
    tg.show("r_min", alpha=0.03, **sizes)
    assert not passes
    found = tg.distribution("r_min", method="exact", **sizes)
    assert len(passes) == 4
    assert (counts_of(found), found.lower_tail) == (counts_of(fresh("r_min", **sizes)), True)
    assert not list(tmp_path.rglob("*.part"))


def test_a_test_on_tied_data_counts_once_for_all_its_statistics(little_memory, passes, monkeypatch):
    rng = np.random.default_rng(0)
    data = [rng.permutation([1, 2, 3, 4] if i % 9 else [1, 1, 3, 4]) for i in range(45)]
    monkeypatch.setenv("TABLEGEN_MEMORY", "30MB")
    found = tg.rankings_test(data, method="exact")
    moduli = [modulus for one in passes for modulus in one]
    assert len(moduli) == len(set(moduli)) >= len(passes) > 1
    monkeypatch.delenv("TABLEGEN_MEMORY")
    assert found.to_dict() == tg.rankings_test(data, method="exact").to_dict()


def test_small_workers_get_passes_that_they_can_hold():
    tasks, _ = plan_tasks([make_request("S", {"p": 5, "n": 100})], 1, 30e9, in_passes=True)
    [task] = share_out(tasks, [30e9, 5e9, 5e9, 5e9, 5e9, 5e9])
    assert (len(task.each_pass()), task.cost.memory < 5e9) == (6, True)
    assert share_out(tasks, [30e9, 1e9]) == tasks


def test_workers_share_a_count_and_one_dies_in_mid_pass(tmp_path, whole, caplog):
    def watch_passes(folder):
        def count(self, moduli, block, resources, count=ModularTotals.count):
            def progress(share):
                if share > 0.5 and not (folder / "killed").exists():
                    (folder / "killed").touch()
                    os.kill(os.getpid(), signal.SIGKILL)

            (folder / f"pass-{os.getpid()}").touch()
            return count(self, moduli, block, resources._replace(progress=progress))

        ModularTotals.count = count

    log = logging.getLogger("distributed.core")
    log.addHandler(caplog.handler)
    with loopback_cluster(tmp_path) as client:
        client.run(watch_passes, tmp_path)
        tg.generate(out=tmp_path / "out", memory=MEMORY, client=client, **GRID)
    log.removeHandler(caplog.handler)
    assert (tmp_path / "killed").exists()
    assert len(list(tmp_path.glob("pass-*"))) == 2
    assert rows_in(tmp_path / "out") == whole
    assert "queue_get" not in caplog.text
