import csv
import io
import json
from fractions import Fraction
from xml.etree import ElementTree

import pytest

import tablegen as tg
from tablegen.report.figures import probability_text, value_text

HOSTILE = ["=1+2", "<b>&x</b>", r"$\input{a}_%", "a|*b*", "\x1b[31mred"]


@pytest.fixture
def result():
    return tg.rankings_test({name: [i + 1] * 3 for i, name in enumerate(HOSTILE)})


def test_names_stay_text_in_every_format(result):
    assert "\x1b" not in result.render()
    assert r"\$\textbackslash{}input\{a\}\_\%" in result.render("latex")
    assert r"a\|\*b\*" in result.render("markdown")
    page = ElementTree.fromstring(f"<div>{result.render('html')}</div>")
    assert HOSTILE[1] in [cell.text for cell in page.iter("td")]
    assert next(csv.DictReader(io.StringIO(result.render("csv", "objects"))))["object"] == "'=1+2"
    assert [
        row["object"] for row in json.loads(result.render("json"))["tables"]["objects"]
    ] == HOSTILE


def test_json_has_no_infinity_for_an_open_interval():
    text = tg.signed_rank_test([1, 2, 3], alternative="greater").render("json")
    assert json.loads(text, parse_constant=pytest.fail)["details"]["high"] is None


def test_plots_show_names_literally(result, tmp_path):
    result.plot(tmp_path / "diagram.svg")
    assert "$\\input{a}_%" in (tmp_path / "diagram.svg").read_text().replace("\\$", "$")
    axes = (
        tg.ordered_test({"$a$": [1, 2], "b": [2, 4]}, normal=True)
        .plot(tmp_path / "fit.png")
        .axes[0]
    )
    assert [label.get_text() for label in axes.get_xticklabels()] == [r"\$a\$", "b"]
    assert axes.patches[0].get_data().values.tolist() == [1.5, 3]


def test_figures_keep_their_significant_digits():
    assert [probability_text(x) for x in (0.05, 2.7908e-8, Fraction(1, 3 * 10**400))] == [
        "0.05000",
        "2.791e-8",
        "3.333e-401",
    ]
    assert [value_text(x) for x in (56, Fraction(50, 3), Fraction(5, 2), 100.0)] == [
        "56",
        "16.6667",
        "2.5",
        "100",
    ]
