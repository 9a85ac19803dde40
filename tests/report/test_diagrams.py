from itertools import combinations

import numpy as np
import pytest
from matplotlib.figure import Figure

import tablegen as tg
from tablegen.report.pictures import Axis, DifferenceDiagram
from tablegen.report.plots import draw


def dots(axes, kind):
    return [line for line in axes.lines if line.get_gid() == kind]


@pytest.fixture
def tasting(root):
    return root / "examples/tasting.csv"


def test_the_axis_spans_all_ranks_and_bars_follow_the_chosen_test(tasting):
    for posthoc in ("swap", "range", "conover"):
        result = tg.rankings_test(tasting, posthoc=posthoc)
        axes = Figure().add_subplot()
        assert result.plot(ax=axes) is axes.figure
        assert list(axes.get_xticks()) == [1, 2, 3, 4, 5]
        place = {row["object"]: row["mean_rank"] for row in result.tables["objects"]}
        bars = [set(line.get_xdata()) for line in dots(axes, "group")]
        for row in result.tables["pairs"]:
            joined = any({place[row["better"]], place[row["worse"]]} <= bar for bar in bars)
            assert joined != row["significant"]


def test_a_bar_does_not_claim_an_object_that_it_passes():
    axis = Axis("mean rank", [1.5, 2.0, 2.5], True, (1, 3))
    picture = DifferenceDiagram([*"xyz"], axis, [[0, 2], [1, 2]], None, "a test")
    [axes] = draw(picture, None).axes
    assert [list(line.get_xdata()) for line in dots(axes, "group")] == [[1.5, 2.5], [2, 2.5]]
    assert [list(x.get_xdata()) for x in axes.lines if x.get_linestyle() == ":"] == [[1.5, 2.5]]


@pytest.mark.parametrize("control", [None, 3])
def test_twenty_long_names_do_not_touch(control):
    names = [f"Gradient boosting with tuned depth and early stopping {i}" for i in range(20)]
    values = np.random.default_rng(0).normal(size=(20, 15)) + np.arange(20)[:, None] / 5
    data = dict(zip((f"{i} {name}" for i, name in enumerate(names)), values, strict=True))
    result = tg.rankings_test(data, method="asymptotic", control=control and list(data)[control])
    [axes] = result.plot().axes
    boxes = [text.get_window_extent() for text in (*axes.texts, *axes.get_yticklabels())]
    assert len(boxes) > 20
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_the_control_diagram_fills_the_dots_that_differ(tasting):
    result = tg.rankings_test(tasting, control="Dune")
    [axes] = result.plot().axes
    filled = [line.get_markerfacecolor() != "white" for line in dots(axes, "object")]
    assert filled == [row["significant"] for row in result.tables["control"]] == [1, 1, 0, 0]
