"""Files that release 1.0.0 misread or refused. The figures are those of the same data laid out
plainly; each hint is taken from the message and followed."""

from pathlib import Path

import pytest

from readers.hints import follow, totals_in

CASES = Path(__file__).parent / "cases"
FRUIT = 66, 0.0881819, ["Plum", "Fig", "Lime", "Pear"]
MODELS = 32, 0.0721451, ["forest", "boost", "knn"]


def check(ran, statistic, pvalue, order=None):
    assert (ran.json["statistic"], ran.json["pvalue"]) == pytest.approx((statistic, pvalue), 1e-5)
    assert order is None or list(totals_in(ran)) == order


@pytest.mark.parametrize(
    ("name", "command", "right"),
    [
        ("limesurvey.csv", "rankings", FRUIT),
        ("qualtrics.csv", "rankings", FRUIT),
        ("surveymonkey.csv", "rankings", FRUIT),
        ("microsoft_forms.csv", "rankings", FRUIT),
        ("google_forms.csv", "rankings", FRUIT),
        ("same_timestamp.csv", "rankings", FRUIT),
        ("hidden_sheet.xlsx", "rankings", FRUIT),
        ("mean_and_sd.csv", "rankings", MODELS),
        ("numeric_header.csv", "rankings --missing absent", (1, 1)),
        ("merged.xlsx", "ordered", (0.595126, 0.00449844)),
    ],
)
def test_read_unaided(cli, name, command, right):
    ran = cli("test", command, CASES / name, "--format json")
    check(ran, *right)
    assert ran.err == ""


@pytest.mark.parametrize(
    ("name", "command", "named", "right"),
    [
        ("descriptor_columns.csv", "rankings", "Size, Radius", MODELS),
        ("models_in_rows.csv", "rankings", "--layout transposed", MODELS),
        ("missing_code.csv", "rankings --missing last", "--na -99", (35, 0.0940474)),
        ("error_metric.csv", "rankings", "--best low", (18, 0.125, MODELS[2])),
        ("repeated_runs.csv", "rankings", "--average", (3.5, 2 / 3)),
        ("repeated_measures.csv", "ordered", "test trend", (84, 1 / 46656)),
    ],
)
def test_read_by_following_the_hint(cli, name, command, named, right):
    check(follow(cli, command, CASES / name, named), *right)


def test_two_rankings_by_one_judge_count_separately(cli):
    ran = cli("test rankings", CASES / "duplicate_rankings.csv", "--format json")
    check(ran, 42, 0.0789145)
    assert "each row counts as a separate judge" in ran.err


def test_chinese_is_not_read_as_korean(cli):
    ran = cli("test rankings", CASES / "gbk.csv", "--format json")
    assert list(totals_in(ran)) == ["绿茶", "红茶", "乌龙茶", "普洱"]
    assert "--encoding" in ran.err


@pytest.mark.parametrize(
    ("name", "command", "cause"),
    [
        ("unclosed_quote.csv", "rankings", "row 4 opens a quote"),
        ("uncalculated.xlsx", "ordered", "recalculate it and save it"),
    ],
)
def test_refused(cli, name, command, cause):
    ran = cli("test", command, CASES / name)
    assert ran.status == 2
    assert cause in ran.err
