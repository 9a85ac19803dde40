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
        [["", "Order these", "", "", ""], ["judge", *FRUIT], *NAMED_RANKS],
        [["judge", "Order these", "", "", ""], ["", *FRUIT], *NAMED_RANKS],
        [["judge", *(f"Order these [{name}]" for name in FRUIT)], *NAMED_RANKS],
    ],
)
def test_a_question_above_or_before_the_names(saved, rows):
    assert totals(saved(as_csv(rows))) == FRUIT_TOTALS


@pytest.mark.parametrize(
    "content",
    [
        pd.DataFrame(SCORES, columns=[10, 20, 50]).to_csv(),
        pd.DataFrame(SCORES, list("uvwxyz"), [["f1"] * 3, [*MODELS]]).to_csv(),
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
    ],
)
def test_rows_that_are_marked_as_summaries_are_left_out(saved, rows):
    assert totals(saved(as_csv(rows))) == MODEL_TOTALS


def test_a_word_may_be_the_code_for_missing(saved):
    file = saved("a,b,c\n1,2,skipped\n2,1,3\n")
    assert totals(file, na="skipped", missing="last") == {"a": 4, "b": 4, "c": 1}
