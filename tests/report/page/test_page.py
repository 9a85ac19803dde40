"""The page in headless Chromium. Expected values: what `lookup` prints."""

import csv
import io
import random
import re
import shutil
from collections import defaultdict
from urllib.parse import urlencode

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from playwright.sync_api import expect, sync_playwright

import tablegen as tg
from tablegen.cli import main
from tablegen.nulls.registry import STATISTICS
from tablegen.report.scales import Scale
from tablegen.store.search import stored_rows

MARKUP = "</script><img src=x onerror=alert(1)>\\input{x}"
CONTROLS = ("statistic", "p", "k", "scores", "sizes", "n", "alternative", "alpha", "scale")


@pytest.fixture(scope="module")
def own_tables(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    tg.generate("r_j", p=4, n=3, alpha=[0.2], out=folder)
    tg.generate("r_j", p=4, scores=[5, 2, 1], n=6, out=folder)
    tg.generate("r_max", p=3, n=4, alpha=[0.2], out=folder)
    tg.generate("S", p=21, n=9, alpha=[0.05, 1e-15], method="series", out=folder)
    tg.generate("S", p=4, n=8, method="series", out=folder)
    tg.generate("chi_bar", sizes=[3, 5, 4], out=folder)
    file = folder / "critical_values/chi_bar.parquet"
    table = pq.read_table(file)
    place = table.schema.get_field_index("method")
    pq.write_table(table.set_column(place, "method", pa.array([MARKUP] * len(table))), file)
    return folder


@pytest.fixture(scope="module")
def file(own_tables):
    path = own_tables / "tables.html"
    assert main(["book", "--out", str(path), "--tables", str(own_tables)]) == 0
    return path


@pytest.fixture(scope="module")
def tab(request):
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    if not (browser := next(found, None)):
        pytest.skip("the page is not tested, for want of Chromium: run scripts/install_test_tools")
    address, faults = request.getfixturevalue("file").as_uri(), []
    expect.set_options(timeout=300_000)
    with sync_playwright() as driver:
        no_hosts = ["--host-resolver-rules=MAP * ~NOTFOUND"]
        chromium = driver.chromium.launch(executable_path=browser, args=no_hosts)
        phone = {"width": 375, "height": 740}
        clipboard = ["clipboard-read", "clipboard-write"]
        tab = chromium.new_context(offline=True, viewport=phone, permissions=clipboard).new_page()
        tab.on("pageerror", lambda error: faults.append(error))
        tab.on("console", lambda message: faults.append(message.text))
        tab.on("request", lambda asked: asked.url.startswith("http") and faults.append(asked.url))
        tab.set_default_timeout(300_000)  # for a busy machine
        tab.goto(address)
        tab.wait_for_selector("td.chosen")
        yield tab
    assert faults == []


def visit(tab, **view):
    """Follow a link, and return the answer with the view that it is for."""
    return tab.evaluate(
        """async ([address, controls]) => {
            history.replaceState(null, "", "#elsewhere");
            const drawn = new Promise((done) => addEventListener("hashchange", done, {once: true}));
            location.hash = address;
            await drawn;
            const of = (id) => document.getElementById(id);
            const used = controls.filter((id) => of(id).checkVisibility() && !of(id).disabled);
            const entered = used.map((id) => [id, of(id).value]).filter(([, text]) => text);
            const view = Object.fromEntries(entered);
            return [`${of("verdict").textContent}. ${of("level").textContent}`, view];
        }""",
        [urlencode(view), CONTROLS],
    )


def copied(tab, button):
    tab.click(button)
    expect(tab.locator("#status")).to_have_text("Copied.")
    return tab.evaluate("navigator.clipboard.readText()")


def assert_agrees(cli, answer, view, *more):
    flags = [f"--{name}={value}" for name, value in view.items() if name != "statistic"]
    said = " ".join(cli("lookup --no-compute", view["statistic"], *flags, *more).out.split())
    if answer.startswith("No attainable"):
        assert "No attainable value" in said, view
        return
    region, level = answer.split(". ", 1)
    ends = re.findall(r"([≥≤]) (\S+)", region)
    said_region = said.partition("reject when")[2].partition(". The")[0]
    told = re.findall(r"([<>])= (\S+)", said_region)
    assert ends, answer
    assert [({"≥": ">", "≤": "<"}[side], value) for side, value in ends] == told, view
    assert level.partition(" Within")[0] in said, view


def test_it_is_one_small_file_that_names_no_other(file, own_tables):
    text = file.read_text()
    assert len(text) < 5e6
    assert not re.search(r"https?://|src=|@import", text)
    assert str(own_tables) not in text


def test_every_question_agrees_with_lookup(tab, cli, own_tables):
    draw = random.Random(0)
    options = tab.locator("#statistic option")
    listed = dict(options.evaluate_all("all => all.map((o) => [o.value, o.text])"))
    assert {"S", "r_min", "control_two_sided", "r_max_bound", "T_k", "triples"} < set(listed)
    assert listed == {name: STATISTICS[name].test for name in listed}
    for name in listed:
        stored = list(stored_rows(name, []))
        for request in draw.sample(stored, min(5, len(stored))):
            wanted = dict(item.split("=") for item in request.label.split())
            wanted["alpha"] = draw.choice([0.1, 0.05, 0.01, 0.001])
            if scales := STATISTICS[name].scales:
                wanted["scale"] = draw.choice(scales).name
            if request.alternative:
                wanted["alternative"] = draw.choice(["two-sided", "less", "greater"])
            answer, view = visit(tab, statistic=name, **wanted)
            assert tab.is_hidden("#substitution"), wanted
            assert_agrees(cli, answer, view, "--tables", own_tables)


def test_a_users_own_levels_and_scores_are_added(tab, cli, own_tables):
    for wanted in (
        {"statistic": "r_max", "p": "3", "n": "4", "alpha": "0.2"},
        {"statistic": "r_j", "p": "4", "k": "3", "n": "3", "alpha": "0.2"},
        {"statistic": "r_j", "p": "4", "scores": "5,2,1", "n": "6", "alpha": "0.05"},
    ):
        answer, view = visit(tab, **wanted)
        assert view == wanted | {"scale": "total"}
        assert answer.startswith("Reject")
        assert_agrees(cli, answer, view, "--tables", own_tables)


def test_what_was_not_counted_is_marked_and_gives_way_to_a_count(tab, cli, own_tables):
    for p, n, alpha, how in (
        (21, 9, 0.05, "not counted"),
        (21, 9, 1e-15, "proven bound"),
        (4, 8, 0.05, "was counted"),
    ):
        answer, view = visit(tab, statistic="S", p=p, n=n, alpha=alpha, scale="W")
        assert_agrees(cli, answer, view, "--tables", own_tables)
        assert how in tab.text_content("#meaning")
        assert bool(tab.locator("td.chosen.estimate").count()) == (how == "not counted")
        assert ("In italics: not counted" in tab.text_content("#notes")) == (p == 21)


def test_the_keyboard_alone_makes_a_view_whose_address_brings_it_back(tab):
    visit(tab, statistic="S", p=5, n=7, alpha=0.1)
    tab.focus("#statistic")
    steps = (["4"], ["2"], ["8"], ["ArrowDown"], ["Tab"] * 4)
    for keys in steps:  # p, k, n, alpha, and on to the button that copies the link
        for key in ("Tab", *keys):
            tab.keyboard.press(key)
    expect(tab.locator("#verdict")).to_have_text("Reject when S ≥ 56")  # Stephens, Table I
    tab.keyboard.press("Enter")
    expect(tab.locator("#status")).to_have_text("Copied.")
    assert tab.evaluate("navigator.clipboard.readText()") == tab.url
    assert tab.url.endswith("#statistic=S&p=4&k=2&n=8&alpha=0.05&scale=S")
    tab.reload()
    expect(tab.locator("td.chosen")).to_have_text(["56.00", "(0.045066)"])


def test_what_is_copied_is_the_table_that_show_gives(tab):
    visit(tab, statistic="S", p=4, k=2, n=8, scale="W")
    rows = list(csv.DictReader(io.StringIO(copied(tab, "#copy-csv"))))
    table = tg.show("S", p=4, k=2, n=range(3, 14), scale="W")
    assert [(int(r["n"]), float(r["alpha"]), r["value"] and float(r["value"])) for r in rows] == [
        (row["n"], row["alpha"], row["value"] or "") for row in table
    ]
    visit(tab, statistic="S", p=4, k=2, n=8)
    latex = copied(tab, "#copy-latex")
    assert "$56.00$ & ($0.045066$)" in latex
    assert (latex.count(r"\label{tab:S-p4-k2}"), latex.count(r"\begin{table}")) == (1, 2)


def test_what_was_entered_is_kept_and_said_not_to_be_stored(tab):
    visit(tab, statistic="S", p=4, k=2, n=40)
    for control, value in (("#p", "10"), ("#p", "11")):
        tab.fill(control, value)
        expect(tab.locator("#verdict")).to_have_text("This is not stored.")
    assert "lookup S --p 11 --k 2 --n 40" in tab.text_content("#meaning")
    tab.select_option("#statistic", "H_bar")
    assert (tab.input_value("#n"), tab.text_content("#verdict")) == ("40", "This is not stored.")
    tab.select_option("#statistic", "r_max")
    assert [tab.input_value(each) for each in ("#p", "#k", "#n")] == ["11", "2", "40"]


def test_back_returns_to_the_previous_view(tab):
    first = visit(tab, statistic="S", p=4, n=8)[0].split(". ")[0]
    tab.fill("#n", "")
    tab.type("#n", "12")
    second = tab.text_content("#verdict")
    tab.select_option("#statistic", "range")
    for verdict, n in ((second, "12"), (first, "8")):
        tab.go_back()
        expect(tab.locator("#verdict")).to_have_text(verdict)
        assert tab.input_value("#n") == n


def test_a_link_may_be_loosely_written_and_says_what_it_passed_over(tab):
    view = visit(tab, statistic="Friedman", p=4, n=8, alpha=".01", scale="w")[1]
    assert view == {"statistic": "S", "p": "4", "n": "8", "alpha": "0.01", "scale": "W"}
    assert tab.is_hidden("#substitution")
    visit(tab, statistic="H_bar", p=4, k=3, n=5, judges=9, scale="W")
    assert "p = 4, judges = 9, scale = W" in tab.text_content("#substitution")


def test_the_answer_has_the_scoring_and_the_other_scales(tab):
    visit(tab, statistic="S", p=4, k=2, n=8)
    assert "points 2, 1, 0, 0" in tab.text_content("#scoring")
    assert re.findall(r"≥ (\d\.\d+)", tab.text_content("#scales")) == ["7.6364", "0.318182"]


def test_a_users_own_value_is_placed_between_levels(tab):
    for name, values in (("S", (2, 54, 56, 70, 170)), ("r_min", (0, 1, 2, 5))):
        null = tg.distribution(name, p=4, k=2, n=8)
        for value in values:
            visit(tab, statistic=name, p=4, k=2, n=8, value=value)
            pvalue, levels = null.pvalue(value), (0.1, 0.05, 0.025, 0.01, 0.005, 0.001)
            above = [level for level in levels if level < pvalue][:1]
            within = [level for level in levels if level >= pvalue][-1:]
            told = re.findall(r"0\.\d+", own := tab.text_content("#own"))
            assert ("is significant at the 5% level" in own) == (pvalue <= 0.05)
            assert ("is not significant at the 5% level" in own) == (pvalue > 0.05)
            assert list(map(float, told)) == above + within, (name, value)
    visit(tab, statistic="S", p=5, n=12, scale="chi-square", value="9,33")  # 9.3333 is critical.
    assert tab.text_content("#own").endswith("is significant at the 5% level: 0.025 < p ≤ 0.05.")


@pytest.mark.parametrize(
    ("name", "sizes", "scale", "decimals"),
    [
        ("S", {"p": 4, "n": 20}, "W", 2),
        ("S", {"p": 5, "n": 8}, "chi-square", 1),
        ("spearman", {"n": 12}, "rho", 2),
        ("kruskal", {"sizes": "3,4,5"}, "", 1),
        ("r_min", {"p": 4, "n": 15}, "mean", 1),
    ],
)
def test_the_range_of_p_holds_for_every_value_that_rounds_to_the_typed_one(
    tab, name, sizes, scale, decimals
):
    null = tg.distribution(name, **({"sizes": [3, 4, 5]} if "sizes" in sizes else sizes))
    pvalues = defaultdict(list)
    for value in null.support:
        if 0.0005 < (pvalue := null.pvalue(value)) < 0.25:
            scaled = float(Scale(name, scale).of(null.request, value))
            pvalues[f"{scaled:.{decimals}f}"].append(pvalue)
    for typed, possible in pvalues.items():
        visit(tab, statistic=name, scale=scale, value=typed, **sizes)
        own = tab.text_content("#own")
        above = re.search(r"(?:p > |: (?=\S+ <))(0\.\d+)", own)
        within = re.search(r"p ≤ (0\.\d+)", own)
        assert above or within, own
        assert not above or float(above[1]) < min(possible), own
        assert not within or max(possible) <= float(within[1]), own


def test_decimals_that_do_not_settle_it_give_both_sides(tab):
    """W from 0.015 to 0.025 is a chi-square from 13.5 to 22.5, whose p is 0.14 to 0.007."""
    for typed, told in (
        ("0.02", "may or may not be significant at the 5% level: p > 0.005."),
        ("0.0190", "is significant at the 5% level: 0.025 < p ≤ 0.05."),
        ("0.0187", "is not significant at the 5% level: 0.05 < p ≤ 0.1."),
    ):
        answer, _ = visit(tab, statistic="S", p=10, n=100, scale="W", value=typed)
        assert "W ≥ 0.018752" in answer
        assert told in tab.text_content("#own")


@pytest.mark.parametrize(
    ("view", "told"),
    [
        ({"statistic": "mann_whitney", "sizes": "12,15", "value": 190}, "between 0 and 180"),
        ({"statistic": "spearman", "value": 1.5}, "between -1 and 1"),
        ({"statistic": "spearman", "scale": "D", "value": 400}, "between 0 and 330"),
        ({"statistic": "signed_rank", "value": -10}, "between 0 and 55"),
        ({"statistic": "chi_bar", "value": -1}, "at least 0"),
        ({"statistic": "triples", "p": 3, "n": 5, "value": 18}, "and 17.9176"),  # 10 ln 6
    ],
)
def test_a_value_that_cannot_occur_is_given_the_range(tab, view, told):
    visit(tab, **view)
    assert re.search(f"cannot occur.* {told} here.$", tab.text_content("#own"))


def test_a_value_is_never_read_on_another_scale(tab):
    visit(tab, statistic="spearman", n=10, value=0.3)
    tab.select_option("#scale", "D")
    assert (tab.input_value("#value"), tab.is_hidden("#own")) == ("", True)
    visit(tab, statistic="S", scale="S", value=100)
    tab.select_option("#statistic", "kendall")
    assert (tab.input_value("#scale"), tab.input_value("#value")) == ("tau", "")
    for link in ({"statistic": "S", "scale": "chi"}, {"statistic": "friedman"}):
        visit(tab, value=9.2, **link)
        assert (tab.is_hidden("#own"), "9.2" in tab.text_content("#substitution")) == (True, True)


def test_it_says_which_way_an_alternative_points(tab):
    for side, way in (("less", "lower"), ("greater", "higher")):
        answer, _ = visit(tab, statistic="mann_whitney", sizes="12 and 15", alternative=side)
        assert answer.startswith("Reject when U " + ("≤" if side == "less" else "≥"))
        assert f"conclude that the first group tends to have {way}" in tab.text_content("#meaning")
    assert "“Less” asks whether the first group tends to have lower" in tab.text_content("#sides")


def test_the_wheel_leaves_a_number_alone(tab):
    visit(tab, statistic="S", p=5, n=12)
    tab.click("#n", position={"x": 10, "y": 10})
    tab.mouse.wheel(0, 120)
    tab.wait_for_function("() => scrollY > 0 || document.getElementById('n').value != 12")
    assert tab.input_value("#n") == "12"


@pytest.mark.parametrize(
    ("view", "told"),
    [
        ({"statistic": "S", "p": 4, "k": 5}, "5 of 4 objects cannot be ranked"),
        ({"statistic": "S", "p": 1}, "p must be a whole number, at least 2"),
        ({"statistic": "triples", "p": 2}, "at least 3"),
        ({"statistic": "kendall", "n": 1}, "at least 2"),
        ({"statistic": "mann_whitney", "sizes": "3,4,5"}, "two groups"),
        ({"statistic": "kruskal", "sizes": "0,4,5"}, "at least 1"),
        ({"statistic": "kruskal", "sizes": "4"}, "two or more"),
    ],
)
def test_an_impossible_design_is_called_so(tab, view, told):
    assert re.match(f"This design is impossible: .*{told}", visit(tab, **view)[0])


def test_the_sizes_that_are_said_to_be_stored_are(tab):
    assert visit(tab, statistic="kruskal", sizes="36,37,38")[0].startswith("This is not stored")
    assert "3 groups of any sizes up to 35, and equal sizes 36 to 40;" in tab.text_content(
        "#meaning"
    )


def test_text_from_a_table_or_an_address_stays_text(tab):
    assert MARKUP in visit(tab, statistic="chi_bar", k="sizes=3,5,4")[0]
    assert "input{" not in copied(tab, "#copy-latex")
    assert tab.locator("img").count() == 0
    visit(tab, statistic="chi_bar", sizes=MARKUP, value=MARKUP)
    assert tab.locator("img").count() == 0
    visit(tab, statistic=MARKUP, p=MARKUP)
    expect(tab.locator("#substitution")).to_contain_text(MARKUP)
    assert tab.locator("img").count() == 0


def test_it_fits_a_phone_and_prints_without_its_controls(tab):
    visit(tab, statistic="control_two_sided", p=4, n=40, alpha=0.001, scale="mean")
    tab.check("#all")
    assert tab.evaluate("document.documentElement.scrollWidth") == 375
    assert tab.is_visible("td.chosen >> nth=0")
    table = tab.locator("#table").bounding_box()
    assert table["x"] + table["width"] <= 375
    tab.locator("tbody tr").last.scroll_into_view_if_needed()
    assert abs(tab.locator("thead th").first.bounding_box()["y"]) < 1
    tab.emulate_media(media="print")
    shown = [tab.is_visible(part) for part in ("#choices", "#actions", "#verdict", "#table")]
    tab.emulate_media(media="screen")
    assert shown == [False, False, True, True]


@pytest.mark.parametrize("name", ["spearman", "kendall", "mann_whitney"])
def test_a_portrait_sheet_holds_every_column_the_value_and_the_tests_name(tab, name):
    visit(tab, statistic=name, value=1, rows="all")
    phone = tab.viewport_size
    tab.set_viewport_size({"width": 680, "height": 1000})  # A4 within margins of 15 mm
    tab.emulate_media(media="print")
    right = tab.locator("td").evaluate_all(
        "all => Math.max(...all.map((td) => td.getBoundingClientRect().left + td.scrollWidth))"
    )
    head, answer = tab.inner_text("thead"), tab.inner_text("#answer")
    tab.emulate_media(media="screen")
    tab.set_viewport_size(phone)
    assert right <= 681
    assert STATISTICS[name].test in head
    assert STATISTICS[name].test in answer
    assert re.search(r"Your \S+ = 1 is significant", answer)
