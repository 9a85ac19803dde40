"""The printed appendix. Expected values: SciPy on the examples' printed data, and `show`."""

import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import tablegen as tg
from tablegen.cli import main
from tablegen.nulls.registry import STATISTICS
from tablegen.report.appendix.grids import textbook_sheets
from tablegen.report.scales import Scale
from tablegen.store.layout import shipped_folder, table_files
from tablegen.store.search import stored_rows


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    path = tmp_path_factory.mktemp("appendix") / "tables.tex"
    assert main(["book", "--out", str(path)]) == 0
    return path


@pytest.fixture(scope="module")
def sections(file):
    parts = re.split(r"^\\test\{(.*?)\}", file.read_text(), flags=re.M)[1:]
    by_test = dict(zip(parts[::2], parts[1::2], strict=True))
    return {name: by_test[s.test] for name, s in STATISTICS.items() if s.test in by_test}


def printed_data(section):
    """The figures in the first block of the example's table, without those in brackets."""
    body = re.search(r"\\midrule\n(.*?)\\(addlinespace|bottomrule)", section, re.S)[1]
    return np.array([re.findall(r"& \$(.*?)\$", line) for line in body.splitlines()], float)


def test_every_rank_test_with_a_table_has_an_example_and_a_table(sections):
    shipped = {path.stem for path in table_files(f"{shipped_folder()}/critical_values")}
    assert set(sections) == {name for name in shipped if not STATISTICS[name].assumes_normal_data}
    for name, text in sections.items():
        assert all(part in text for part in ("These data give", r"\criticalvalues")), name


@pytest.mark.parametrize(
    ("name", "peer"),
    [
        ("S", lambda data: stats.friedmanchisquare(*data[:, :-1])),
        ("page", lambda data: stats.page_trend_test(data[:, :-1].T)),
        ("signed_rank", lambda data: stats.wilcoxon(data[1], data[0], alternative="less")),
        ("spearman", lambda data: stats.spearmanr(*data)),
        ("kendall", lambda data: stats.kendalltau(*data)),
    ],
)
def test_an_examples_figures_follow_from_its_data(sections, name, peer):
    told = re.search(r"These data give (.*?)\. At", sections[name])[1]
    figures = [float(text) for text in re.findall(r"= (-?[\d.]+)\$", told)]
    assert round(float(peer(printed_data(sections[name])).statistic), 3) in figures


def test_so_do_those_of_groups(sections):
    data = printed_data(sections["jonckheere"])[:, :-2]
    rising = sum(stats.mannwhitneyu(data[j], data[i]).statistic for j in range(3) for i in range(j))
    assert f"give $J = {rising:g}$" in sections["jonckheere"]


def test_a_row_is_what_show_gives(sections):
    [row, *_] = re.findall(r"^\$30\$ & (.*) \\\\", sections["S"], re.M)
    figures = [float(text) for text in re.findall(r"[\d.]+", row)]
    objects = range(3, 3 + len(figures) // 2)
    table = tg.show("S", p=objects, n=30, alpha=[0.05, 0.01], scale="chi-square", compute=False)
    assert figures == pytest.approx([cell["value"] for cell in table], abs=5.1e-4)
    assert ["mathit" in cell for cell in row.split("&")] == [cell["error"] > 0 for cell in table]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_it_compiles_to_sixty_pages_or_fewer_with_no_overfull_box(file):
    command = ["pdflatex", "-halt-on-error", file.name]
    for _ in range(2):
        log = subprocess.run(command, cwd=file.parent, capture_output=True, text=True, input="")
        assert log.returncode == 0, log.stdout[-600:]
    assert re.findall(r"Overfull.*|LaTeX Warning.*", log.stdout) == []
    assert int(re.search(r"\((\d+) pages", log.stdout)[1]) <= 60


def test_tables_of_incomplete_blocks_do_not_stop_the_appendix(cli, file):
    assert cli("generate durbin --blocks a,b;b,c;a,c --n 3..6 --out made").status == 0
    assert cli("book --out tables.tex --tables made").status == 0
    assert Path("tables.tex").read_text() == file.read_text()


def test_two_groups_that_are_stored_only_as_equal_get_their_table():
    rows = stored_rows("mann_whitney", [])
    equal = {request: rows[request] for request in rows if request.n}
    assert list(textbook_sheets(equal, Scale("mann_whitney")))
