"""Other ways to keep rankings give what the plain table gives, and doubts get a warning."""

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
    ("kind", "content", "options", "doubt"),
    [
        ("rankings", "a,b,c,age\n1,2,3,40\n1,3,2,25\n2,1,3,61\n", {}, "column age is taken as an"),
        ("rankings", "x,i,j,k\na,1,1,3\nb,2,2,2\nc,3,3,1\n", {}, "--layout transposed"),
        ("rankings", "voter,1st,2nd\n1,4,2\n2,5,4\n", {}, "--layout choices"),
        ("rankings", PLAIN.replace("cy", "Total"), {}, "Total is taken as a judge"),
        ("ordered", "0,10,20\n5,7,9\n6,8,11\n4,7.5,10\n", {}, "give --header"),
        ("ordered", "10 mg,100 mg,5 mg\n2,5,1\n3,7,2\n", {}, "see --order"),
        ("pairs", "first,second,value\nx,y,1\nx.,y,2\n", {}, "'x' and 'x.' count as two"),
    ],
)
def test_a_doubtful_reading_gets_a_warning(saved, kind, content, options, doubt):
    with pytest.warns(UserWarning, match=doubt):
        result = getattr(tg, f"{kind}_test")(saved(content), **options)
    assert "\nWarning: " in str(result)


def test_a_column_that_may_hold_counts_is_named(saved):
    for test, content in [
        (tg.triples_test, "first,second,third,x\na,b,c,10\nb,a,c,3\n"),
        (tg.pairs_test, "first,second,value,x\na,b,1,10\nb,a,2,3\n"),
        (tg.rankings_test, "a,b,c,x\n1,2,3,4\n2,1,3,9\n3,1,2,1\n1,3,2,2\n2,3,1,5\n"),
        (tg.rankings_test, "1st,2nd,3rd,x\na,b,c,4\nb,a,c,9\nc,a,b,1\na,c,b,2\n"),
    ]:
        with pytest.warns(UserWarning, match="numbers in x are not used.*give --count x"):
            test(saved(content), method="asymptotic")


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("1st,2nd\na,b\nc,a\n", {}, "has no value for c.*--missing last"),
        ("1st,2nd\n1e999,1\n", {}, "row 2, column 1st.*too large"),
        ("a,b,count\n1,2,2.5\n", {}, "row 2, column count: a count must be"),
        ("judge,item,rank,x\n1,a,1,2\n1,b,2,2\n", {"count": "x"}, "--count needs a row"),
        ("a,b\ngood,bad\nfair,good\n", {}, "row 2, column b.*not a number"),
    ],
)
def test_what_cannot_be_read_is_named(saved, content, options, cause):
    with pytest.raises(tg.InputError, match=cause):
        totals(saved(content), **options)


def test_an_absurd_count_is_refused(saved):
    with pytest.raises(tg.TooLargeError, match="judges"):
        totals(saved(f"a,b,count\n1,2,{10**12}\n"))
