"""Reports that rest on the series or on a bound. The expected values are counted."""

import json
import re
from functools import partial

import numpy as np
import pytest

import tablegen as tg

by_range = partial(tg.rankings_test, posthoc="range")


def panel(n, shifts):
    return np.random.default_rng(0).normal(shifts, size=(n, len(shifts)))


def text(result):
    return " ".join(str(result).split())


@pytest.mark.filterwarnings("ignore:Warning")
@pytest.mark.parametrize(
    ("alternative", "k"), [("two-sided", None), ("greater", 2), ("less", 2), ("less", None)]
)
def test_every_p_is_within_its_error_or_above_the_count(alternative, k):
    options = {"control": 2, "alternative": alternative, "k": k, "best": "high"}
    found, counted = (
        tg.rankings_test(panel(30, [3, 1, 0.7, -1]), method=method, posthoc="range", **options)
        for method in ("series", "exact")
    )
    rows, exact = (
        [vars(r), *r.tables["extremes"], *r.tables["pairs"], *r.tables["control"]]
        for r in (found, counted)
    )
    assert {row["method"] for row in rows} == {"series", "bound"}
    for row, true in zip(rows, exact, strict=True):
        assert row.get("significant") == true.get("significant")
        if row["method"] == "bound":
            assert true["pvalue"] <= row["pvalue"] * (1 + 1e-12)
        else:
            assert abs(row["pvalue"] - true["pvalue"]) <= row["error"]
    for name in ("critical_difference", "critical_difference_control"):
        assert found.details[name] == counted.details[name]


def test_bounds_are_the_smallest_known_and_print_as_limits():
    result = tg.rankings_test([[1, 2, 3, 4]] * 400, control=1, posthoc="range")
    assert result.method == "bound"
    assert result.pvalue < 1e-100
    # One object is first every time; one of 12 ordered pairs is first and last every time.
    assert result.tables["extremes"][0]["pvalue"] == pytest.approx(4.0**-399, abs=0)
    assert "p < " in repr(result)
    for table in ("extremes", "pairs", "control", "matrix"):
        assert "<" in result.render(table=table)
    assert all(
        t.get_text().startswith(("p <", "control", "Filled")) for t in result.plot().axes[0].texts
    )
    widest = by_range([[1, 2, 3, 4]] * 100, method="series").tables["pairs"][2]
    assert widest["pvalue"] == pytest.approx(12.0**-99, abs=0)


def test_the_json_has_the_method_and_the_error_and_the_text_only_sure_digits():
    result = by_range(panel(40, [0] * 9))
    report = json.loads(result.render("json"))
    assert (report["method"], report["pvalue_exact"], report["draws"]) == ("series", None, None)
    assert all(0 < row["error"] < 1e-4 for row in (report, *report["tables"]["pairs"]))
    printed = repr(result).split("p = ")[1].split()[0]
    assert 10.0 ** -len(printed.split(".")[1]) >= result.error
    assert "(series, within" in repr(result)
    assert tg.rankings_test(panel(40, [0] * 9), draws=99).method == "monte-carlo"


def test_a_level_that_the_series_cannot_settle_is_named():
    data = panel(30, [1, 0.5, 0, 0])
    usual = by_range(data, method="series")
    assert "in doubt" not in text(usual)
    near = by_range(data, method="series", alpha=float(usual.tables["pairs"][1]["pvalue"]))
    assert "its verdict is in doubt" in text(near)
    far, counted = (by_range(data, method=m, alpha=1e-15) for m in ("series", "exact"))
    assert f"is at most {far.details['critical_difference']:g} (bound)" in text(far)
    assert far.details["critical_difference"] >= counted.details["critical_difference"]
    beyond = by_range(data, method="series", alpha=1e-30)
    assert "No difference can reach" not in text(beyond)  # 30 agreeing judges reach 12^-29.


def test_a_printed_p_and_its_error_cover_the_truth():
    """Of 10,000,000 shuffles of these ratings, 0.0150 reached their S (within 0.0002)."""
    ratings = [
        [2, 2, 2, 1, 4, 4, 3, 4, 4, 3, 5, 4, 4, 3],
        [2, 2, 3, 2, 3, 2, 4, 3, 4, 4, 3, 5, 5, 3],
        [1, 1, 3, 3, 4, 4, 3, 3, 3, 4, 3, 3, 4, 5],
    ]
    printed = text(tg.rankings_test(ratings, method="series", best="high"))
    p, error = re.search(r"p = (\S+) \(series, within (\S+)\)", printed).groups()
    assert abs(float(p) - 0.0150) + 0.0002 <= float(error) < 0.005


@pytest.mark.parametrize("method", ["series", "monte-carlo", "auto"])
@pytest.mark.parametrize("alike", [3, 4, 5, 6, 12])
def test_a_total_is_significant_just_when_it_reaches_the_critical_one(method, alike):
    choices = np.eye(10)[[0] * alike + [1 + i % 9 for i in range(12 - alike)]]
    row = tg.rankings_test(choices, best="high", method=method).tables["extremes"][0]
    assert row["significant"] == (row["total"] >= row["critical"]) == (alike >= 5)
