"""No row is lost to a quote or to a workbook's layout, and too large a file is refused early."""

import pytest

import tablegen as tg
from helpers import totals
from readers.panels import (
    FRUIT,
    FRUIT_TOTALS,
    MODEL_TOTALS,
    MODELS,
    RANKS,
    SCORES,
    as_xlsx,
    rows_of,
)
from tablegen.analysis import data
from tablegen.readers import loading

PLAIN = rows_of(["who", *FRUIT], lambda i, row: [f"j{i}", *row], RANKS)


def with_remarks(position, *remarks):
    rows = zip(PLAIN, ["remark", *remarks, *["ok"] * 6], strict=False)
    return "".join(
        ",".join(map(str, [*row[:position], remark, *row[position:]])) + "\n"
        for row, remark in rows
    )


@pytest.mark.parametrize("position", [0, 1, 3, 5])
@pytest.mark.parametrize(
    "remarks", [['"so'], ['"so', 'so"'], ['"so', "ok", '"so'], ['"a', "b", 'c"']]
)
def test_a_stray_quote_is_named(saved, position, remarks):
    with pytest.raises(tg.InputError, match="row 3 opens a quote"):
        totals(saved(with_remarks(position, "ok", *remarks)))


@pytest.mark.parametrize("position", [1, 5])
@pytest.mark.parametrize("remark", ['"sweet,\nbut dry, too"', '5" long', '"said ""no""\n\n1, 2"'])
def test_quotes_that_are_in_order(saved, position, remark):
    assert totals(saved(with_remarks(position, "ok", remark))) == FRUIT_TOTALS


def test_merged_labels_hold_for_their_rows(saved):
    def merge(sheet):
        for top in range(2, 20, 3):
            sheet.merge_cells(f"A{top}:A{top + 2}")

    rows = [
        [f"d{i}", *pair] for i, row in enumerate(SCORES) for pair in zip(MODELS, row, strict=True)
    ]
    assert totals(saved(as_xlsx([["dataset", "model", "score"], *rows], merge))) == MODEL_TOTALS


def test_labels_that_were_merged_before_saving_as_csv(saved):
    with pytest.raises(tg.InputError, match="2 values, from row 3, column group, lack a group"):
        tg.ordered_test(saved("group,value\nlow,1\n,2\nlow,1.5\nhigh,3\n,4\nhigh,5\n"))


@pytest.mark.filterwarnings("error::UserWarning")
def test_hidden_rows_can_be_kept(saved):
    def hide(sheet):
        sheet.row_dimensions[3].hidden = True

    assert totals(saved(as_xlsx(PLAIN, hide)), hidden="keep") == FRUIT_TOTALS


def test_a_hidden_sheet_is_read_only_by_name(saved):
    def hide(sheet):
        sheet.parent.active = sheet.parent.create_sheet("notes")
        sheet.sheet_state = "hidden"

    file = saved(as_xlsx(PLAIN, hide))
    with pytest.raises(tg.InputError, match=r"(?s)no visible sheet.*sheet='Sheet'"):
        totals(file)
    assert totals(file, sheet="Sheet") == FRUIT_TOTALS


def test_a_formula_needs_its_result_unless_it_is_a_summary(saved):
    with pytest.raises(tg.InputError, match="row 8 has a formula that was never calculated"):
        totals(saved(as_xlsx([*PLAIN, ["j6", 1, 2, 3, "=2+2"]])))
    summed = [[*PLAIN[0], "Total"], *([*row, "=SUM(B2:E2)"] for row in PLAIN[1:])]
    assert totals(saved(as_xlsx(summed))) == FRUIT_TOTALS


@pytest.mark.parametrize(
    ("judges", "objects", "cause"),
    [(1_000_001, 2, "judges"), (1_000, 1_001, "objects"), (20_100, 999, "cells")],
)
def test_too_large_a_file_is_refused_before_it_is_read_whole(
    saved, monkeypatch, judges, objects, cause
):
    monkeypatch.delattr(loading, "decode")
    header = ",".join(f"o{i}" for i in range(objects))
    row = ",".join(str(i % 9 + 1) for i in range(objects))
    with pytest.raises(tg.TooLargeError, match=cause):
        totals(saved(header + f"\n{row}" * judges))


@pytest.mark.parametrize(
    ("kind", "header", "row", "cause"),
    [
        ("rankings", "judge,item,rank", "{0},a,1\n{0},b,2", "20,001 judges"),
        ("triples", "first,second,third", "a,b,c", "20,001 triples"),
        ("ordered", "dose,y", "g{1},1", "1,500 groups"),
    ],
)
def test_other_layouts_are_refused_as_early(saved, monkeypatch, kind, header, row, cause):
    monkeypatch.delattr(loading, "decode")
    monkeypatch.setattr(loading, "_SMALL_BYTES", 0)
    for module in (data, loading):
        monkeypatch.setattr(module, "MAX_JUDGES", 20_000)
    rows = (row.format(i, i % 1500) for i in range(20_001))
    with pytest.raises(tg.TooLargeError, match=cause):
        getattr(tg, f"{kind}_test")(saved("\n".join([header, *rows])))


def test_a_sheet_with_a_far_cell_is_refused_before_it_is_loaded(saved):
    def far(sheet):
        sheet["ZZ1000000"] = 1

    with pytest.raises(tg.TooLargeError, match="too many cells"):
        totals(saved(as_xlsx(PLAIN, far)))
