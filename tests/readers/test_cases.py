"""Files that earlier releases misread or refused. The figures are those of the same data laid out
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
        ("merged.xlsx", "ordered --normal", (0.595126, 0.00449844)),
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


@pytest.mark.parametrize(
    ("name", "command", "statistic", "pvalue", "first", "warning"),
    [
        ("long_with_group.csv", "rankings", 128, 0.000512319, "start", None),
        ("labelled_places.csv", "rankings", 370, 8.24233e-5, "Q7_1", None),
        ("option_named_text.csv", "rankings", 570, 7.04144e-9, "Phone", None),
        ("space_separated.csv", "rankings", 275, 3.08019e-5, "alder", None),
        ("complete_cases.csv", "rankings --missing drop", 229, 0.000425542, None, None),
        ("two_metrics.csv", "rankings --where Metric=accuracy", 158, 2.38615e-5, "Cliff", None),
        ("ratings_warning.csv", "rankings --method asymptotic", None, None, "Q8", None),
        ("limesurvey_codes.csv", "rankings", 570, None, "2", "give --layout wide"),
        ("numeric_status.csv", "rankings", 570, None, None, "3 answers marked as a preview"),
        ("one_typo.csv", "rankings --method asymptotic --best low", 544.5, None, "E", None),
        ("skipped_place.csv", "rankings --missing last --best low", None, None, "Delta", None),
        (
            "ballot_repeats.csv",
            "rankings --na undervote --missing last",
            None,
            None,
            "Delta",
            "row 5 has Brook twice",
        ),
        ("numeric_group.csv", "ordered --jonckheere", 14, 0.95469, None, "give --group g"),
        ("dose_response.csv", "ordered --normal", 0, 1, None, "the values fall"),
    ],
)
def test_read_rightly(cli, name, command, statistic, pvalue, first, warning):
    ran = cli("test", command, CASES / name, "--format json")
    assert statistic is None or ran.json["statistic"] == pytest.approx(statistic)
    assert pvalue is None or ran.json["pvalue"] == pytest.approx(pvalue, 1e-5)
    assert first is None or next(iter(totals_in(ran))) == first
    assert warning in ran.err if warning else not ran.err


@pytest.mark.parametrize(
    ("name", "named", "statistic", "first"),
    [
        ("serving_order.csv", "Sourness, Crispness, Aroma are not used", 386, None),
        ("tasters_in_columns.csv", "--layout transposed", 452.5, "Delta"),
        ("many_attributes.xlsx", "--value Gloss", 337, "Delta"),
        ("second_descriptor.csv", "#Samples, Noise Perc", 446, "Brook"),
        ("two_metrics.csv", "--where", 158, "Cliff"),
    ],
)
def test_the_hint_leads_to_the_right_result(cli, name, named, statistic, first):
    ran = follow(cli, "rankings --method asymptotic", CASES / name, named)
    assert ran.json["statistic"] == statistic
    assert first in (None, next(iter(totals_in(ran))))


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
        ("second_question.csv", "rankings", "; --question 2 for Q2"),
        ("ballot_repeats.csv", "rankings", "give --na undervote"),
        ("unclosed_quote.csv", "rankings", "row 4 opens a quote"),
        ("uncalculated.xlsx", "ordered", "recalculate it and save it"),
    ],
)
def test_refused(cli, name, command, cause):
    ran = cli("test", command, CASES / name)
    assert ran.status == 2
    assert cause in ran.err
