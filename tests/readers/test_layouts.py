"""Other ways to keep rankings give what the plain table gives."""

import openpyxl
import pytest

import tablegen as tg
from helpers import totals

PLAIN = "who,a,b,c\nann,1,2,3\nbob,1,3,2\ncy,1,2,3\ndi,2,1,3\n"
TOTALS = {"a": 11, "b": 8, "c": 5}  # of 4 - rank, by hand


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (PLAIN, {}),
        (PLAIN.replace("di", "Max").replace("cy", "Min"), {}),
        (PLAIN + "Min,1,1,2\nMax,2,3,3\n", {}),
        (PLAIN + "Sum,5,8,11\nRank,1,2,3\n", {}),
        ("a,b,c,count\n1,2,3,2\n1,3,2,1\n3,2,1,0\n2,1,3,1\n", {}),
        ("x,a,b,c\n2,1,2,3\n1,1,3,2\n1,2,1,3\n", {"count": 1, "objects": [2, 3, 4]}),
        ("wine,ann,bob,cy,di\na,1,1,1,2\nb,2,3,2,1\nc,3,2,3,3\n", {"layout": "transposed"}),
        ("voter,First choice,2nd,Choice 3\n1,a,b,c\n2,a,c,b\n3,a,b,c\n4,b,a,c\n", {}),
        ("third,first,second,voters\nc,a,b,2\nb,a,c,1\nc,b,a,1\n", {}),
        ("a,b,c\na,c,b\na,b,c\nb,a,c\n", {"layout": "choices"}),
    ],
)
@pytest.mark.filterwarnings("error::UserWarning")
def test_every_layout_gives_the_plain_totals(saved, content, options):
    assert totals(saved(content), **options) == TOTALS


def test_every_way_to_leave_objects_unranked(saved):
    for content, options in [
        ("a,b,c,d\n1,2,,\n,1,,2\n,,1,\n", {}),
        ("a,b,c,d\n1,2,0,0\n0,1,0,2\n0,0,1,0\n", {"best": "low"}),
        ("1st,2nd\na,b\nb,d\nc,\n", {}),
    ]:
        assert totals(saved(content), missing="last", **options) == {"a": 2, "b": 3, "c": 1, "d": 1}


def test_a_sheet_of_notes_is_passed_over(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Collected in March"])
    sheet = book.create_sheet("data")
    for line in PLAIN.split():
        sheet.append(line.split(","))
    book.save(tmp_path / "data.xlsx")
    assert totals(tmp_path / "data.xlsx") == TOTALS


def test_a_whole_number_written_as_a_float_is_the_same_name(saved):
    result = tg.pairs_test(saved("first,second,value\n1.0,2,1\n2.0,3,2\n3.0,1,-4\n"))
    assert result.details["treatments"] == 3


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("1st,2nd\na,b\nc,a\n", {}, "has no value for c"),
        ("1st,2nd\n1e999,1\n", {}, "row 2, column 1st.*too large"),
        ("a,b,count\n1,2,2.5\n", {"count": 3}, "row 2, column count: a count must be"),
        (
            "judge,item,rank,x\nu,a,1,2\nu,b,2,2\nv,a,1,2\nv,b,2,2\n",
            {"count": "x"},
            "--count needs a row",
        ),
        ("a,b\ngood,bad\nfair,good\n", {}, "may name the objects"),
    ],
)
def test_what_cannot_be_read_is_named(saved, content, options, cause):
    with pytest.raises(tg.InputError, match=cause):
        totals(saved(content), **options)


def test_an_absurd_count_is_refused(saved):
    with pytest.raises(tg.TooLargeError, match="judges"):
        totals(saved(f"a,b,count\n1,2,{10**12}\n"))
