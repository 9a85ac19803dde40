"""A first run counts with little compiling. The expected values are the fast kernels'."""

import os
import subprocess
import sys
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest

import tablegen as tg
from tablegen import stats
from tablegen.core.limits import BEYOND_REACH, QUIETLY
from tablegen.nulls import contingency
from tablegen.nulls.groups import deals
from tablegen.nulls.groups.mann_whitney import MannWhitneyModel
from tablegen.nulls.totals import sorted_totals
from tablegen.store import plan
from tablegen_kernels import labelled, stand_ins


@pytest.fixture
def first_run(monkeypatch, tmp_path):
    """Call it to make the machine new. It returns a list that grows with each labelled count."""
    count_states, counted = labelled.count_states, []

    def counting(*arguments):
        counted.append(arguments)
        return count_states(*arguments)

    def begin():
        monkeypatch.setattr(stand_ins, "_ticks_lost", {})
        monkeypatch.setattr(stand_ins, "_long_runs", [])
        monkeypatch.setattr(stand_ins, "_ledger", lambda kernel: tmp_path / kernel.__name__)
        monkeypatch.setattr(labelled, "count_states", counting)
        return counted

    return begin


def files(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.parquet")}


@pytest.mark.parametrize(
    "grid",
    [
        "",
        "S r_max r_min range control control_two_sided --p 2..5 --k 1..5 --n 1..6",
        "S range --p 3 --scores 5,2,-1 --n 30",
        "kruskal --sizes 1..4x1..4x1..3",
        "kruskal --sizes 40,38",
        "H_bar --sizes 2..3x4x2..3",
    ],
)
def test_a_first_run_writes_the_same_files(cli, first_run, tmp_path, grid):
    assert cli("generate", grid, "--out dense").status == 0
    counted = first_run()
    assert cli("generate", grid, "--out labelled").status == 0
    assert counted
    assert files(tmp_path / "labelled") == files(tmp_path / "dense") != {}


@pytest.mark.parametrize("seed", range(4))
def test_a_first_run_reports_the_same_on_tied_data(first_run, seed):
    random = np.random.default_rng(seed)
    panel = random.integers(0, 4, (6, 4))
    groups = [random.integers(0, 7, size) for size in (3, 4, 3, 2)]

    def reports():
        found = [tg.groups_test(groups), tg.ordered_test(groups)]
        found.append(tg.rankings_test(panel, best="high"))
        return [(each.pvalue_exact, str(each)) for each in found]

    dense, counted = reports(), first_run()
    assert reports() == dense
    assert len(counted) >= 3


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(6))
def test_interpreted_kernels_give_the_same_bits(first_run, seed):
    random = np.random.default_rng(seed)
    x, y, z = random.integers(0, 3, (3, 24))
    rare = random.random(300) < 0.03

    def pvalues():
        return [
            stats.mannwhitneyu(x * 5 + y, z[:9] * 4).pvalue,
            *stats.mannwhitneyu([x, y], z, axis=1, alternative="less").pvalue,
            MannWhitneyModel(140, 160, [300 - rare.sum() - 4, rare.sum(), 4])
            .tail_in_doubles(11_000)
            .run(QUIETLY),
            *(
                tail(sizes, np.bincount(x).tolist(), least).run(QUIETLY)
                for sizes in ([10, 14], [7, 8, 9], [4, 4, 5, 5, 6])
                for tail, least in [
                    (contingency.tail_of_squares, Fraction(500)),
                    (contingency.tail_of_products, Fraction(700)),
                    (contingency.tail_of_pairs, 200),
                ]
            ),
        ]

    compiled = pvalues()
    first_run()
    assert pvalues() == compiled
    assert len(stand_ins._ticks_lost) == 3
    assert max(stand_ins._ticks_lost.values()) < 2000, "all were interpreted"


@pytest.mark.parametrize(
    "call",
    [
        "stats.mannwhitneyu([1, 2, 2, 3], [2, 4, 5, 5, 6])",
        "stats.kruskal([1, 2, 3] * 7, [1, 2, 2] * 8, [3, 1] * 9, [2, 3] * 5)",
    ],
)
def test_a_small_test_in_doubles_compiles_nothing(call, tmp_path):
    program = f"from tablegen import stats; assert {call}.method == 'exact'"
    new_machine = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    subprocess.run([sys.executable, "-c", program], env=new_machine, check=True)
    assert [path.suffix for path in tmp_path.rglob("*.*")] == [".lost"]


def test_a_large_grid_is_all_counted_by_the_dense_kernel(cli, first_run, monkeypatch):
    monkeypatch.setattr(plan, "_WORK_WORTH_THREADS", 1e7)
    counted = first_run()
    assert cli("generate S --p 3,6 --n 2..9").status == 0
    assert not counted


def test_a_large_count_is_dense_and_so_are_the_small_ones_after_it(first_run):
    counted = first_run()
    tg.generate("S", p=7, n=[5])
    tg.generate("S", p=3, n=[4])
    tg.generate("kruskal", sizes=[6, 7, 7, 7])
    tg.generate("kruskal", sizes=[2, 2, 2])
    assert not counted


def test_the_time_lost_adds_up_from_run_to_run(first_run):
    kernel, answers = test_the_time_lost_adds_up_from_run_to_run, []
    for _ in range(6):
        first_run()  # A new process knows only the ledger.
        answers.append(stand_ins.stands_in(kernel, 4e9, lambda: 1.1e9))
    assert answers == [True] * 3 + [False] * 3


def test_without_a_cache_it_adds_up_within_the_run(monkeypatch):
    class Uncached:
        stats = SimpleNamespace(cache_path=None)

    monkeypatch.setattr(stand_ins, "_long_runs", [])
    kernel = Uncached()
    answers = [stand_ins.stands_in(kernel, 4e9, lambda: 1.5e9) for _ in range(4)]
    assert answers == [True, True, False, False]


def test_nothing_stands_in_whose_entries_would_overflow():
    assert deals._hashing_cost([0, *[2**28] * 3], [(2, 2)]) == BEYOND_REACH
    assert sorted_totals._standing_in_cost([(2**31, 0)] * 2, {}) == BEYOND_REACH
