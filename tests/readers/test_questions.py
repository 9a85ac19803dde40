"""A file gives the right result or a question, and every command that is printed runs.

The figures in doubtful/cases.json are from separate counts, or those of the same data laid out
plainly. The totals of the other tables were added by hand."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tablegen as tg
from readers.offers import commands_in, follow, readings, readings_of, totals_in
from readers.panels import (
    FRUIT,
    FRUIT_TOTALS,
    MODEL_TOTALS,
    MODELS,
    ORDERS,
    RANKS,
    SCORES,
    TOP_TWO_TOTALS,
    as_csv,
    as_xlsx,
    rows_of,
    time,
)

DOUBTFUL = Path(__file__).parent / "doubtful"
CASES = json.loads((DOUBTFUL / "cases.json").read_text(encoding="utf-8"))
RANKINGS = "rankings --method asymptotic"


def is_right(ran, case):
    objects = ran.json["tables"].get("objects")
    leads = not objects or objects[0]["object"] == case.get("first", objects[0]["object"])
    claims = re.search(r"(?<!-)\b(best|better|worse)\b", ran.out)
    is_neutral = case.get("neutral") and not claims
    return ran.json["statistic"] == pytest.approx(case["statistic"]) and (leads or is_neutral)


@pytest.mark.parametrize("case", CASES, ids=[case["file"] for case in CASES])
def test_doubtful_files(cli, case):
    first = cli("test", case["args"], DOUBTFUL / case["file"], "--method asymptotic --format json")
    found = readings_of(cli, case["args"], first)
    assert first.status in {"result": [0], "refusal": [2], "either": [0, 2]}[case["expect"]]
    if first.status == 0 or case.get("leads"):
        assert any(is_right(ran, case) for ran in found)


def scores(before, cells, after=(), last=lambda i: ()):
    header = ["data", *before, *MODELS, *after]
    return rows_of(header, lambda i, row: [f"d{i}", *cells(i), *row, *last(i)], SCORES)


def long(header, cells):
    pairs = [(i, *pair) for i, row in enumerate(SCORES) for pair in zip(MODELS, row, strict=True)]
    return [header, *([f"d{i}", model, *own] for i, model, x in pairs for own in cells(x))]


def turned(header):
    return [header, *zip(MODELS, *SCORES, strict=True)]


def none(i):
    return []


RUNS = [["dataset", "fold", *MODELS]] + [
    [f"d{i}", fold, forest + shift, boost - shift, knn + shift / 9]
    for i, (forest, boost, knn) in enumerate(SCORES)
    for fold, shift in enumerate((9, -9))
]
SEEDS = ["data", *(f"{model}_seed{k}" for k in (1, 2) for model in MODELS)]
THE_MODELS = "--objects forest,boost,knn"


@pytest.mark.parametrize(
    ("rows", "flags"),
    [
        (scores(["size", "d"], lambda i: [150 * i + 70, 4 + 9 * i]), THE_MODELS),
        (scores(["#Inst", "#Attr"], lambda i: [300 * i + 9, 4 + 19 * i]), THE_MODELS),
        (scores([], none, ["noise"], lambda i: [i / 10]), THE_MODELS),
        (scores([], none, ["top"], lambda i: [max(SCORES[i])]), THE_MODELS),
        (scores([], none, ["moy"], lambda i: [round(sum(SCORES[i]) / 3, 1)]), THE_MODELS),
        (scores([], none, ["a_sd", "b_sd"], lambda i: [60.5 + i, 70.5 - i]), THE_MODELS),
        (scores(["kind"], lambda i: ["ab"[i % 2]]), THE_MODELS),
        (scores([], none, ["", "limit"], lambda i: ["", 70.5 + i * i]), THE_MODELS),
        ([*scores([], none), ["Overall", 1, 2, 3]], "--footer 1"),
        ([*scores([], none), ["", 78.67, 78.07, 75.42], ["Source: our runs"]], "--footer 2"),
        ([[0, 1, 2], *SCORES], "--header"),
        (turned(["Method", *"uvwxyz"]), "--layout transposed"),
        (long(["sample", "source", "y"], lambda x: [[x]]), "--judge sample"),
        (turned(["", *"uvwxyz"]), "--layout transposed"),
        (long(["dataset", "model", "mean", "std"], lambda x: [[x, x / 99]]), "--value mean"),
        (long(["dataset", "model", "seed", "f1"], lambda x: [[0, 0], [1, x]]), "--average"),
        (long(["dataset", "model", "run1", "run2"], lambda x: [[x / 2, x]]), "--average"),
        (long(["task", "algo", "of", "y"], lambda x: [["f1", x], ["loss", -x]]), "of=f1"),
        (RUNS, "--average"),
        (rows_of(SEEDS, lambda i, row: [f"d{i}", 50.5, 50.5, 50.5, *row], SCORES), "--average"),
    ],
)
def test_benchmark_results(cli, saved, rows, flags):
    found = totals_in(follow(cli, RANKINGS, saved(as_csv(rows)), flags))
    assert list(found.values()) == list(MODEL_TOTALS.values())


@pytest.mark.parametrize(
    ("rows", "flags"),
    [
        (rows_of(["who", *"wxyz"], lambda i, o: [f"j{i}", *o], ORDERS), "--layout choices"),
        (
            rows_of(["who", "q", "u", "v"], lambda i, o: [f"j{i}", ";".join(o), i % 4, i], ORDERS),
            "--question 1",
        ),
        (rows_of(["u", *"wxyz", "v"], lambda i, o: [i, *o, 20 + i * i], ORDERS), "choices"),
        (
            [["wine", "k", *"uvwxyz"], *zip(FRUIT, [890, 511, 97, 203], *RANKS, strict=True)],
            "ed --obj",
        ),
        ([["wine", *"uvwxyz"], *zip(FRUIT, *RANKS, strict=True)], "--layout transposed"),
        (rows_of(["u", "v", *FRUIT], lambda i, r: [501 + i * i, i % 2, *r], RANKS), "Plum,Fig"),
        (
            rows_of([*FRUIT[:2], "u", *FRUIT[2:]], lambda i, r: [*r[:2], i % 2 + 1, *r[2:]], RANKS),
            "Plum,Fig,Lime,Pear",
        ),
        ([["who", *FRUIT], *([f"j{i}", *r] for i, r in enumerate(RANKS) for _ in "12")], "--aver"),
    ],
)
def test_layouts_of_rankings(cli, saved, rows, flags):
    assert totals_in(follow(cli, RANKINGS, saved(as_csv(rows)), flags)) == FRUIT_TOTALS


@pytest.mark.parametrize("codes", [[-99], [-1], [9], [999], [-99, 99]])
def test_missing_codes_among_ranks(cli, saved, codes):
    rows = [[r if r < 3 else codes[i % len(codes)] for r in row] for i, row in enumerate(RANKS)]
    ran = follow(cli, RANKINGS, saved(as_csv([FRUIT, *rows])), "--missing last")
    assert totals_in(ran) == TOP_TWO_TOTALS


@pytest.mark.parametrize(
    ("command", "content"),
    [
        ("ordered", "dose,y\n0,20\n0,90\n0,{}\n1,300\n1,140\n"),
        ("pairs", "first,second,value\nA,B,1\nA,C,{}\nB,C,2\nA,B,-1\nA,C,1\n"),
        ("rankings --missing last", "1st,2nd\na,b\nb,{}\na,c\n"),
    ],
)
def test_a_code_that_is_named_is_as_a_blank(cli, saved, command, content):
    ran = follow(cli, f"{command} --method asymptotic", saved(content.format(-99)), "--na=-99")
    [blank] = readings(cli, command, saved(content.format("")))
    assert ran.json["statistic"] == blank.json["statistic"]


@pytest.mark.parametrize(("question", "sign"), [(1, 1), (2, -1)])
def test_each_question_of_a_survey(cli, saved, question, sign):
    header = ["Timestamp", *(f"{asked} [{name}]" for asked in ("Taste", "Look") for name in FRUIT)]
    rows = rows_of(header, lambda i, row: [time(i), *row, *(5 - r for r in row)], RANKS)
    ran = follow(cli, RANKINGS, saved(as_csv(rows)), f"--question {question}")
    assert totals_in(ran) == {name: 15 + sign * (x - 15) for name, x in FRUIT_TOTALS.items()}


def test_numbers_under_places_may_be_the_codes_of_objects(cli, saved):
    codes = [[10 + FRUIT.index(name) for name in order] for order in ORDERS]
    ran = follow(cli, RANKINGS, saved(as_csv([["1st", "2nd", "3rd", "4th"], *codes])), "choices")
    assert totals_in(ran) == {"10": 20, "11": 17, "12": 14, "13": 9}


def test_lists_that_outnumber_the_commas(cli, saved):
    rows = rows_of(["u", "w"], lambda i, order: [f"j{i}", ";".join([*order, "Nut"])], ORDERS)
    found = [totals_in(ran) for ran in readings(cli, RANKINGS, saved(as_csv(rows)))]
    assert found[0] == {name: total + 6 for name, total in FRUIT_TOTALS.items()} | {"Nut": 6}


def test_hidden_rows_and_columns(cli, saved):
    def hide(sheet):
        sheet.row_dimensions[8].hidden = sheet.column_dimensions["E"].hidden = True

    rows = [*scores([], none, ["old"], lambda i: [70.5]), ["trial", 1.5, 2.5, 3.5, 2.5]]
    ran = follow(cli, RANKINGS, saved(as_xlsx(rows, hide), "data.xlsx"), "--hidden skip")
    assert totals_in(ran) == MODEL_TOTALS


WEEKS = [[10 * i, 10 * i + 1, 10 * i + 3] for i in (3, 1, 5, 2, 6)]


@pytest.mark.parametrize(
    "rows",
    [
        rows_of(["mouse", "w1", "w2", "w3"], lambda i, row: [i + 1, *row], WEEKS),
        [["mouse", "week", "y"], *([i, *each] for i in range(5) for each in enumerate(WEEKS[i]))],
    ],
)
def test_repeated_measures_lead_to_another_test(cli, saved, rows):
    ran = follow(cli, "ordered", saved(as_csv(rows)), "test trend")
    # All 5 rows rise: Page's statistic is 5 (1 + 4 + 9), which 1 of 6^5 arrangements reaches.
    assert (ran.json["statistic"], ran.json["pvalue"]) == pytest.approx((70, 6**-5))


@pytest.mark.parametrize(
    "content",
    [
        "Probe;Rangsumme\n317;42\n582;60\n904;28\n125;70\n",
        "Product,Rank sum,Mean rank\na,42,2.1\nb,60,3.0\nc,28,1.4\nd,70,3.5\n",
        ",a,b,c,d\nRank sum,42,60,28,70\nMean rank,2.1,3.0,1.4,3.5\n",
        "a,b,c,d,N\n42,60,28,70,20\n",
        "of,a,b,c,d\ntaste,42,60,28,70\nsmell,50,50,45,55\n",
    ],
)
def test_rank_sums_beside_codes_means_or_n(cli, saved, content):
    found = follow(cli, RANKINGS, saved(content), "--layout sums").json
    assert (found["details"]["judges"], found["statistic"]) == (20, 8**2 + 10**2 + 22**2 + 20**2)


PLAIN = "who,a,b,c\nann,1,2,3\nbob,1,3,2\ncy,1,2,3\ndi,2,1,3\n"


@pytest.mark.parametrize(
    ("command", "content", "cause"),
    [
        ("rankings", PLAIN.replace("bob", "Total"), "called Total"),
        ("rankings", "a,a\n1,2\n2,1\n", "2 columns are named 'a'"),
        ("rankings", "t0,t1,t2\n1,4,6\n2,7,2\n3,1,7\n4,6,3\n5,2,5\n6,5,4\n", "t0 may hold ids"),
        ("rankings", "id,Novice,Expert,\nx,50,61,3\ny,55,58,2\nz,52,66,4\n", "lie apart"),
        ("rankings", "a ↓,b ↑\n5.5,7.5\n6.5,4.5\n", "arrows point both ways"),
        ("rankings --average", PLAIN, "nothing to average"),
        ("rankings --missing last", "1st,2nd\na,b\nb,b\n", "row 3 has b twice"),
        ("triples", "first,second,third,x\na,b,c,10\nb,a,c,3\n", "no use for x"),
        ("groups", "g,y\na,1.5 ± 0.2\na,2.5 ± 0.1\nb,3 ± 1\nb,4 ± 1\n", "a mean with its spread"),
        ("groups", "g,y\na,1\na,2\nTotal,3\nb,4\nb,5\nTotal,9\n", "called Total"),
        ("groups", "g,y\na,1\na,8\na,3\nb,5\nb,8\nb,8\nb,4\n", "8 may stand"),
        ("groups", "g,y\na,1\na,-5\na,3\nb,5\nb,-5\nb,4\n", "-5 may stand"),
        ("groups", "g,y\nOak,1\nOak,2\nOak,3\n**Oak**,2\nElm,4\nElm,5\n", "may be one name"),
        ("groups", "g,y\na,1\na,2\nb,3\nb,4\n\ng,y\na,5\nb,7\n", "a second table"),
        ("groups", "score,a,b\n1,11,15\n2,10,3\n4,11,20\n8,12,18\n", "rises from row to row"),
        ("groups", "pre,post\n5.5,6.5\n4.5,4.1\n7.5,8.5\n", "named as occasions"),
        ("groups --group g --value y", "g,y,k\na,0,7\na,1,2\nb,0,3\nb,1,9\n", "how often"),
        (
            "groups --group g --value y",
            "t,g,y\n" + "".join(f"{'uvwx'[i // 2]},{'ab'[i // 4]},{i}.5\n" for i in range(8)),
            "t u has 2 rows",
        ),
        ("rankings", "x,judge1,judge2\na,5.5,7\nb,6.5,4\nc,8,4.5\nd,7,6\n", "named as judges"),
        ("rankings", as_csv([*scores([], none), ["Geo. mean", 77, 76, 74]]), "Geo. mean"),
        ("rankings", as_csv([*scores([], none), ["Moyenne", 79, 78, 75]]), "sums or means"),
        ("rankings", as_csv(scores(["bmi"], lambda i: [25.5 + i % 4])), "bmi lie apart"),
        ("correlation", "ID,a\n1,4.5\n2,6.5\n3,5.5\n", "ID seems to hold ids"),
        (
            "signed-rank",
            "i,t,y\nu,a,1\nu,b,2\nv,a,3\nv,b,5\nw,a,4\nW.,b,7\nx,a,1\nx,b,9\n",
            "partner",
        ),
        ("signed-rank", "a,b\n5,2\n9,4\n4,\n", "a has 3 values and column b has 2"),
    ],
)
def test_as_is_passes_a_check(cli, saved, command, content, cause):
    asked = cli("test", command, file := saved(content))
    assert re.search(cause, asked.err.splitlines()[0])
    assert readings(cli, command, file)
    assert cli("test", command, file, "--as-is --method asymptotic").status == 0


def test_all_the_checks_that_fire_are_told_at_once(cli, saved):
    file = saved("g,y\nOak,1\nOak,2\nOak,3\nOak.,2\nElm,-99\nElm,4\nElm,5\n")
    assert re.search("-99 may stand.*'Oak' and 'Oak.'", cli("test groups", file).err)


def test_a_check_that_a_command_would_pass_is_told_with_it(cli, saved):
    asked = cli("test groups", saved("g,y,z\na,1.5,7\na,2.5,8\na,-99,7\nb,4.5,9\nb,5.5,6\n"))
    assert re.search("no matter that -99 may stand.*\n.*--value y --as-is", asked.err)


def test_names_that_a_shell_would_take_apart(cli, saved):
    header = ["it's", "-a, b", '"c" $d', "age"]
    file = saved(as_csv([header, *([*row, 20 + 7 * i] for i, row in enumerate(SCORES))]), "a b.csv")
    assert list(totals_in(follow(cli, RANKINGS, file, "--objects"))) == header[:3]


def test_a_pilot_is_offered_no_other_test(cli, saved):
    file = saved(as_csv(rows_of(["mouse", "a", "b", "c"], lambda i, row: [i + 1, *row], WEEKS)))
    offered = commands_in(cli("power kruskal --n 4 --draws 100 --pilot", file))
    assert {words[0] for words in offered} == {"power"}
    assert cli(*offered[-1]).status == 0


def test_a_frame_is_read_like_a_file_and_a_dict_as_it_is():
    data = {"a": [3.5, 4.5, -99, 2.5], "b": [5.5, 6.5, 7.5, 8.5]}
    with pytest.raises(tg.InputError, match=r"-99 may stand.*\n  na=\['-99'\]\n  as_is=True"):
        tg.groups_test(pd.DataFrame(data))
    assert tg.groups_test(data, method="asymptotic").tables["groups"][0]["n"] == 4
    rows = np.array(SCORES).T
    assert tg.rankings_test(rows, method="asymptotic").details["objects"] == len(SCORES)


BY_DOSE = [[21.2, 22.5, 20.8], [14.5, 16.0, 13.7], [9.8, 8.1, 15.0], [7.4, 9.1, 6.6]]


@pytest.mark.parametrize(
    ("header", "doses", "flags"),
    [
        ("Conc,Rep1,Rep2,Rep3", [7, 11, 19, 23], ""),
        ("Heat (°C),Ann,Bob,Cy", [7, 11.2, 19.5, 23.5], ""),
        ("u,Ann,Bob,Cy", [0, 7, 11, 19], ""),
        ("u,Ann,Bob,Cy", [3, 6, 12, 24], ""),
        ("u,Ann,Bob,Cy", [20, 10, 40, 30], "--layout transposed"),
        ("u,Ann,Bob,Cy", [20, 10, 40, 30], "--layout transposed --columns 2,3,4"),
    ],
)
def test_doses_that_label_the_rows_are_no_group(cli, saved, header, doses, flags):
    """Against the same groups as lists, in the order of their doses."""
    rows = [header.split(","), *([dose, *row] for dose, row in zip(doses, BY_DOSE, strict=True))]
    ran = follow(cli, f"ordered --decreasing {flags}", saved(as_csv(rows)), "--group")
    groups = [BY_DOSE[i] for i in np.argsort(doses)]
    assert ran.json["pvalue"] == tg.ordered_test(groups, decreasing=True).pvalue


@pytest.mark.parametrize("spelt", ["{}%", "0.{}"])
def test_a_centre_beside_percentages(cli, saved, spelt):
    """All five lie above it, so T = 1 + 2 + 3 + 4 + 5."""
    file = saved(as_csv([["purity"], *([spelt.format(x)] for x in (98, 96, 99, 97, 96))]))
    assert follow(cli, "signed-rank --centre 95", file, "95%").json["statistic"] == 15


def test_an_answer_has_one_place_in_both_margins(cli, saved):
    """Five subjects move from low to high and none back, so p = 2 / 2^5."""
    file = saved("before,low,high\nhigh,0,4\nlow,3,5\n")
    ran = follow(cli, "signed-rank --layout count-rows", file, "--levels low,high")
    assert ran.json["pvalue"] == 2 / 2**5


@pytest.mark.parametrize("totals", ["sown\na,12,20\nb,19,20", "n\na,12,20\nb,19,24"])
def test_events_beside_their_totals_are_no_table_of_counts(cli, saved, totals):
    ran = cli("test groups --layout count-rows", saved(f"arm,grew,{totals}\n"))
    assert ran.status == 2
    assert "may hold totals that include grew" in ran.err


@pytest.mark.parametrize(
    "labels",
    [
        *("D-7,D-3,D-1", "v1.2,v1.9,v1.10", "3.9,3.10", "15.04,02.05,10.06"),
        *("11.2023,12.2023,01.2024", "wk50,wk52,wk2", "22:00,02:00,06:00", "500BC,300BC,100BC"),
    ],
)
def test_labels_whose_numbers_mislead_need_an_order(cli, saved, labels):
    """Each group lies above the one before, as in these lists."""
    groups = {label: [3.5 + i, 3.7 + i] for i, label in enumerate(labels.split(","))}
    rows = [["group", "y"], *([label, y] for label, own in groups.items() for y in own)]
    ran = follow(cli, "ordered", saved(as_csv(rows)), f"--order {labels}")
    assert ran.json["pvalue"] == tg.ordered_test(list(groups.values())).pvalue


@pytest.mark.parametrize("labels", ["N-0,N-60,N-120", "0.5,0.25,0.125", "0.25,0.50,0.10"])
def test_plain_doses_need_no_order(cli, saved, labels):
    rows = [["dose", "y"], *([x, y] for x in labels.split(",") for y in (3.5, 3.7))]
    assert cli("test ordered", saved(as_csv(rows))).status == 0


@pytest.mark.parametrize("label", ["LSD (0.05)", "CV (%)", "p-value", "Geomean"])
def test_figures_below_a_trial_are_no_pair(cli, saved, label):
    """The three differences are positive, so T = 1 + 2 + 3."""
    file = saved(f"variety,x,y\nV1,18.3,15.2\nV2,17.1,13.7\nV3,13.2,12.9\n{label},1.9,1.2\n")
    assert follow(cli, "signed-rank", file, "--footer 1").json["statistic"] == 6


@pytest.mark.parametrize("word", ["nil", "None"])
def test_a_word_for_nought_is_not_dropped_unasked(cli, saved, word):
    ran = cli("test groups", saved(f"arm,fits\na,{word}\na,1\na,2\nb,4\nb,2\nb,5\n"))
    assert (ran.status, f"{word} may mean missing, or 0" in ran.err) == (2, True)


def test_a_rare_genotype_is_a_group_of_its_own(cli, saved):
    rows = [["g", "y"], *zip(["WT"] * 2 + ["Aa"] * 6 + ["aa"], np.arange(9) + 0.5, strict=True)]
    ran = follow(cli, "groups", saved(as_csv(rows)), "--as-is")
    sizes = {row["group"]: row["n"] for row in ran.json["tables"]["groups"]}
    assert sizes == {"WT": 2, "Aa": 6, "aa": 1}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("g,bed\na,22:30\na,23:10\nb,23:50\nb,00:20\n", "both sides of midnight"),
        ("g,bed\na,22:30:00\na,23:10:00\nb,23:50:00\nb,00:20:00\n", "both sides of midnight"),
        ("g,y\na,1.5\n〃,2.5\n〃,2.1\nb,3.5\n〃,4.5\n〃,4.1\n", "may stand for the label above"),
    ],
)
def test_shorthand_is_not_taken_as_written(cli, saved, content, cause):
    ran = cli("test groups", saved(content))
    assert (ran.status, cause in ran.err) == (2, True)
