import math
import pickle
import re
import shutil
from fractions import Fraction
from xml.etree import ElementTree

import pytest
from scipy import stats

import tablegen as tg
from helpers import latex_overruns
from tablegen.nulls.registry import FAMILIES
from tablegen.report.books.decimals import aligned

GRID = {"p": range(3, 9), "n": range(2, 11), "alpha": [0.05, 0.01], "across": "p"}


def test_the_textbook_grid(cli):
    """Friedman's 5% points, as in Neave's tables and in most textbooks."""
    command = "show friedman --p 3..5 --n 3,4 --alpha 0.05 --across p --scale chi-square"
    lines = [line.split() for line in cli(command, "--no-levels").out.splitlines()]
    assert lines[2:4] == [["3", "6.000", "7.400", "8.533"], ["4", "6.500", "7.800", "8.800"]]
    last = cli(command, "--format json").json[-1]
    assert (last["value"], last["value_exact"], last["unscaled"]) == (8.8, "44/5", 88)


def test_splitting_keeps_each_cell_under_its_own_heading():
    table = tg.show("S", **GRID)
    assert max(map(len, table.render().splitlines())) <= 96
    read, parts = {}, table.render("markdown").split("(continued)")
    for part in parts:
        head, _, *rows = (line.split("|")[1:-1] for line in re.findall(r"^\|.*", part, re.M))
        for n, *cells in rows:
            for heading, cell in zip(head[1:], cells, strict=True):
                p, alpha = re.findall(r"[\d.]+", heading)
                value = cell.split()[0]
                read[int(p), int(n), float(alpha)] = None if value == "-" else float(value)
    assert len(parts) > 1
    assert read == {(row["p"], row["n"], row["alpha"]): row["value"] for row in table}


def test_points_line_up():
    rows = tg.show("S", p=4, k=2, n=range(3, 20), alpha=0.05).render().splitlines()[2:19]
    assert len({(row.index("."), row.rindex(".")) for row in rows}) == 1
    assert set(aligned([Fraction(-1, 8), 2], 2).values()) == {"-0.13", "2.00"}
    assert set(aligned([1.00001, 1.00002], None, distinct=True).values()) == {"1.00001", "1.00002"}


def test_tails_stand_side_by_side(cli):
    lines = cli("show S --p 3 --k 1 --n 3,6 --tail --digits 3").out.splitlines()
    assert re.findall(r"n = \d", lines[1]) == ["n = 3", "n = 6"]
    assert lines[5].split() == ["6", "0.111", "6", "0.383"]  # Stephens, Table I


def test_a_caption_claims_full_rankings_only_of_full_rankings():
    assert "all objects" in tg.show("S", p=[3, 4], n=3).title
    assert "n = 1 judge," in tg.show("S", p=3, n=1, tail=True).title
    title = tg.show("r_max", p=[3, 4], k=3, n=3, scale="mean").title
    assert ("all objects" in title, "mean score" in title, "k = 3" in title) == (False, True, True)


def test_a_cell_that_cannot_be_had_does_not_stop_the_rest(cli):
    command = "show S --p 3,1000 --n 4 --alpha 0.05 --method exact"
    status, out, err = cli(command)
    assert (status, "26 (0.0417)" in out, out.count("n/a"), err.count("\n")) == (0, True, 2, 1)
    assert [row["method"] for row in cli(command, "--format json").json] == ["exact", "unavailable"]
    assert "n/a" in cli("show S --p 3 --n 4,400 --tail --no-compute").out
    assert cli("show S --p 1000 --n 4 --method exact").status == 2


def test_a_value_on_each_scale_gives_one_pvalue(cli):
    ranks = [[1, 2, 3], [1, 2, 3], [1, 3, 2], [2, 1, 3], [1, 2, 3], [3, 1, 2], [1, 2, 3]]
    chi_square = stats.friedmanchisquare(*zip(*ranks, strict=True)).statistic
    asked = "lookup S --p 3 --n 7 --format json --value"
    found = cli(asked, "42").json
    assert (found["chi_square"], found["W"]) == pytest.approx((chi_square, chi_square / 14))
    assert "chi-square = 6 and W = 0.428571" in cli("lookup S --p 3 --n 7 --value 42").out
    for typed in ("6 --scale chi-square", "0.429 --scale W", "3/7 --scale W"):
        assert cli(asked, typed).json["pvalue_exact"] == found["pvalue_exact"]
    assert "the nearest has 0.428571" in cli(asked, "0.44 --scale W").err
    for statistic in ("r_max", "r_max_bound"):
        asked = f"lookup {statistic} --p 5 --n 3 --format json --value"
        assert cli(asked, "4.667 --scale mean").json["pvalue"] == cli(asked, "14").json["pvalue"]


def test_help_defines_every_statistic(cli):
    told = cli("lookup --help").out
    assert [name for name in FAMILIES if not re.search(rf"^  {name}\b.* \w+ \w+", told, re.M)] == []


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("show T_k --k 3 --scale W", "only one scale"),
        ("lookup r_max --p 3 --n 3 --scale W", "total, mean"),
        ("lookup S --p 3 --n 3 --scale mean", "S, chi-square, W"),
        ("show H_bar --k 3 --across p", "no p to go across"),
        ("show S --p 3 --n 3 --tail --across alpha", "no alpha to go across"),
        ("show S --p 3 --n 3 --tail --no-levels", "no levels"),
        ("show S --p 3 --n 3 --digits 0", "at least 1"),
        ("show S --p 3 --n 3 --digits 99", "at most 15"),
        ("show S --p 3 --n 3 --errata", "published table"),
        ("show chacko-1 --p 3", "does not take p"),
        ("show chacko-2 --scale W", "does not take scale"),
        ("show stephens-5", "must be one of"),
        ("book --out data.csv", "must end in .html"),
        ("book --out nowhere/tables.html", "no folder"),
        ("book --tables nowhere", "not a folder of tables"),
    ],
)
def test_an_unsuited_flag_gets_one_line_and_status_2(cli, command, cause):
    status, out, err = cli(command)
    assert (status, out, err.count("\n"), cause in err) == (2, "", 1, True), err


def test_tables_and_results_show_themselves(root):
    table, result = tg.show("S", p=4, k=2, n=8), tg.rankings_test(root / "examples/tasting.csv")
    assert "56 (0.0451)" in repr(pickle.loads(pickle.dumps(table)))
    assert table.to_frame().query("alpha == 0.05").value.item() == 56
    assert result.to_frame().statistic.item() == 526
    assert result.to_frame("objects").equals(result.tables["objects"].to_frame())
    assert "Fraction" not in repr(result.tables)
    for thing, text in ((result, "Birch"), (result.tables["pairs"], "Birch"), (table, "56")):
        page = ElementTree.fromstring(f"<div>{thing._repr_html_()}</div>")
        assert text in [cell.text for cell in page.iter("td")]
    assert "60 of 340 rows" in repr(tg.compare("stephens-2")["approximations"])


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_every_kind_compiles_and_fits_the_page(tmp_path):
    names = [r"\input{x}", "[a]", "*b", "$50%_#&~^"]
    things = [
        *map(tg.show, ("stephens-1", "stephens-3", "stephens-4", "chacko-1", "chacko-2")),
        tg.show("control_two_sided", scale="mean", **GRID),
        tg.show("S", p=3, n=range(1, 100), scale="W"),
        tg.show("S", p=3, n=range(5, 30), tail=True, scale="chi-square"),
        tg.show("r_min", p=5, n=20, tail=True),
        tg.show("chi_bar", k=[3, 4]),
        tg.rankings_test({name: [i + 1] * 3 for i, name in enumerate(names)}),
    ]
    body = "".join(thing.render("latex") for thing in things)
    assert latex_overruns(body, tmp_path) == []


def test_estimates_are_in_italics_and_a_page_has_only_its_own_footnotes():
    table = tg.show("S", p=6, n=range(1, 71), alpha=0.05, compute=False, levels=False)
    first, second = table.render("latex").split("(continued)")
    assert (first.count(r"\mathit"), second.count(r"\mathit")) == (0, 30)  # counted to n = 40
    assert ("A dash" in first, "In italics" in first) == (True, False)
    assert ("A dash" in second, "In italics" in second) == (False, True)
    assert "textsuperscript{s" not in second
    assert table.render("html").count("font-style:italic") == 30
    assert len(re.findall(r"\| \*\d", table.render("markdown"))) == 30


def test_an_infinite_n_adds_the_large_sample_row(cli):
    """Expected: SciPy's chi-square and studentized range."""
    command = "--p 3..5 --n 4,inf --alpha 0.05 --across p --no-levels"
    for asked, point in (
        ("S --scale chi-square", lambda p: stats.chi2.isf(0.05, p - 1)),
        ("range", lambda p: stats.studentized_range.isf(0.05, p, math.inf)),
    ):
        out = cli("show", asked, command).out
        assert out.splitlines()[3].split() == ["inf", *(f"{point(p):.3f}" for p in (3, 4, 5))]
        assert ("not a critical value" in out) == (asked == "range")
    [row] = tg.show("S", p=3, n=math.inf, alpha=0.05)
    assert (row["parameters"], row["n"], row["method"]) == ("p=3 k=3 n=inf", None, "chi-square")
    assert cli("show S --p 3 --n inf --tail").status == 2


def test_a_title_and_a_label_name_what_the_table_holds():
    assert "Page's L for" in tg.show("page", p=4, n=3).title
    grid = tg.show("S", p=[3, 4], n=3, alpha=0.05, across="p", scale="W").render("latex")
    assert r"\label{tab:S-W-alpha-0.05}" in grid


def test_a_statistic_of_n_alone_is_shown_for_every_stored_n():
    shown = tg.show("spearman", alpha=0.05)
    assert shown == tg.show("spearman", alpha=0.05, n=range(shown[0]["n"], 29))
    assert len(shown) > 20
