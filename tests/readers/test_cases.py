"""Files as tools and people write them. The figures are those of the same data laid out plainly."""

from pathlib import Path

import pytest

from readers.offers import follow, totals_in

CASES = Path(__file__).parent / "cases"
FRUIT, MODELS = (66, "Plum"), (32, "forest")


@pytest.mark.parametrize(
    ("name", "command", "flags", "right"),
    [
        ("limesurvey.csv", "rankings", None, FRUIT),
        ("limesurvey_codes.csv", "rankings", None, (570, "2")),
        ("qualtrics.csv", "rankings", None, FRUIT),
        ("option_named_text.csv", "rankings", None, (570, "Phone")),
        ("surveymonkey.csv", "rankings", None, FRUIT),
        ("microsoft_forms.csv", "rankings", None, FRUIT),
        ("google_forms.csv", "rankings", None, FRUIT),
        ("same_timestamp.csv", "rankings", None, FRUIT),
        ("space_separated.csv", "rankings", None, (275, "alder")),
        ("labelled_places.csv", "rankings", None, (370, "Q7_1")),
        ("hidden_sheet.xlsx", "rankings", None, FRUIT),
        ("mean_and_sd.csv", "rankings", None, MODELS),
        ("numeric_header.csv", "rankings --missing absent", None, (1, None)),
        ("complete_cases.csv", "rankings", "--missing drop", (229, None)),
        ("descriptor_columns.csv", "rankings", "--objects forest,boost,knn", MODELS),
        ("models_in_rows.csv", "rankings", "--layout transposed", MODELS),
        ("tasters_in_columns.csv", "rankings", "--layout transposed", (452.5, "Delta")),
        ("missing_code.csv", "rankings --missing last", "--na=-99", (35, None)),
        ("repeated_runs.csv", "rankings", "--average", (3.5, None)),
        ("duplicate_rankings.csv", "rankings", "--as-is", (42, None)),
        ("long_with_group.csv", "rankings", "--object time", (128, "start")),
        ("two_metrics.csv", "rankings", "--where Metric=accuracy", (158, "Cliff")),
        ("serving_order.csv", "rankings", "--value Sourness", (386, None)),
        ("many_attributes.xlsx", "rankings", "--value Gloss", (337, "Delta")),
        ("one_typo.csv", "rankings", "--best low", (544.5, "E")),
        ("ballot_repeats.csv", "rankings --missing last", "--na undervote", (None, "Delta")),
        ("gbk.csv", "rankings", "--encoding gb18030", (None, "绿茶")),
        ("repeated_measures.csv", "ordered", "test trend", (84, None)),
        ("numeric_group.csv", "ordered --jonckheere", None, (14, None)),
        ("dose_response.csv", "ordered", None, (0, None)),
    ],
)
def test_read_at_once_or_by_a_printed_command(cli, name, command, flags, right):
    command += " --method asymptotic"
    if flags is None:
        ran = cli("test", command, CASES / name, "--format json")
    else:
        ran = follow(cli, command, CASES / name, flags)
    statistic, first = right
    assert statistic is None or ran.json["statistic"] == pytest.approx(statistic, 1e-5)
    assert first is None or next(iter(totals_in(ran))) == first


def test_merged_labels_of_a_workbook(cli):
    ran = follow(cli, "ordered --normal", CASES / "merged.xlsx", "--order low,mid,high")
    assert ran.json["statistic"] == pytest.approx(0.595126, 1e-5)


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
