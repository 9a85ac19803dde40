import warnings
from itertools import combinations

import pytest
from matplotlib import font_manager
from matplotlib.figure import Figure

import tablegen as tg

pytestmark = pytest.mark.quick

CHINESE = {"对照": [1, 2, 4], "高剂量": [3, 5, 6]}


@pytest.mark.parametrize(
    ("statistic", "sizes"),
    [("r_min", {"p": 5, "n": 10}), ("H_bar", {"k": 3, "n": 5}), ("T_k", {"k": 3, "n": 4})],
)
def test_legends_cover_nothing(statistic, sizes):
    figure = tg.distribution(statistic, **sizes).plot()
    figure.draw_without_rendering()
    parts = [part for axes in figure.axes for part in (axes.patch, axes.get_legend())]
    boxes = [part.get_window_extent() for part in (*parts, figure.axes[0].title)]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_the_region_drawn_is_the_one_that_rejects():
    axes = Figure().add_subplot()
    assert tg.distribution("S", p=4, k=2, n=8).plot(ax=axes) is axes.figure
    kept, rejected = ([stem[0, 0] for stem in lines.get_segments()] for lines in axes.collections)
    assert (max(kept), min(rejected)) == (54, 56)  # Stephens, Table I


def test_a_region_of_the_last_value_alone_can_be_seen():
    tail = tg.distribution("S", p=3, n=3).plot().axes[1]  # Only unanimity reaches 0.05.
    [region] = tail.patches
    assert (region.get_x(), region.get_width() > 0) == (18, True)


def test_group_names_are_slanted_only_if_they_would_touch():
    def angle(name):
        figure = tg.ordered_test({f"{name}{i}": [i, i + 2] for i in range(9)}).plot()
        return figure.axes[0].get_xticklabels()[0].get_rotation()

    assert (angle("g"), angle("WWgroup")) == (0, 40)


def test_axes_take_the_files_column_names(root):
    [axes] = tg.ordered_test(root / "examples/doses.csv").plot().axes
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("dose", "rank of response")


def test_no_type_3_fonts_however_it_is_saved(tmp_path):
    figure = tg.distribution("S", p=3, n=4).plot(tmp_path / "ours.pdf")
    figure.savefig(tmp_path / "theirs.pdf")
    for name in ("ours.pdf", "theirs.pdf"):
        content = (tmp_path / name).read_bytes()
        assert (b"/Type3" in content, b"/CIDFontType2" in content) == (False, True)
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_characters_that_no_font_has_get_a_warning(monkeypatch, tmp_path):
    own = [font for font in font_manager.fontManager.ttflist if font.name.startswith("DejaVu")]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", own)
    with pytest.warns(UserWarning, match="Glyph .* missing"):
        tg.ordered_test(CHINESE).plot(tmp_path / "fit.png")


def test_a_fallback_font_is_used_if_there_is_one(tmp_path):
    """Matplotlib's STIX fonts have the script g that its default font lacks."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        figure = tg.ordered_test({"\u210a": [1, 2, 4], "b": [3, 5, 6]}).plot()
        Figure.savefig(figure, tmp_path / "fit.png")  # This warns of any missing glyph.
    assert "STIXGeneral" in figure.axes[0].get_xticklabels()[0].get_fontfamily()


def test_axes_are_checked():
    with pytest.raises(tg.InputError, match="one Matplotlib Axes"):
        tg.ordered_test(CHINESE).plot(ax=Figure().subplots(2))
