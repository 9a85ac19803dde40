"""Critical values that were not counted, in users' folders."""

import shutil
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import tablegen as tg
from helpers import rows_in
from tablegen.store import writing

SIZES = {"p": 4, "scores": [4, 2, 1], "n": 20}
FILE = "critical_values/S.parquet"


def version(path):
    return pq.read_metadata(path).metadata[b"tablegen.format_version"]


@pytest.fixture
def folder(tmp_path):
    tg.generate("S", method="series", out=tmp_path, **SIZES)
    return tmp_path


def test_an_estimate_is_stored_with_its_method_and_error(folder):
    assert list(rows_in(folder)) == [FILE]
    stored = tg.critical_value("S", tables=folder, compute=False, **SIZES)
    assert stored.to_dict() == tg.critical_value("S", method="series", **SIZES).to_dict()
    assert (stored.method, stored.error > 0, version(folder / FILE)) == ("series", True, b"2")
    assert tg.generate("S", method="series", out=folder, **SIZES).computed == 0


def test_it_is_served_unless_a_count_is_asked_for(folder):
    assert tg.critical_value("S", tables=folder, **SIZES).method == "series"
    assert tg.critical_value("S", tables=folder, method="exact", **SIZES).method == "exact"
    with pytest.raises(tg.NotStoredError):
        tg.critical_value("S", tables=folder, method="exact", compute=False, **SIZES)


def test_a_later_count_replaces_it_at_every_alpha(folder):
    tg.generate("S", out=folder, alpha=0.2, **SIZES)
    rows = rows_in(folder)[FILE]
    assert (len(rows), {row["method"] for row in rows}) == (7, {"exact"})
    assert tg.generate("S", method="series", out=folder, **SIZES).computed == 0


def test_a_folder_of_the_first_release_widens_and_keeps_its_rows(tmp_path):
    shutil.copytree(Path(__file__).with_name("format_version_1"), tmp_path, dirs_exist_ok=True)
    before = rows_in(tmp_path)[FILE]
    tg.generate("S", p=4, k=2, n=9, out=tmp_path)
    assert version(tmp_path / FILE) == b"2"
    tg.generate("S", p=30, n=40, method="auto", out=tmp_path)
    after = [{name: row[name] for name in before[0]} for row in rows_in(tmp_path)[FILE]]
    assert ([row for row in before if row not in after], len(after)) == ([], len(before) + 12)
    assert tg.verify(tmp_path).faults == []


def test_tables_of_format_version_2_open():
    """Never regenerate this folder: it stands for tables that users have stored."""
    stored = Path(__file__).with_name("format_version_2")
    for statistic, method in [("S", "series"), ("range", "monte-carlo")]:
        found = tg.critical_value(statistic, tables=stored, compute=False, **SIZES)
        counts = tg.distribution(statistic, **SIZES)
        assert found.method == method
        assert abs(found.level - counts.pvalue(found.value)) <= found.error
    assert tg.verify(stored).faults == []


def test_verify_recomputes_an_estimate(folder):
    assert tg.verify(folder).faults == []
    table = pq.read_table(folder / FILE)
    rows = table.to_pylist()
    rows[1]["level"] -= 0.01
    changed = pa.Table.from_pylist(rows, table.schema.remove_metadata())
    writing.write_table(changed, "critical_values", folder / FILE)
    [fault] = tg.verify(folder).faults
    assert "fresh computation" in fault.problem


def test_verify_finds_counts_that_keep_three_moments(tmp_path):
    """A fourth difference of five evenly spaced counts changes no lower moment."""
    tg.generate("S", p=4, n=40, out=tmp_path)
    [path] = (tmp_path / "distributions").rglob("*.parquet")
    table = pq.read_table(path)
    rows = table.to_pylist()
    places = {row["value"]: i for i, row in enumerate(rows)}
    for value, change in zip(range(2, 12, 2), (1, -4, 6, -4, 1), strict=True):
        rows[places[value]]["count"] = str(int(rows[places[value]]["count"]) + change)
    changed = pa.Table.from_pylist(rows, table.schema.remove_metadata())
    writing.write_table(changed, "distributions", path)
    assert any("moment 4" in fault.problem for fault in tg.verify(tmp_path).faults)
