"""Each format gives the totals of the plain table, which were added by hand."""

import gzip
import io
import re
import sys
import warnings
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import python_calamine
from scipy.stats import rankdata

import tablegen as tg
from helpers import totals
from readers.panels import FRUIT, FRUIT_TOTALS, MODEL_TOTALS, MODELS, ORDERS, RANKS, SCORES, as_xlsx
from tablegen.readers.files import grid

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
CASES = Path(__file__).parent / "cases"
FRAME = pd.DataFrame(SCORES, columns=MODELS)


def zipped(parts):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return content.getvalue()


def ods(*rows):
    """Each row is its attributes and its cells, which are numbers or XML."""

    def cell(own):
        number = f'<table:table-cell office:value-type="float" office:value="{own}"/>'
        return own if isinstance(own, str) else number

    body = "".join(
        f"<table:table-row {marks}>{''.join(map(cell, cells))}</table:table-row>"
        for marks, cells in rows
    )
    with zipfile.ZipFile(CASES / "panel.ods") as book:
        parts = {name: book.read(name).decode() for name in book.namelist()}
    xml = parts["content.xml"]
    start, end = xml.index("<table:table-row"), xml.index("</table:table>")
    return zipped(parts | {"content.xml": xml[:start] + body + xml[end:]})


def text_cell(text, marks=""):
    return (
        f'<table:table-cell office:value-type="string" {marks}><text:p>{text}</text:p>'
        "</table:table-cell>"
    )


def plain_numbers(name):
    """The numbers of a sample file, found without our readers."""
    if name.endswith("ods"):
        book = python_calamine.load_workbook(CASES / name)
        return book.get_sheet_by_index(0, load_merged_cells=False).to_python()[1:]
    if name.endswith("sav"):
        return pyreadstat.read_sav(CASES / name)[0]
    lines = (re.findall(r"\d+\.\d+", line) for line in (CASES / name).read_text().splitlines())
    return np.array([line for line in lines if len(line) == 4], float)


@pytest.mark.parametrize("name", ["results.md", "results.tex", "panel.ods", "panel.sav"])
def test_the_format_is_found_without_a_suffix(name):
    """The totals are those of SciPy's ranks."""
    found = tg.rankings_test(io.BytesIO((CASES / name).read_bytes()), method="asymptotic")
    right = rankdata(plain_numbers(name), axis=1).sum(axis=0)
    assert found.statistic == ((right - right.mean()) ** 2).sum()


def test_an_old_workbook_with_notes_and_merged_cells():
    assert totals(CASES / "merged.xls") == MODEL_TOTALS


def test_merged_and_hidden_cells_of_an_ods_workbook(saved):
    rows = [("", map(text_cell, ["dataset", "model", "score"]))]
    for i, scores in enumerate([*SCORES, [1, 2, 3]]):
        labels = [text_cell(f"d{i}", 'table:number-rows-spanned="3"')]
        labels += ["<table:covered-table-cell/>"] * 2
        marks = 'table:visibility="filter"' if i == len(SCORES) else ""
        rows += [(marks, own) for own in zip(labels, map(text_cell, MODELS), scores, strict=True)]
    empty = '<table:table-cell table:number-columns-repeated="16384"/>'
    file = saved(ods(*rows, ('table:number-rows-repeated="1048000"', [empty])))
    with pytest.raises(tg.InputError, match=r"hidden cells \(row 20, 21, 22\)"):
        totals(file)
    assert totals(file, hidden="skip") == MODEL_TOTALS


def test_an_ods_workbook_that_unfolds_beyond_the_limit(saved):
    wide = text_cell("x", 'table:number-columns-repeated="1000"')
    with pytest.raises(tg.TooLargeError, match="too many cells"):
        totals(saved(ods(('table:number-rows-repeated="1000000"', [wide]))))


WRITERS = {
    "parquet": lambda frame, path: frame.to_parquet(path),
    "sav": pyreadstat.write_sav,
    "zsav": lambda frame, path: pyreadstat.write_sav(frame, path, compress=True),
    "dta": pyreadstat.write_dta,
    "old.dta": lambda frame, path: frame.to_stata(path, write_index=False, version=114),
}


@pytest.mark.parametrize("suffix", WRITERS)
def test_files_of_columns(tmp_path, monkeypatch, suffix):
    WRITERS[suffix](FRAME.assign(part=list("aaaaab")), path := tmp_path / f"data.{suffix}")
    assert totals(path, objects=MODELS) == MODEL_TOTALS
    without_last = {"forest": 14, "boost": 9, "knn": 7}
    assert totals(path, footer=1) == totals(path, where="part=a") == without_last
    monkeypatch.setattr(grid, "MAX_CELLS", 20)
    with pytest.raises(tg.TooLargeError, match="too many cells"):
        totals(path)


@pytest.mark.parametrize("suffix", [*WRITERS, "ods", "xls"])
def test_a_file_that_is_cut_short_is_named(tmp_path, suffix):
    path = CASES / {"ods": "panel.ods", "xls": "merged.xls"}.get(suffix, tmp_path / "data")
    if suffix in WRITERS:
        WRITERS[suffix](FRAME, path)
    with pytest.raises(tg.InputError, match="not a readable"):
        totals(io.BytesIO(path.read_bytes()[:200]))


def test_the_index_of_a_saved_frame_holds_the_ids(tmp_path):
    FRAME.set_axis([40, 7, 23, 19, 88, 5]).to_parquet(path := tmp_path / "data.parquet")
    assert totals(path) == MODEL_TOTALS


def test_the_labels_and_missing_codes_of_spss(tmp_path):
    frame = pd.DataFrame({"k": [3.0, 1, 2, 3, 1, 2, 2], "x": [9.0, 1, 3, 8, 2, 6, 99]})
    labels = {"k": {1: "none", 2: "low", 3: "high"}, "x": {1: "poor", 9: "fine"}}
    path = tmp_path / "data.sav"
    pyreadstat.write_sav(frame, path, variable_value_labels=labels, missing_ranges={"x": [99]})
    means = [
        (row["group"], row["mean"]) for row in tg.ordered_test(path, normal=True).tables["groups"]
    ]
    assert means == [("none", 1.5), ("low", 4.5), ("high", 8.5)]
    survey = pd.DataFrame(RANKS, columns=[f"Q1_{k}" for k in (1, 2, 3, 4)])
    pyreadstat.write_sav(survey, path, column_labels=[f"Order these - {name}" for name in FRUIT])
    assert totals(path) == FRUIT_TOTALS
    places = ["first", "second", "third", "fourth"]
    ballots = pd.DataFrame([list(map(FRUIT.index, order)) for order in ORDERS], columns=places)
    names = {place: dict(enumerate(FRUIT)) for place in places}
    pyreadstat.write_sav(ballots, path, variable_value_labels=names)
    assert totals(path) == FRUIT_TOTALS


def test_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    with pytest.raises(tg.TablegenError, match="'spss' extra"):
        totals(CASES / "panel.sav")


def lines(row, cell="{}"):
    return "".join(row.format(f"d{i}", *map(cell.format, own)) for i, own in enumerate(SCORES))


MARKDOWN = "| data | forest | boost | knn |\n|:--|--:|--:|--:|\n" + lines("| {} | {} | {} | {} |\n")
ROWS = "data & forest & boost & knn \\\\\n" + lines("{} & {} & {} & {} \\\\\n")
LATEX = "\\begin{tabular}{l|rrr}\n" + ROWS + "\\end{tabular}\n"


@pytest.mark.parametrize(
    "content",
    [
        f"# Results\n\nAs below, a | b.\n\n{MARKDOWN}\nThat is all.\n",
        f"```\n{MARKDOWN}```\n".replace("\n", "\r\n"),
        "data | **forest** | [boost](b.md) | `knn`\n-|-|-|-\n"
        + lines("{} | {} | {} | {}\n", "__{}__ ± .1"),
        MARKDOWN.replace("\n", "\r"),
        ROWS,
        LATEX.replace("\\\\\n", "\\\\ \\hline % & 1 \\\\\n"),
        LATEX.replace("{tabular}{l|rrr}", "{tabular*}{\\textwidth}{@{}l*{3}{p{1cm}}@{}}").replace(
            "end{tabular}", "end{tabular*}"
        ),
        "\\begin{tabular}{lccc}\\toprule\n & \\multicolumn{3}{c}{Model} \\\\ \\cmidrule(lr){2-4}\n"
        "{data} & \\textsc{forest} & boost~\\cite{b} & \\begin{tabular}{c}knn\\end{tabular} \\\\"
        "\\midrule\n"
        + lines(
            "{{{}}} & \\cellcolor{{red!20}}{} & {} & {} \\\\[2pt]\n",
            r"$\mathbf{{{}}}_{{\pm .1}}^*$",
        )
        + "\\bottomrule\\end{tabular}",
        "\\begin{longtable}{llr}\ndataset & model & score \\\\ \\endhead\n"
        + lines("\\multirow{{3}}{{*}}{{{}}} & forest & {} \\\\ & boost & {} \\\\ & knn & {} \\\\\n")
        + "\\end{longtable}",
    ],
)
def test_tables_in_documents(saved, content):
    assert totals(saved(content)) == MODEL_TOTALS


@pytest.mark.parametrize("table", [MARKDOWN, LATEX])
def test_one_of_several_tables(saved, table):
    file = saved(table.replace("forest", "other") + "\n" + table)
    with pytest.raises(tg.InputError, match="has 2 tables"):
        totals(file)
    assert totals(file, sheet="2") == MODEL_TOTALS


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (MARKDOWN.replace("| 83.5", "| 1 | 83.5"), "row 5 has more cells"),
        (LATEX.replace("83.5", "8e.5"), "row 5, column forest"),
        (LATEX.replace("83.5", "$8\\cdot10^{1}$"), "row 5, column forest"),
    ],
)
def test_a_wrong_cell_in_a_document_is_named(saved, content, cause):
    with pytest.raises(tg.InputError, match=cause):
        totals(saved(content))


@pytest.mark.parametrize(
    "content",
    [
        "# NUMBER ALTERNATIVES: 2\n# ALTERNATIVE NAME 0: a\n# ALTERNATIVE NAME 1: b\n2: 1,0\n",
        "2\n0,a\n1,b\n2,2,1\n2,1,0\n",
    ],
)
def test_preflib_numbered_from_zero(saved, content):
    assert totals(saved(content)) == {"b": 4, "a": 2}
    assert totals(saved("# NUMBER ALTERNATIVES: 2\n2: 1,0\n")) == {"1": 4, "0": 2}


def test_a_file_of_rankings_separated_by_spaces(saved):
    """Every row names all the objects, which establishes the reading."""
    with warnings.catch_warnings(action="error"):
        assert totals(saved("".join(" ".join(order) + "\n" for order in ORDERS))) == FRUIT_TOTALS


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("a.zip", zipped({"a.csv": "a,b"}), "a zip archive.*unpack"),
        ("a.csv.gz", gzip.compress(b"a,b", mtime=0), "compressed.*unpack"),
        ("a.prism", zipped({"document.json": "{}"}), "Prism.*CSV"),
        ("a.xml", '<?xml version="1.0"?>\n<GraphPadPrismFile>', "Prism.*CSV"),
        ("a.xls", "<html><table>", "a web page"),
        ("a.pdf", "%PDF-1.7", "a PDF"),
        ("a.json", '[{"a": 1}]', "JSON"),
        ("a.rds", gzip.compress(b"X\n", mtime=0), "an R data file"),
    ],
)
def test_other_kinds_are_named(saved, name, content, said):
    with pytest.raises(tg.InputError, match=said):
        totals(saved(content, name))


def with_cell(cell):
    return as_xlsx([["g", "y"], ["a", 1.5], ["a", 2.5], ["b", 3.5], ["b", 4.5], ["b", cell]])


@pytest.mark.parametrize(("cell", "shown"), [(False, "FALSE"), ("#DIV/0!", "#DIV/0!")])
def test_a_truth_value_or_an_error_is_no_value(saved, cell, shown):
    with pytest.raises(tg.InputError, match=f"row 6, column y: '{shown}' is not a number"):
        tg.groups_test(saved(with_cell(cell)))


def test_an_error_and_a_hidden_row_of_an_old_workbook():
    with pytest.raises(tg.InputError, match=r"'#DIV/0!' is not a number.*hidden cells \(row 7\)"):
        tg.groups_test(CASES / "error.xls")
    found = tg.groups_test(CASES / "error.xls", na="#DIV/0!", hidden="skip", method="asymptotic")
    assert [row["n"] for row in found.tables["groups"]] == [2, 2]


def test_a_strict_workbook(saved):
    with zipfile.ZipFile(io.BytesIO(with_cell(5.5))) as book:
        parts = {name: book.read(name).decode() for name in book.namelist()}
    usual, strict = "schemas.openxmlformats.org/(\\w+)/2006/", r"purl.oclc.org/ooxml/\1/"
    own = {k: re.sub(usual, strict, x) for k, x in parts.items() if re.match("xl/w", k)}
    assert tg.groups_test(saved(zipped(parts | own)), method="asymptotic").statistic == 0


def test_a_fault_of_ours_is_not_blamed_on_the_file(saved, monkeypatch):
    monkeypatch.setattr("tablegen.readers.files.workbooks._fill_merged", None)
    with pytest.raises(TypeError):
        totals(CASES / "panel.ods")


@pytest.mark.parametrize(
    ("table", "mark"),
    [
        (MARKDOWN, "<sup>1</sup>"),
        (MARKDOWN, "[^2]"),
        (MARKDOWN, "³"),
        (LATEX, "$^1$"),
        (LATEX, "\\textsuperscript{1,2}"),
    ],
)
def test_a_footnote_does_not_join_its_number(saved, table, mark):
    assert totals(saved(table.replace("55.0", f"55{mark}"))) == MODEL_TOTALS


def test_labels_in_single_precision_or_bytes(tmp_path):
    doses = np.repeat(np.array([0.1, 0.3], np.float32), 3)
    for labels, names in ((doses, ["0.1", "0.3"]), ([b"low"] * 3 + [b"high"] * 3, ["low", "high"])):
        frame = pd.DataFrame({"group": labels, "y": [1.5, 2, 3, 4, 5, 7]})
        frame.to_parquet(path := tmp_path / "data.parquet")
        for data in (frame, path, {"group": np.array(labels), "y": frame["y"]}):
            rows = tg.groups_test(data, method="asymptotic").tables["groups"]
            assert [row["group"] for row in rows] == names
