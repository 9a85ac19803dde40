"""Headers, columns that are not objects, and the ways to write a benchmark's results."""

import pandas as pd
import pytest

from helpers import totals
from readers.panels import FRUIT, FRUIT_TOTALS, MODEL_TOTALS, MODELS, RANKS, SCORES, as_csv, rows_of

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
NAMED_RANKS = [[f"j{i}", *row] for i, row in enumerate(RANKS)]
NAMED_SCORES = [[f"d{i}", *row] for i, row in enumerate(SCORES)]


@pytest.mark.parametrize(
    "rows",
    [
        rows_of(["code", "arm", *FRUIT], lambda i, row: [501 + i * i, i % 2, *row], RANKS),
        rows_of(["age", *FRUIT, "secs"], lambda i, row: [20 + i * i, *row, 99 + i], RANKS),
        rows_of(
            ["judge", *FRUIT[:2], "cohort", *FRUIT[2:]],
            lambda i, row: [i, *row[:2], i % 2 + 1, *row[2:]],
            RANKS,
        ),
        [["", "Order these", "", "", ""], ["judge", *FRUIT], *NAMED_RANKS],
        [["judge", "Order these", "", "", ""], ["", *FRUIT], *NAMED_RANKS],
        [["judge", *(f"Order these [{name}]" for name in FRUIT)], *NAMED_RANKS],
    ],
)
def test_the_columns_that_form_rankings_are_the_objects(saved, rows):
    assert totals(saved(as_csv(rows))) == FRUIT_TOTALS


@pytest.mark.parametrize(
    "content",
    [
        pd.DataFrame(SCORES, columns=[10, 20, 50]).to_csv(),
        pd.DataFrame(SCORES, [11, 5, 30, 42, 8, 19], [10, 20, 50]).to_csv(),
        pd.DataFrame(SCORES, list("uvwxyz"), [["f1"] * 3, [*MODELS]]).to_csv(),
        as_csv(rows_of(["", 1, 2, 3], lambda i, row: [i + 1 if i else "", *row], SCORES)),
        as_csv(rows_of(["", 1, 2, 3], lambda i, row: [i + 1, *row], SCORES)),  # R's write.csv
        as_csv(rows_of([1, 2, 3], lambda i, row: [i + 1, *row], SCORES), " "),  # and write.table
    ],
)
def test_headers_as_r_and_pandas_write_them(saved, content):
    assert list(totals(saved(content)).values()) == [16, 12, 8]


@pytest.mark.parametrize(
    "cell",
    ["{} ± 0.2", "{}(0.1)", "{} +/- .3", r"$\mathbf{{{}}} \pm 0.2$", "{} (2.5)*", "{}±.3 •", "{}%"],
)
def test_a_result_with_its_spread(saved, cell):
    rows = rows_of(["data", *MODELS], lambda i, row: [f"d{i}", *map(cell.format, row)], SCORES)
    assert totals(saved(as_csv(rows))) == MODEL_TOTALS
    assert totals(saved(as_csv(rows, ";").replace(".", ","))) == MODEL_TOTALS


@pytest.mark.parametrize(
    "rows",
    [
        [["data", *MODELS], *NAMED_SCORES, ["W/T/L", "4/0/2", "2/0/4", "0/0/6"]],
        [["data", *MODELS], *NAMED_SCORES, ["Average accuracy", 78.7, 78.1, 75.4]],
        [["data", *MODELS, "best"], *([*row, max(row[1:])] for row in NAMED_SCORES)],
        [["data", *MODELS, "a_sd", "b_sd", "c_sd"], *([*row, 1, 2, 3] for row in NAMED_SCORES)],
        [
            ["dataset", "model", "mean", "std"],
            *(
                [r[0], *pair, r[1] / 99]
                for r in NAMED_SCORES
                for pair in zip(MODELS, r[1:], strict=True)
            ),
        ],
    ],
)
def test_summaries_and_spreads_are_left_out(saved, rows):
    assert totals(saved(as_csv(rows))) == MODEL_TOTALS


@pytest.mark.parametrize(
    ("rows", "options", "doubt"),
    [
        ([["data", *MODELS], *NAMED_SCORES, ["Overall", 1, 2, 3]], {}, "Overall is taken as a"),
        ([["data", *MODELS], *NAMED_SCORES], {"average": True}, "nothing is averaged"),
        (
            [["model", *"uvwxyz", "Rank"], *zip(MODELS, *SCORES, [1, 2, 3], strict=True)],
            {"layout": "transposed"},
            "Rank is taken as a judge",
        ),
        (
            [
                ["data", *MODELS],
                *([label, *row[1:]] for row in NAMED_SCORES for label in (row[0], "")),
            ],
            {},
            "row 3, column data is empty",
        ),
    ],
)
def test_rows_that_may_be_no_judges_are_named(saved, rows, options, doubt):
    with pytest.warns(UserWarning, match=doubt):
        totals(saved(as_csv(rows)), **options)


def test_a_word_may_be_the_code_for_missing(saved):
    file = saved("a,b,c\n1,2,skipped\n2,1,3\n")
    assert totals(file, na="skipped", missing="last") == {"a": 4, "b": 4, "c": 1}
