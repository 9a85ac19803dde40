"""Names that may be one name, encodings, and the order of labels."""

import pytest

import tablegen as tg
from helpers import totals
from readers.offers import follow, totals_in

FILES = {
    "pairs": "first,second,value\nPlum,Fig,1\nFig,Lime,2\nPlum,Lime,-1\n{},Fig,3\n",
    "triples": "first,second,third\nPlum,Fig,Lime\nFig,Plum,Lime\n{},Lime,Fig\n",
    "rankings": "1st,2nd\nPlum,Fig\nFig,Plum\n{},Fig\n",
}


@pytest.mark.parametrize("kind", FILES)
@pytest.mark.parametrize("twin", ["\uff30lum", "Plum\x7f", "Plun", "Pulm", "Plumm"])
def test_near_twins(saved, kind, twin):
    options = {"missing": "last"} if kind == "rankings" else {}
    with pytest.raises(tg.InputError, match=r"'Plum' and .* may be one name"):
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
def test_other_encodings_are_offered(cli, saved, encoding, names):
    file = saved(f"{names}\n1,2\n1,2\n".encode(encoding))
    ran = follow(cli, "rankings --method asymptotic", file, f"--encoding {encoding}")
    assert list(totals_in(ran)) == names.split(",")


def order_of(saved, labels):
    rows = (f"{label};{value}" for label in labels for value in (1.5, 2.5))
    found = tg.ordered_test(saved("\n".join(["dose;y", *rows])), method="asymptotic")
    return [row["group"] for row in found.tables["groups"]]


@pytest.mark.parametrize(
    "labels",
    [
        "2023-12-01|2024-01-20|2024-03-15",
        "2023-12|2024-01|2024-03",
        "5 mg|20 mg|100 mg",
        "1 day|2 days|10 days",
        "week-2|week-4|week-10",
        "day -7|day 0|day 7",
        "0.5|2|10",
    ],
)
def test_a_trend_follows_numbers_and_iso_dates(saved, labels):
    first, second, third = labels.split("|")
    assert order_of(saved, [third, first, second]) == [first, second, third]


@pytest.mark.parametrize(
    "labels", ["3/15/2024|12/1/2023", "Jan|Feb|Mar", "500 mg|1 g", "control|5 mg", "low|high"]
)
def test_no_other_order_is_guessed(saved, labels):
    with pytest.raises(tg.InputError, match="nothing gives the order"):
        order_of(saved, labels.split("|"))


def test_a_twin_is_named_where_it_leaves_a_gap(saved):
    with pytest.raises(tg.InputError, match=r"'Plum' and 'Plum\.' may be one.*has no value"):
        totals(saved("judge,item,rank\n1,Plum,1\n1,Fig,2\n2,Plum.,2\n2,Fig,1\n"))


def test_a_spreadsheet_error_is_no_silent_name(saved):
    with pytest.raises(tg.InputError, match="#REF! may be a name"):
        tg.pairs_test(saved(FILES["pairs"].format("#REF!")))
