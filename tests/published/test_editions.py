"""Expected values: the papers' own figures, wherever `compare` finds no misprint."""

import csv
import io
from decimal import Decimal

import pytest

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
