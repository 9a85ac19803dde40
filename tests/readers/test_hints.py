"""Every message that offers flags, followed to the right reading."""

import pytest

from readers.hints import follow, totals_in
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

RANKINGS = "rankings --method asymptotic"
RATIOS = [1.8, 9.2, 55.1, 129.4, 3.3, 41.4]


def scores(before, cells, after=(), last=lambda i: ()):
    header = ["data", *before, *MODELS, *after]
    return rows_of(header, lambda i, row: [f"d{i}", *cells(i), *row, *last(i)], SCORES)


def long(header, cells):
    pairs = [(i, *pair) for i, row in enumerate(SCORES) for pair in zip(MODELS, row, strict=True)]
    return [header, *([f"d{i}", model, *own] for i, model, x in pairs for own in cells(x))]


def turned(header):
    return [header, *zip(MODELS, *SCORES, strict=True)]


def top_two(code):
    return [[f"j{i}", *(r if r < 3 else code(i) for r in row)] for i, row in enumerate(RANKS)]


RUNS = [["dataset", "fold", *MODELS]] + [
    [f"d{i}", fold, forest + shift, boost - shift, knn]
    for i, (forest, boost, knn) in enumerate(SCORES)
    for fold, shift in enumerate((9, -9))
]


@pytest.mark.parametrize(
    ("rows", "named"),
    [
        (scores(["n", "d"], lambda i: [150 * i + 70, 4 + 9 * i]), "columns n, d"),
        (scores(["#Inst", "#Attr"], lambda i: [300 * i + 9, 4 + 19 * i]), "#Inst, #Attr"),
        (scores(["IR"], lambda i: [RATIOS[i]]), "column IR"),
        (scores([], lambda i: [], ["noise"], lambda i: [i / 10]), "column noise"),
        (turned(["Method", *"uvwxyz"]), "transposed"),
        (turned(["", "MNIST", "CIFAR-10", "SVHN", "iris", "x", "y"]), "transposed"),
        (turned(["x", *(f"dataset{i}" for i in range(6))]), "transposed"),
        (long(["dataset", "model", "test_RMSE"], lambda x: [[100 - x]]), "called rmse"),
        (long(["task", "algo", "latency (ms)"], lambda x: [[100 - x]]), "called latency"),
        (long(["dataset", "model", "KID ↓"], lambda x: [[100 - x]]), "called KID"),
        (long(["dataset", "model", "seed", "f1"], lambda x: [[0, 0], [1, x]]), "--average"),
        (long(["dataset", "model", "run1", "run2"], lambda x: [[0, x]]), "--average"),
        (RUNS, "--average"),
        (
            rows_of(
                ["data", *(f"{model}_seed{k}" for k in (1, 2) for model in MODELS)],
                lambda i, row: [f"d{i}", 50.5, 50.5, 50.5, *row],
                SCORES,
            ),
            "--average",
        ),
    ],
)
def test_benchmark_results(cli, saved, rows, named):
    assert totals_in(follow(cli, RANKINGS, saved(as_csv(rows)), named)) == MODEL_TOTALS


@pytest.mark.parametrize(
    ("rows", "named"),
    [
        (rows_of(["who", *"wxyz"], lambda i, o: [f"j{i}", *o], ORDERS), "--layout choices"),
        (
            rows_of(
                ["k", "lang", *"wxyz", "u", "v"],
                lambda i, o: [f"j{i}", "en", *o, i + 20, 7],
                ORDERS,
            ),
            "--layout choices",
        ),
        (
            rows_of(["who", "q", "u", "v"], lambda i, o: [f"j{i}", ";".join(o), 9, i], ORDERS),
            "holds lists",
        ),
        ([["wine", *"uvwxyz"], *zip(FRUIT, *RANKS, strict=True)], "each column is a ranking"),
    ],
)
def test_layouts_of_rankings(cli, saved, rows, named):
    assert totals_in(follow(cli, RANKINGS, saved(as_csv(rows)), named)) == FRUIT_TOTALS


@pytest.mark.parametrize(
    ("rows", "named"),
    [
        *(([["who", *FRUIT], *top_two(lambda i, c=c: c)], f"--na {c}") for c in (-99, -1, 9, 999)),
        ([["who", *FRUIT], *top_two(lambda i: (-99, 99)[i % 2])], "--na -99 --na 99"),
        (
            [
                ["judge", "item", "rank"],
                *(
                    [who, *pair]
                    for who, *ranks in top_two(lambda i: 9)
                    for pair in zip(FRUIT, ranks, strict=True)
                ),
            ],
            "--na 9",
        ),
    ],
)
def test_missing_codes(cli, saved, rows, named):
    assert totals_in(follow(cli, RANKINGS, saved(as_csv(rows)), named)) == TOP_TWO_TOTALS


def test_a_missing_code_among_names_measurements_and_differences(cli, saved):
    ballots = saved("1st,2nd\na,b\nb,-99\na,c\n")
    ran = follow(cli, f"{RANKINGS} --missing last", ballots, "-99 is taken as a name")
    assert totals_in(ran) == {"a": 4, "b": 2, "c": 1}
    for command, content in [
        ("ordered", "dose,y\n0,20\n0,90\n0,{}\n1,300\n1,140\n"),
        ("pairs", "first,second,value\nA,B,1\nA,C,{}\nB,C,2\nA,B,-1\nA,C,1\n"),
    ]:
        ran = follow(cli, command, saved(content.format(-99)), "--na -99")
        blank = cli("test", command, saved(content.format("")), "--format json")
        assert ran.json["statistic"] == blank.json["statistic"]


def test_both_offers_for_ids_that_repeat(cli, saved):
    ran = follow(cli, RANKINGS, saved(as_csv(RUNS)), "--no-id", pick=1)
    assert (ran.json["details"]["judges"], set(totals_in(ran))) == (12, set(MODELS))


def test_rankings_by_one_judge_can_count_once(cli, saved):
    twice = [["who", *FRUIT], *([f"j{i}", *row] for i, row in enumerate(RANKS) for _ in "12")]
    assert totals_in(follow(cli, RANKINGS, saved(as_csv(twice)), "2 rows")) == FRUIT_TOTALS


def test_the_judge_where_another_column_tells_rows_apart(cli, saved):
    rows = [
        [f"p{i // 2}", f"d{i}", model, x]
        for i, row in enumerate(SCORES)
        for model, x in zip(MODELS, row, strict=True)
    ]
    file = saved(as_csv([["problem", "file", "model", "score"], *rows]))
    assert totals_in(follow(cli, RANKINGS, file, "--judge file")) == MODEL_TOTALS


@pytest.mark.parametrize(("pick", "sign"), [(0, 1), (1, -1)])
def test_each_listed_question(cli, saved, pick, sign):
    header = ["Timestamp", *(f"{asked} [{name}]" for asked in ("Taste", "Look") for name in FRUIT)]
    rows = rows_of(header, lambda i, row: [time(i), *row, *(5 - r for r in row)], RANKS)
    ran = follow(cli, RANKINGS, saved(as_csv(rows)), "2 questions", pick)
    assert totals_in(ran) == {name: 15 + sign * (x - 15) for name, x in FRUIT_TOTALS.items()}


def test_numbers_that_are_codes_or_ranks(cli, saved):
    codes = [[10 + FRUIT.index(name) for name in order] for order in ORDERS]
    rows = [["1st", "2nd", "3rd", "4th"], *codes]
    ran = follow(cli, RANKINGS, saved(as_csv(rows)), "--layout choices")
    assert totals_in(ran) == {"10": 20, "11": 17, "12": 14, "13": 9}
    header = ["id", "submitdate", "lastpage", *(f"Q1[{k}]" for k in (1, 2, 3, 4))]
    rows = rows_of(header, lambda i, row: [i, time(i), 1, *row], RANKS)
    ran = follow(cli, RANKINGS, saved(as_csv(rows)), "--layout wide")
    assert totals_in(ran) == dict(zip(header[3:], FRUIT_TOTALS.values(), strict=True))


def test_a_header_of_numbers(cli, saved):
    ran = follow(cli, RANKINGS, saved(as_csv([[0, 1, 2], *SCORES])), "--header")
    assert totals_in(ran) == {"0": 16, "1": 12, "2": 8}


def test_hidden_rows_and_columns(cli, saved):
    def hide(sheet):
        sheet.row_dimensions[8].hidden = sheet.column_dimensions["E"].hidden = True

    rows = [*scores([], lambda i: [], ["old"], lambda i: [70.5]), ["trial", 1.5, 2.5, 3.5, 2.5]]
    ran = follow(cli, RANKINGS, saved(as_xlsx(rows, hide), "data.xlsx"), "row 8; column E")
    assert totals_in(ran) == MODEL_TOTALS


WEEKS = [[10 * i, 10 * i + 1, 10 * i + 3] for i in (3, 1, 5, 2, 6)]


@pytest.mark.parametrize(
    "rows",
    [
        [["a", "b", "c"], *WEEKS],
        rows_of(["mouse", "w1", "w2", "w3"], lambda i, row: [i + 1, *row], WEEKS),
        [
            ["mouse", "week", "y"],
            *([i, week, y] for i, row in enumerate(WEEKS) for week, y in enumerate(row)),
        ],
    ],
)
def test_repeated_measures(cli, saved, rows):
    ran = follow(cli, "ordered", saved(as_csv(rows)), "test trend")
    # All 5 rows rise: Page's statistic is 5 (1 + 4 + 9), which 1 of 6^5 arrangements reaches.
    assert (ran.json["statistic"], ran.json["pvalue"]) == pytest.approx((70, 6**-5))


def test_falling_data(cli, saved):
    ran = follow(
        cli, "ordered --normal", saved("dose,y\n0,9\n0,8\n1,6\n1,5\n2,1\n2,2\n"), "--decreasing"
    )
    # The sum of squares between the groups over the total, by hand.
    assert ran.json["statistic"] == pytest.approx(1 - 1.5 / (211 - 31**2 / 6))


@pytest.mark.parametrize(
    ("command", "content", "hint", "flags", "judges"),
    [
        (RANKINGS, "x,a,b\n3,9.5,8\n7,7,9\n8,9,6\n", "give --judge", "--judge x", 3),
        (RANKINGS, "a,b,c,x\n" + "1,2,3,20\n2,1,3,30\n" * 3, "give --count", "--count x", 150),
        (RANKINGS, 'a,b\n"1,234",5\n"2,345",6\n', "give --decimal", "--decimal comma", 2),
        (RANKINGS, "345,678,912\n1,2,3\n2,1,3\n3,1,2\n", "give --header", "--header", 3),
        (RANKINGS, "j,a,b\nx,4,7\ny,8,9\nOverall,5,3\n", "see --footer", "--footer 1", 2),
        (
            RANKINGS,
            "task,model,p,q,r\nx,a,7,2,3\nx,b,9,1,5\ny,a,3,3,3\ny,b,4,4,1\n",
            "give --value",
            "--value p",
            2,
        ),
    ],
)
def test_a_flag_whose_value_the_user_supplies(cli, saved, command, content, hint, flags, judges):
    asked = cli("test", command, file := saved(content))
    assert hint in " ".join((asked.out + asked.err).split())
    ran = cli("test", command, file, flags, "--format json")
    assert (ran.json["details"]["judges"], ran.err) == (judges, "")
