"""Files that are easily misread. The right ranks are SciPy's."""

import numpy as np
import pytest
from scipy.stats import rankdata

import tablegen as tg
from readers.hints import follow, offers, totals_in
from readers.panels import as_csv

RANKINGS = "rankings --method asymptotic"
MARKS = np.array(
    [
        [5.3, 4.7, 6.4, 5.4],
        [8.6, 7.5, 7.7, 6.1],
        [5.9, 4.2, 6.8, 7.0],
        [6.1, 6.6, 7.3, 4.9],
        [4.4, 5.8, 6.0, 5.1],
        [7.2, 6.3, 8.1, 6.9],
    ]
)
WINES = ["Margaux", "Pomerol", "Chinon", "Cahors", "Bandol", "Morgon"]
PLACES = [[1, 2, 3, 4], [2, 1, 3, 4], [1, 3, 2, 4], [1, 2, 4, 3], [2, 1, 4, 3], [1, 2, 3, 4]]
silent = pytest.mark.filterwarnings("error::UserWarning")


def table(header, *columns):
    return as_csv([header.split(","), *zip(*columns, strict=True)])


def totals_of(names, merit):
    return dict(zip(names, rankdata(merit, axis=1).sum(axis=0), strict=True))


def read(file, **options):
    rows = tg.rankings_test(file, method="asymptotic", **options).tables["objects"]
    return {row["object"]: row["total"] for row in rows}


def test_names_both_ways_under_an_unknown_heading(cli, saved):
    file = saved(table("Vin,Dupont,Martin,Leroy,Petit", WINES, *MARKS.T))
    assert totals_in(follow(cli, RANKINGS, file, "transposed")) == totals_of(WINES, MARKS.T)


@pytest.mark.parametrize("summary", [MARKS.mean(axis=1).round(2), MARKS.sum(axis=1).round(1)])
def test_a_summary_is_known_by_its_values(cli, saved, summary):
    file = saved(table("id,A,B,C,D,moy", range(6), *MARKS.T, summary))
    assert totals_in(follow(cli, RANKINGS, file, "column moy")) == totals_of("ABCD", MARKS)


@pytest.mark.parametrize("order", [("IR", "Dim"), ("Dim", "IR")])
def test_a_column_beside_a_descriptor_is_in_question(cli, saved, order):
    extras = {"IR": [6.2, 2.5, 17.1, 3.3, 7.7, 5.0], "Dim": [36, 149, 8, 60, 12, 90]}
    header = f"Dataset,{','.join(order)},A,B,C,D"
    file = saved(table(header, WINES, *map(extras.get, order), *MARKS.T))
    assert totals_in(follow(cli, RANKINGS, file, ", ".join(order))) == totals_of("ABCD", MARKS)


def test_a_doubtful_descriptor_may_be_kept_and_is_then_still_told(cli, root):
    file = root / "tests/readers/cases/second_descriptor.csv"
    _, keeping = offers(cli("test", RANKINGS, file).err.strip())
    ran = cli("test", RANKINGS, file, *keeping)
    assert "Noise Perc" in keeping[1]
    assert "give --objects Alder,Brook,Cliff,Delta" in ran.err


@pytest.mark.parametrize(
    ("header", "second", "third"),
    [
        ("baseline,week4,week8", [4, 3, 3, 6, 8, 6], [4, 6, 7, 9, 9, 9]),
        ("t0,t1,t2", [4, 7, 1, 6, 2, 5], [6, 2, 7, 3, 5, 4]),
    ],
)
def test_a_sorted_baseline_is_not_dropped_in_silence(cli, saved, header, second, third):
    columns = [range(1, 7), second, third]
    ran = follow(cli, RANKINGS, saved(table(header, *columns)), "--no-id")
    assert totals_in(ran) == totals_of(header.split(","), np.transpose(columns))


@silent
@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("Rest,Walk,Run", (10 * MARKS[:, :3] + 60).round().astype(int)),
        ("A,B,C", [[1, 1, 1], [1, 1, 1], [2, 2, 1], [2, 2, 1], [0, 1, 1], [1, 2, 0]]),
    ],
)
def test_clean_values_get_no_warning(saved, header, rows):
    file = saved(table(f"Subject,{header}", range(6), *np.transpose(rows)))
    assert read(file) == totals_of(header.split(","), rows)


@silent
@pytest.mark.parametrize(
    "labels",
    [["1位", "2位", "3位", "4位"], ["Most important (1)", "2", "3", "Least important (4)"]],
)
def test_labelled_places(saved, labels):
    file = saved(as_csv([list("ABCD"), *([labels[k - 1] for k in row] for row in PLACES)]))
    assert read(file) == totals_of("ABCD", -np.array(PLACES))


@silent
@pytest.mark.parametrize(("title", "between"), [("", " "), ("Order these\n", ";")])
def test_whole_ballots_need_no_header(saved, title, between):
    lines = (between.join(WINES[j] for j in np.argsort(row)) for row in PLACES)
    assert read(saved(title + "\n".join(lines))) == totals_of(WINES[:4], -np.array(PLACES))


@silent
def test_a_judge_who_is_dropped_casts_no_doubt_on_the_direction(saved):
    rows = [[i, *cell] for i, row in enumerate(PLACES) for cell in zip("ABCD", row, strict=True)]
    file = saved(as_csv([["judge", "item", "rank"], *rows[1:]]))
    assert read(file, missing="drop") == totals_of("ABCD", -np.array(PLACES[1:]))


@pytest.mark.parametrize(
    "content",
    [
        "Probe;Rangsumme\n317;42\n582;60\n904;28\n125;70\n",
        "Product,Rank sum,Mean rank\na,42,2.1\nb,60,3.0\nc,28,1.4\nd,70,3.5\n",
        ",a,b,c,d\nRank sum,42,60,28,70\nMean rank,2.1,3.0,1.4,3.5\n",
        "a,b,c,d,N\n42,60,28,70,20\n",
    ],
)
def test_rank_sums_beside_codes_means_or_n(cli, saved, content):
    found = follow(cli, RANKINGS, saved(content), "--layout sums").json
    assert (found["details"]["judges"], found["statistic"]) == (20, 8**2 + 10**2 + 22**2 + 20**2)


def test_unbalanced_codes_in_no_order_beside_ratings(cli, saved):
    codes, marks = [2, 1, 3, 1, 1, 2, 3, 1, 2, 2, 1, 3, 1], [4, 2, 5, 3, 1, 4, 5, 2, 3, 3, 2, 4, 3]
    file = saved(table("Klasse,Note", codes, marks))
    ran = follow(cli, "groups --method asymptotic", file, "--group Klasse")
    assert {row["group"]: row["n"] for row in ran.json["tables"]["groups"]} == dict(
        zip("123", [6, 4, 3], strict=True)
    )


@silent
def test_sorted_and_balanced_doses_establish_the_groups(saved):
    file = saved(table("conc,od", np.repeat([0.1, 1, 5, 100], 3), np.sort(MARKS[:3].ravel())[::-1]))
    result = tg.groups_test(file, method="asymptotic")
    assert [row["n"] for row in result.tables["groups"]] == [3] * 4


def test_levels_in_alphabetical_order(saved):
    file = saved(table("level,y", np.repeat(["high", "low", "medium"], 2), MARKS[:, 0]))
    with pytest.warns(UserWarning, match="not in the order from low to high"):
        tg.ordered_test(file)


@silent
def test_pairs_in_a_long_table_under_unknown_headings(saved):
    file = saved(table("Tier,Zeit,Wert", np.repeat(range(6), 2), [1, 2] * 6, MARKS[:, :2].ravel()))
    differences = (MARKS[:, 0] - MARKS[:, 1]).round(1)
    right = rankdata(abs(differences))[differences > 0].sum()
    assert tg.signed_rank_test(file, method="asymptotic").statistic == right


def test_ids_whose_occasions_are_missing_are_not_subtracted_in_silence(saved):
    columns = np.repeat(range(6), 2), ["voor", "na"] * 6, MARKS[:, :2].ravel()
    with pytest.warns(UserWarning, match="muis has each number twice"):
        tg.signed_rank_test(saved(table("muis,fase,gewicht", *columns)), method="asymptotic")
