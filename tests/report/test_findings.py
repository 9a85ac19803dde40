"""The short and the full report on data, in each format."""

import base64
import re
import shutil

import numpy as np
import pytest
from scipy import stats

import tablegen as tg
from helpers import latex_overruns
from tablegen.report.findings import without_hints
from tablegen.report.tabulation import number_texts

QUICK = {"method": "asymptotic"}


def models(count, step=0.003, name="model {}"):
    rng = np.random.default_rng(1)
    return {name.format(j): rng.normal(0.8 + j * step, 0.02, 30).round(3) for j in range(count)}


@pytest.mark.filterwarnings("ignore:Warning")
@pytest.mark.parametrize("step", [0, 0.0012, 0.003])
@pytest.mark.parametrize(
    "asked", [{}, {"posthoc": "wilcoxon"}, {"posthoc": "lsd"}, {"k": 5, "best": "high"}]
)
def test_twenty_objects_take_at_most_fifty_lines(asked, step):
    result = tg.rankings_test(models(20, step), **asked, **QUICK)
    assert len(result.render().splitlines()) <= 50
    assert len(re.findall(r"^  model \d+ +model", result.render(full=True), re.MULTILINE)) == 190


def test_the_ranking_shows_rank_sums_and_the_means_of_the_values():
    data = models(4)
    report = tg.rankings_test(data, **QUICK).render()
    rank_sums = stats.rankdata(-np.array(list(data.values())), axis=0).sum(axis=1)
    for (name, values), rank_sum in zip(data.items(), rank_sums, strict=True):
        assert re.search(rf"{name} +{rank_sum:.1f} +\S+ +{values.mean():.4f} ", report)
    statistic, pvalue = stats.friedmanchisquare(*data.values())
    assert f"Chi-square = {statistic:.4g} with 3 degrees of freedom" in report
    assert f"p = {pvalue:#.4g}" in report


def test_a_bound_has_the_large_sample_p_beside_it():
    report = tg.rankings_test([list(range(1, 13))] * 25, draws=999).render()
    limit = f"{stats.chi2.sf(25 * 11, 11):.3e}"
    assert re.search(rf"\(bound\)\nChi-square = 275 with 11 .* large-sample p = {limit}", report)


@pytest.mark.parametrize(
    ("values", "digits", "texts"),
    [
        ([1.6, 2.0, 17.0833333], None, ["1.600", "2.000", "17.083"]),
        ([1.6, 2.0, 17.0833333], 2, ["1.60", "2.00", "17.08"]),
        ([16.0, 283323.5], None, ["16.0", "283323.5"]),
        ([1000.00121, 1000.00154], None, ["1000.00121", "1000.00154"]),
        ([0.00061, -1e-9], 2, ["0.0006", "0.0000"]),
        ([3e-7, 1e-9], 2, ["3.0e-07", "1.0e-09"]),
    ],
)
def test_a_column_has_one_number_of_decimals(values, digits, texts):
    assert number_texts(values, digits) == texts


@pytest.mark.parametrize(
    "command",
    [
        "rankings tasting.csv",
        "mean-ranks tasting.csv",
        "ordered doses.csv",
        "trend weeks.csv",
        "triples triples.csv --method asymptotic",
        "pairs pairs.csv",
        "groups doses.csv",
        "signed-rank weeks.csv --x week0 --y week8",
        "correlation weeks.csv --x week0 --y week8",
    ],
)
def test_every_command_takes_the_flags_of_the_report(cli, root, command):
    kind, file, *flags = command.split()
    command = ("test", kind, root / "examples" / file, *flags)
    pvalue = cli(*command, "--format json --digits 2").json["pvalue"]
    printed = re.search(r", p = (\S+) ", cli(*command, "--full --digits 2").out)[1]
    assert float(printed) == float(f"{pvalue:.2g}") != pvalue
    assert not re.search("--|-{}-", cli(*command, "--format latex").out.replace("& --", ""))
    for bad in ("--digits 0", "--digits 16", "--standalone"):
        refused = cli(*command, bad)
        assert (refused.status, refused.out, refused.err.count("\n")) == (2, "", 1)


@pytest.mark.parametrize(
    ("sentences", "left"),
    [
        ("High is best (see --best). No ties.", "High is best. No ties."),
        ("It assumes normal data; --ranks does not.", "It assumes normal data."),
        ("Warning: one differs. If so, give --best low.", "Warning: one differs."),
        ("Warning: 9 is a name, or give --na 9.", "Warning: 9 is a name."),
        ("A--B leads.", "A--B leads."),
    ],
)
def test_hints_go_and_the_facts_stay(sentences, left):
    assert without_hints(sentences) == left


def test_a_whole_page_has_its_title_and_figure_and_no_hints(cli, root):
    file = root / "examples/tasting.csv"
    page = cli("test rankings", file, "--format html --standalone --title <Blends>").out
    assert page.startswith("<!DOCTYPE html>")
    assert "<title>&lt;Blends&gt;</title>" in page
    assert "<h1>&lt;Blends&gt;</h1>\n<p>At the 5% level there is evidence" in page
    assert b"Birch (1.60)" in base64.b64decode(re.search('base64,(.*?)"', page)[1])
    assert "--" not in page


def test_a_page_whose_figure_cannot_be_drawn_says_so():
    result = tg.rankings_test([list(range(1, 202))] * 2, **QUICK)
    with pytest.warns(UserWarning, match="no figure"):
        assert "<table" in result.render("html", standalone=True)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize("options", ["", "twocolumn"])
def test_latex_fits_one_column_and_two_and_splits_no_small_table(tmp_path, options):
    long_names = models(5, 0.02, "meta-llama/Llama-3.1-{}B_instruct_turbo")
    results = [
        tg.rankings_test(models(10, 0.01), control="model 0", select=0.9, best="high", **QUICK),
        tg.rankings_test(models(5, 0.02), k=2, best="high", draws=999, method="monte-carlo"),
        tg.rankings_test(long_names, **QUICK),
        tg.mean_ranks_test(long_names, groups=[list(long_names)[:3]]),
        tg.groups_test(models(6, 0.02), control="model 0", **QUICK),
    ]
    parts = [
        result.render("latex", table, full=full, title=f"{number} {table} {full}")
        for number, result in enumerate(results)
        for table, full in ((None, False), (None, True), ("pairs", False))
    ]
    parts.append(results[0].render("latex", "matrix"))
    body = "\\clearpage\n".join(parts)
    assert "(continued)" not in body
    assert body.count(r"\label{tab:") == body.count(r"\caption{")
    assert latex_overruns(body, tmp_path, options) == []
    labels = re.findall(r"\\label\{(.*?)\}", body)
    assert len(set(labels)) == len(labels)
