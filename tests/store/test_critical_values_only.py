"""Counted critical values whose distributions were dropped, and entries that no method serves."""

import shlex
from fractions import Fraction
from itertools import product

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import tablegen as tg
from helpers import fresh, rows_in
from tablegen.nulls.totals import counted
from tablegen.nulls.totals.counted import STATISTICS
from tablegen.nulls.totals.families import Totals
from tablegen.store import writing

SIZES = {"p": 4, "k": 2, "n": 60}
FILE = "critical_values/S.parquet"


@pytest.fixture
def folder(tmp_path):
    tg.generate("S", out=tmp_path, critical_values_only=True, **SIZES)
    return tmp_path


def test_they_are_served_as_counts_and_kept_until_a_distribution_is_asked_for(folder):
    assert list(rows_in(folder)) == [FILE]
    found = tg.critical_value("S", tables=folder, method="exact", compute=False, **SIZES)
    assert found == fresh("S", **SIZES).critical_value(0.05)
    assert isinstance(found.level, Fraction)
    assert tg.verify(folder).ok
    assert tg.generate("S", out=folder, critical_values_only=True, **SIZES).kept == 1
    tg.generate("S", out=folder, **SIZES)
    tg.generate("S", out=folder / "plain", **SIZES)
    assert rows_in(folder)[FILE] == rows_in(folder / "plain")[FILE]


@pytest.mark.parametrize("moves_level", [False, True])
def test_verify_holds_them_against_the_series(folder, monkeypatch, moves_level):
    """The next value is wrong with the old level, and with its own true level too."""
    monkeypatch.setattr("tablegen.store.verification._SMALL_WORK", 0)
    table, counts = pq.read_table(folder / FILE), fresh("S", **SIZES)
    rows = table.to_pylist()
    value = counts.support[counts.support.index(rows[1]["value"]) + 1]
    rows[1] |= {"value": float(value), "value_exact": str(value)}
    if moves_level:
        level = counts.pvalue(value, exact=True)
        rows[1] |= {"level": float(level), "level_exact": str(level)}
    assert tg.verify(folder).ok
    changed = pa.Table.from_pylist(rows, table.schema.remove_metadata())
    writing.write_table(changed, "critical_values", folder / FILE)
    [fault] = tg.verify(folder).faults
    assert fault.problem == "at alpha = 0.05 it is outside the error of series"


def test_a_count_that_fails_its_moments_is_not_kept(tmp_path, monkeypatch):
    def shifted(*arguments, usual=counted._distributions):
        for request, found in usual(*arguments):
            found.counts = (found.counts[0] + 1, found.counts[1] - 1, *found.counts[2:])
            yield request, found

    monkeypatch.setattr(counted, "_distributions", shifted)
    with pytest.raises(tg.TablegenError, match="not kept: the mean differs"):
        tg.generate("S", p=3, n=9, out=tmp_path, critical_values_only=True)
    assert not rows_in(tmp_path)


@pytest.mark.parametrize(
    "flags",
    [
        "--p 12 --n 30 --method series",
        "--p 12 --n 30 --method auto",
        "--p 3 --n 2 --method monte-carlo",
        "--p 4 --k 2 --n 55,60 --alpha 0.03 --critical-values-only",
    ],
)
def test_the_command_suggested_next_shows_what_was_stored(cli, flags):
    ran = cli("generate S", flags)
    [suggested] = [line for line in ran.out.splitlines() if "tablegen show" in line]
    assert (ran.status, cli(*shlex.split(suggested)[1:], "--no-compute").status) == (0, 0)


@pytest.mark.filterwarnings("always:left out")
@pytest.mark.parametrize(
    ("flags", "written", "named"),
    [
        ("S triples --p 3 --n 40 --method series", 1, "does not serve triples"),
        ("S --p 3 --n 40,1000000000 --method series", 1, "n=1000000000"),
    ],
)
def test_an_entry_that_no_method_serves_is_named_and_the_rest_is_done(cli, flags, written, named):
    ran = cli("generate", flags)
    assert (ran.status, named in ran.err) == (2, True)
    assert tg.verify("tablegen-out")[1::2] == (written, [])


def test_they_replace_even_an_estimate_that_has_no_error(tmp_path):
    """Two judges of three objects reach no small alpha, which needs no draws to know."""
    sizes = {"p": 3, "n": 2, "out": tmp_path}
    tg.generate("S", method="monte-carlo", **sizes)
    assert ("monte-carlo", 0) in {(row["method"], row["error"]) for row in rows_in(tmp_path)[FILE]}
    assert tg.verify(tmp_path).ok
    tg.generate("S", critical_values_only=True, **sizes)
    assert {row["method"] for row in rows_in(tmp_path)[FILE]} == {"exact"}


@pytest.mark.parametrize("statistic", STATISTICS)
def test_the_shipped_counts_reach_their_documented_sizes_and_need_no_counting(
    statistic, monkeypatch
):
    monkeypatch.setattr(Totals, "model", None)
    for p, last in zip(range(4, 12), (100, 100, 40, 22, 13, 8, 5, 3), strict=True):
        for n, alpha in product(range(2, last + 1), (0.1, 0.001)):
            found = tg.critical_value(statistic, p=p, n=n, alpha=alpha)
            assert (found.method, found.error, found.neighbour) == ("exact", 0, None)


def test_a_count_corrects_the_value_that_the_series_left_in_doubt(cli):
    """The series gives 1461, and a count in one pass 1465."""
    assert "S >= 1465" in cli("lookup S --p 4 --n 55 --alpha 0.001").out
