"""Expected values: the papers' own figures, wherever `compare` finds no misprint."""

import csv
import io
import math
from decimal import Decimal
from fractions import Fraction

import pytest
from scipy import stats

import tablegen as tg
from tablegen.published.cells import printed_rows

PRINTED = {
    "stephens-1": "stephens_1972_table_1",
    "stephens-2": "stephens_1972_table_2",
    "stephens-3": "stephens_1972_table_3",
    "stephens-4": "stephens_1972_table_4",
    "chacko-1": "chacko_1963_table_1",
    "chacko-2": "chacko_1963_table_2",
}


@pytest.mark.parametrize("name", PRINTED)
def test_stars_are_where_compare_finds_a_difference(name):
    table, differences = tg.show(name, errata=True), tg.compare(name)["differences"]
    body = [line for line in table.render().splitlines() if line.startswith("  ")]
    assert "".join(body).count("*") == len(differences)
    assert sum(row["differs"] for row in table) == len({row["cell"] for row in differences})
    assert len(table) == len(printed_rows(PRINTED[name]))
    assert "*" not in tg.show(name).render()


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("stephens-1", "6.000 0.111 42.667 0.00046 n = 5"),
        ("stephens-2", "4.667 0.333 -48 n = 3"),
        ("stephens-3", "4 2 0.50 0.75 0.73 1.00 1.00 0.76 -0.50 0.90 0.89"),
        ("stephens-4", "7 7 0.0013 0.0014 6 0.0203 0.0206 6 0.0203 0.0206"),
        ("chacko-1", "7 0.000198 0.000694 0.001505 0.002604"),
        ("chacko-2", "4 0.337 0.522 0.292 0.447 0.258 0.391 0.231 0.348"),
    ],
)
def test_a_line_reads_as_in_the_paper(cli, name, line):
    assert line.split() in [each.split() for each in cli("show", name).out.splitlines()]


def test_the_flowed_columns_of_table_i_lose_and_reorder_nothing():
    cells = [
        line.split("|")[1:-1] for line in tg.show("stephens-1").render("markdown").splitlines()
    ]
    pages, read = [[]], []
    for row in [[cell.strip() for cell in row] for row in cells if row][2:]:
        pages[-1].append(row) if any(row) else pages.append([])
    for page in pages:
        read += [row[i] for i in (0, 2, 4) for row in page if row[i][:1].isdigit()]
    assert read == [row["x"] for row in printed_rows("stephens_1972_table_1")]


def test_as_many_pages_as_the_thesis_under_one_number():
    for name, pages in (("stephens-1", 4), ("stephens-2", 5), ("stephens-4", 9)):
        latex = tg.show(name).render("latex")
        assert (latex.count(r"\begin{table}"), latex.count(r"\label")) == (pages, 1)


def test_a_misprint_is_corrected_and_kept_beside_it(cli):
    rows = list(csv.DictReader(io.StringIO(cli("show stephens-1 --errata --format csv").out)))
    [row] = [row for row in rows if (row["k"], row["n"], row["x"]) == ("2", "8", "176")]
    assert Decimal(row["P_printed"]) == Decimal("3.6e-6")
    assert float(row["P"]) == pytest.approx(12 / 12**8)  # All judges give one of 12 rankings.


def test_table_iv_goes_on_with_every_k_and_both_limits():
    """With first choices, one total is binomial."""
    table = tg.show("stephens-4", p=11, alpha=[0.05, 0.0001])
    assert {(row["k"], row["n"]) for row in table} == {
        (k, n) for k in range(1, 11) for n in range(3, 11)
    }
    for row in (row for row in table if row["k"] == 1 and row["R"]):
        upper, before = 11 * stats.binom.sf([row["R"] - 1, row["R"] - 2], row["n"], 1 / 11)
        assert upper <= row["alpha"] < before
        assert (row["alpha_L"], row["alpha_U"]) == pytest.approx((upper - upper**2 / 2, upper))
    assert "5 0.000068 0.000069" in " ".join(table.render().split())  # 11 / 11^5


def test_tables_i_to_iii_go_on():
    """Two first choices of 6 agree with chance 1/6, and then S = 10/3 and chi-square = 10."""
    grid = {"p": 6, "k": 1, "n": 2}
    assert [row["P"] for row in tg.show("stephens-1", **grid)] == [1, Fraction(1, 6)]
    [row] = tg.show("stephens-2", **grid)
    assert row["error"] == pytest.approx(100 * (6 * stats.chi2.sf(10, 5) - 1))
    table = tg.show("stephens-3", p=12)
    assert sorted({row["k"] for row in table}) == list(range(2, 12))
    # Ranks are the best scores for the logistic parent, and 11 places rank all 12.
    assert (table[-1]["distribution"], table[-1]["E_0"]) == ("logistic", 1)


def test_chackos_tables_go_on():
    """All 12 means are pooled with chance 1/12. For two groups the test is Student's, one-sided."""
    first, *_, last = tg.show("chacko-1", k=12)
    assert (first["p_mk"], last["p_mk"]) == (Fraction(1, 12), Fraction(1, math.factorial(12)))
    table, t = tg.show("chacko-2", k=2, n=5000, alpha=0.1), stats.t.isf(0.1, 9998)
    assert table[0]["T_k"] == pytest.approx(t**2 / (t**2 + 9998))
    assert "10% 5000 0.00016" in " ".join(table.render().split())


def test_errata_mark_only_what_was_printed():
    table = tg.show("chacko-2", k=[6, 7], n=[2, 9], errata=True)
    assert [(row["k"], row["n"], row["alpha"]) for row in table if row["differs"]] == [(6, 2, 0.05)]
    assert sum(row["T_k_printed"] is not None for row in table) == 2
    assert "prints none of these" in tg.show("chacko-1", k=11, errata=True).render()


@pytest.mark.parametrize(
    ("asked", "told"),
    [
        ("stephens-4 --p 4 --k 5", "k must be at most p"),
        ("stephens-3 --n 5", "takes p, k"),
        ("stephens-1 --p 30 --k 30 --n 50", "takes no estimate"),
        ("stephens-4 --p 3..5000", "entries"),
    ],
)
def test_a_grid_that_cannot_be_had_is_refused(cli, asked, told):
    ran = cli("show", asked)
    assert (ran.status, told in ran.err) == (2, True), ran.err
