"""A file as people save it gives what the clean numbers give."""

import io
import random

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest

import tablegen as tg
from helpers import totals

NAMES = ["Café", "Tea, green", "Milk"]
VALUES = [[1.5, 2.25, 0.5], [3.5, 1.75, 0.25], [2.5, 4.5, 3.25], [9.5, 8.5, 1.5], [2.75, 2.5, 2.25]]
TOTALS = {"Café": 12, "Tea, green": 12, "Milk": 6}  # of the ranks above, by hand


def wide(delimiter=",", ids=("ann", "bob", "cy", "di", "ed"), heading="who", mark="."):
    rows = [[heading, *(f'"{name}"' for name in NAMES)]]
    rows += [
        [str(i), *(str(x).replace(".", mark) for x in row)]
        for i, row in zip(ids, VALUES, strict=True)
    ]
    return "".join(delimiter.join(row) + "\n" for row in rows)


def long(header="judge,object,value"):
    rows = [
        f'{i},"{name}",{x}'
        for i, row in enumerate(VALUES)
        for name, x in zip(NAMES, row, strict=True)
    ]
    return "\n".join([header, *random.Random(0).sample(rows, len(rows))]) + "\n"


@pytest.mark.parametrize(
    "content",
    [
        wide(),
        wide("\t"),
        wide(";", mark=","),
        wide(", "),
        wide(" "),
        "sep=|\n" + wide("|"),
        *(wide().encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-32")),
        wide().replace("é", "e\u0301"),
        wide().replace("\n", "\r\n"),
        wide().replace("\n", "\r"),
        wide().replace("\n", ",,\n,,,,,\n\n"),
        "Tasting, March\n\n" + wide(),
        f"```csv\n{wide()}```\n",
        wide().replace("9.5", "\uff19\uff0e\uff15"),
        "Tasting;;;\n" + wide(";"),
        wide() + "Mean,3.95,3.9,1.55\nSource: our panel\n",
        wide().replace("who,", ""),
        wide(ids=range(5), heading=""),
        wide(ids=range(11, 16), heading="who"),
        wide(ids=(40, 7, 23, 19, 88), heading="Taster ID"),
        wide().replace("9.5", '"1,009.5"'),
        wide().replace(",0.5\n", ",\u22120.5\n"),
        long(),
        long("Panelist,Product,liking"),
        long().replace("Milk", " MILK ", 1),
        long("u,v,w"),
    ],
)
def test_saved_variants(saved, content):
    assert totals(saved(content)) == TOTALS


def test_workbooks_streams_and_frames(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("scores")
    for row in (
        ["Results"],
        [],
        [None, *NAMES],
        *([f"j{i}", *row] for i, row in enumerate(VALUES)),
    ):
        sheet.append(row)
    book.save(tmp_path / "data.xlsx")
    frame = pd.DataFrame(VALUES, columns=NAMES)
    melted = frame.reset_index(names="judge").melt("judge", var_name="object")
    for data in (
        tmp_path / "data.xlsx",
        io.StringIO(wide()),
        frame,
        frame.set_axis(pd.Index([5, 3, 9, 1, 2], name="who")),
        melted.sample(frac=1, random_state=0),
        melted.set_index(["judge", "object"]),
        pl.DataFrame(VALUES, schema=NAMES, orient="row"),
        frame.to_dict("list"),
        frame.to_dict("records"),
        [NAMES, *VALUES],
    ):
        assert totals(data) == TOTALS
    assert list(totals(np.array(VALUES)).values()) == [12, 12, 6]


@pytest.mark.parametrize("sequence", [list, np.array, pd.Index])
def test_the_objects_may_be_any_sequence(sequence):
    frame = pd.DataFrame(VALUES, columns=NAMES).assign(age=30)
    assert totals(frame, objects=sequence(NAMES)) == TOTALS


@pytest.mark.parametrize("spelling", ["", "NA", "n/a", "#N/A", "NaN", "null", "-", "."])
def test_spellings_of_missing(saved, spelling):
    file = saved(f"a,b,c\n1,2,{spelling}\n2,1,3\n")
    assert totals(file, missing="last") == {"a": 4, "b": 4, "c": 1}
    with pytest.raises(tg.InputError, match=r"(?s)row 2 has no value for c.*missing='last'"):
        totals(file)


def test_the_user_is_told_of_ids_and_footers_and_can_overrule(saved):
    file = saved("x,a,b\n1,9,8\n2,7,9\n3,9,6\n4,8,8\nMean,8.25,7.75\n")
    told = " ".join(tg.rankings_test(file, judge="x").reading)
    assert "From row 6 on are summary figures" in told
    assert "Column x has the ids" in told
    assert tg.rankings_test(file, judge=1, footer=0, as_is=True).details["judges"] == 5


def test_a_first_column_of_ranks_is_not_taken_for_an_id(saved):
    assert len(totals(saved("a,b,c,d\n1,2,3,4\n2,1,3,4\n3,1,2,4\n4,1,2,3\n"))) == 4


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (wide().replace("1.75", "l.75"), "row 3, column Tea, green: 'l.75' is not a number"),
        (wide().replace("1.75", "inf"), "row 3, column Tea, green"),
        (long() + "0,Milk,7\n", "judge 0 gives Milk two values, in rows .* and 17"),
        (long() + "9,Milk,7\n", "judge 9 .row 17. has no value for"),
        ('a,b\n"1,234",5\n"2,345",6\n', "row 2, column a.*two ways"),
        ("a,b\n1,2\n2,1,3\n", "row 3 has 3 cells"),
        ("change\n1,5\n7,25\n3,5\n", "commas may be decimal marks"),
        ("1,x,3\n1,2,3\n2,1,3\n", "row 1 may be a header"),
        ("345,678,912\n1,2,3\n2,1,3\n3,1,2\n", "row 1 may be a header"),
        ("", "no data"),
        ("a,b\n", "no rows"),
        (b"PK\x03\x04junk", "not a readable workbook"),
        (bytes(range(256)), "not utf-8 text"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_named(saved, content, cause):
    with pytest.raises(tg.InputError, match=cause):
        totals(saved(content))


NEW = "# NUMBER ALTERNATIVES: 3\n# NUMBER VOTERS: 3\n" + "".join(
    f"# ALTERNATIVE NAME {i}: {name}\n" for i, name in enumerate("abc", 1)
)
OLD = "3\n1,a\n2,b\n3,c\n3,3,2\n"


@pytest.mark.parametrize("content", [NEW + "2: 3, {1, 2}\n1: 2\n", OLD + "2,3,{1,2}\n1,2\n"])
@pytest.mark.parametrize("name", ["votes.toi", "votes.txt"])
def test_both_preflib_formats(saved, content, name):
    assert totals(saved(content, name), missing="last") == {"a": 3, "b": 4, "c": 6}


@pytest.mark.parametrize(
    ("ballots", "cause"),
    [
        ("3: 1,2\n", "line 6 leaves an object out"),
        ("3: 1,2,4\n", "line 6: object ids"),
        ("3: 1,{2,3\n", "line 6: expected a ballot"),
        ("2: 1,2,3\n", "says 3 voters"),
        ("# DATA TYPE: cat\n3: 1,{2,3}\n", "DATA TYPE is cat"),
        ("# DATA TYPE: soc\n3: 1,{2,3}\n", "line 7 has a tie"),
        ("3: 2,1,2,3\n", "line 6 has an object twice"),
    ],
)
def test_bad_preflib_lines_are_named(saved, ballots, cause):
    with pytest.raises(tg.InputError, match=cause):
        totals(saved(NEW + ballots, "votes.soc"))


def test_a_preflib_object_given_twice_keeps_its_first_place(saved):
    file = saved(NEW + "3: 2,1,2,3\n", "votes.soc")
    assert totals(file, as_is=True) == {"a": 6, "b": 9, "c": 3}


@pytest.mark.parametrize(
    "content",
    [f"# NUMBER ALTERNATIVES: 2\n{10**12}: 1,2\n", f"# NUMBER ALTERNATIVES: {10**12}\n1: 1\n"],
)
def test_absurd_preflib_counts_are_refused(saved, content):
    with pytest.raises(tg.TooLargeError, match="the limit is"):
        totals(saved(content, "votes.soc"))
