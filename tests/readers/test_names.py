"""Names that may be one name, encodings, and dates as labels."""

import pytest

import tablegen as tg
from helpers import totals
from tablegen.readers import natural_order

FILES = {
    "pairs": "first,second,value\nPlum,Fig,1\nFig,Lime,2\nPlum,Lime,-1\n{},Fig,3\n",
    "triples": "first,second,third\nPlum,Fig,Lime\nFig,Plum,Lime\n{},Lime,Fig\n",
    "rankings": "1st,2nd\nPlum,Fig\nFig,Plum\n{},Fig\n",
}


@pytest.mark.parametrize("kind", FILES)
@pytest.mark.parametrize("twin", ["\uff30lum", "Plum\x7f", "Plun", "Pulm", "Plumm"])
def test_near_twins(saved, kind, twin):
    options = {"missing": "last"} if kind == "rankings" else {}
    with pytest.warns(UserWarning, match="'Plum' and .* count as two names"):
        getattr(tg, f"{kind}_test")(saved(FILES[kind].format(twin)), method="asymptotic", **options)


@pytest.mark.filterwarnings("error::UserWarning")
def test_names_in_a_series_are_no_twins(saved):
    file = saved("1st,2nd\nWine A,Wine B\nWine B,Wine A\nWine C,Wine A\n")
    assert totals(file, missing="last") == {"Wine A": 4, "Wine B": 3, "Wine C": 2}


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", "Café,Thé"),
        ("cp1250", "Čaj,Káva"),
        ("cp1251", "Чай,Кофе"),
        ("cp932", "緑茶,紅茶"),
    ],
)
def test_a_guessed_encoding_is_a_warning(saved, recwarn, encoding, names):
    file = saved(f"{names}\n1,2\n1,2\n".encode(encoding))
    with pytest.warns(UserWarning, match="--encoding"):
        totals(file)
    assert list(totals(file, encoding=encoding)) == names.split(",")
    assert not [each for each in recwarn if "--encoding" in str(each.message)]


@pytest.mark.parametrize(
    ("labels", "order", "doubt"),
    [
        ("2024-03-15|2023-12-01|2024-01-20", [1, 2, 0], None),
        ("3/15/2024|12/1/2023|1/20/2024", [1, 2, 0], None),
        ("15.03.2024|01.12.2023|20.01.2024", [1, 2, 0], None),
        ("March 2024|Dec 2023|January 2024", [1, 2, 0], None),
        ("Q2 2024|Q4 2023|Q1 2024", [1, 2, 0], None),
        ("Jan|Feb|Sept", [0, 1, 2], None),
        ("March|January|February", [1, 2, 0], "no year"),
        ("5 Nov|1 Dec|20 Jan", [0, 1, 2], "no year"),
        ("01.03.2024|02.01.2024", [0, 1], "the day or the month first"),
        ("Maya|Mark|Julia", [0, 1, 2], None),
    ],
)
def test_dates_go_by_date(labels, order, doubt):
    found, _, doubts = natural_order(labels.split("|"))
    assert found == order
    assert [doubt in each for each in doubts] == [True] * bool(doubt)


def test_a_twin_is_named_where_it_leaves_a_gap(saved):
    with pytest.raises(tg.InputError, match=r"has no value.*'Plum' and 'Plum\.' count as two"):
        totals(saved("judge,item,rank\n1,Plum,1\n1,Fig,2\n2,Plum.,2\n2,Fig,1\n"))


def test_a_spreadsheet_error_is_no_silent_name(saved):
    with pytest.warns(UserWarning, match="#REF! is taken as a name"):
        tg.pairs_test(saved(FILES["pairs"].format("#REF!")))


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_warnings_of_codes_come_in_one_order(saved):
    codes = ["-77", "-88", "-9", "-99", "-999"]
    text = "first,second,third\n" + "".join(f"A,B,{code}\n" for code in codes)
    reading = tg.triples_test(saved(text), method="asymptotic").reading
    assert [told.split()[1] for told in reading if "is taken as a name" in told] == codes
