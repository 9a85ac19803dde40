"""The page in headless Chromium. Expected values: what `lookup` prints."""

import csv
import io
import random
import re
import shutil
from urllib.parse import urlencode

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from playwright.sync_api import expect, sync_playwright

import tablegen as tg
from tablegen.cli import main

MARKUP = "</script><img src=x onerror=alert(1)>\\input{x}"
CONTROLS = ("statistic", "p", "k", "n", "alpha", "scale")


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
        pytest.skip("the page is not tested, for want of Chromium: run scripts/install_browser")
    address, faults = request.getfixturevalue("file").as_uri(), []
    expect.set_options(timeout=60_000)
    with sync_playwright() as driver:
        no_hosts = ["--host-resolver-rules=MAP * ~NOTFOUND"]
        chromium = driver.chromium.launch(executable_path=browser, args=no_hosts)
        phone = {"width": 360, "height": 740}
        clipboard = ["clipboard-read", "clipboard-write"]
        tab = chromium.new_context(offline=True, viewport=phone, permissions=clipboard).new_page()
        tab.on("pageerror", lambda error: faults.append(error))
        tab.on("console", lambda message: faults.append(message.text))
        tab.on("request", lambda asked: asked.url.startswith("http") and faults.append(asked.url))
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
            const view = Object.fromEntries(controls.map((id) => [id, of(id).value]));
            return [`${of("verdict").textContent}. ${of("level").textContent}`, view];
        }""",
        [urlencode(view), CONTROLS],
    )


def copied(tab, button):
    tab.click(button)
    expect(tab.locator("#status")).to_have_text("Copied.")
    return tab.evaluate("navigator.clipboard.readText()")


def assert_agrees(cli, answer, view, *more):
    flags = [
        f"--{value}" if "=" in value else f"--{name}={value}"
        for name, value in view.items()
        if value and name != "statistic"
    ]
    said = " ".join(cli("lookup --no-compute", view["statistic"], *flags, *more).out.split())
    if answer.startswith("No attainable"):
        assert "No attainable value" in said, view
        return
    side, value, level = re.fullmatch(r"Reject when .* ([≥≤]) (\S+)\. (.*)", answer).groups()
    relation = {"≥": ">=", "≤": "<="}[side]
    assert re.search(rf"{relation} {re.escape(value)}( = \S+)?\. {re.escape(level)}", said), view


def test_it_is_one_small_file_that_names_no_other(file, own_tables):
    text = file.read_text()
    assert len(text) < 5e6
    assert not re.search(r"https?://|src=|@import", text)
    assert str(own_tables) not in text


def test_every_question_agrees_with_lookup(tab, cli, own_tables):
    draw, seen = random.Random(0), set()
    names = tab.locator("#statistic option").evaluate_all("all => all.map((o) => o.value)")
    assert {"S", "r_min", "control_two_sided", "r_max_bound", "T_k", "triples"} < set(names)
    for name in names * 8:
        p = draw.randint(2, 20)
        wanted = {"p": p, "k": draw.choice([p, p - 1, 2]), "n": draw.choice([1, 3, 8, 32, 97])}
        wanted["alpha"] = draw.choice([0.1, 0.05, 0.01, 0.001])
        wanted["scale"] = draw.choice(
            ["S", "chi-square", "W"] if name == "S" else ["total", "mean"]
        )
        answer, view = visit(tab, statistic=name, **wanted)
        if "not stored" not in answer:
            assert_agrees(cli, answer, view, "--tables", own_tables)
            seen.add(tuple(view.values()))
    assert len(seen) > 60


def test_a_users_own_levels_and_scores_are_added(tab, cli, own_tables):
    for wanted in (
        {"statistic": "r_max", "p": "3", "k": "3", "n": "4", "alpha": "0.2"},
        {"statistic": "r_j", "p": "4", "k": "3", "n": "3", "alpha": "0.2"},
        {"statistic": "r_j", "p": "4", "k": "scores=5,2,1", "n": "6", "alpha": "0.05"},
    ):
        answer, view = visit(tab, **wanted)
        assert view == wanted | {"scale": "total"}
        assert answer.startswith("Reject")
        assert_agrees(cli, answer, view, "--tables", own_tables)


def test_what_was_not_counted_is_marked_and_gives_way_to_a_count(tab, cli, own_tables):
    for p, n, alpha, mark in ((21, 9, 0.05, "s"), (21, 9, 1e-15, "b"), (4, 8, 0.05, "")):
        answer, view = visit(tab, statistic="S", p=p, n=n, alpha=alpha, scale="W")
        assert_agrees(cli, answer, view, "--tables", own_tables)
        assert "".join(tab.locator("td.chosen sup").all_text_contents())[:1] == mark
        assert ("s: not counted" in tab.text_content("#notes")) == (p == 21)


def test_the_keyboard_alone_makes_a_view_whose_address_brings_it_back(tab):
    visit(tab, statistic="S", p=5, n=7, alpha=0.1)
    tab.focus("#statistic")
    steps = (["ArrowUp"], ["ArrowUp"] * 2, ["ArrowDown"], ["ArrowDown"], ["Tab"] * 3)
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
    assert (latex.count(r"\label{tab:S-S-p4-k2}"), latex.count(r"\begin{table}")) == (1, 2)


def test_a_view_that_is_not_stored_is_pointed_out(tab):
    assert visit(tab, statistic="H_bar", k=3, n=5000)[1]["n"] == "15"
    expect(tab.locator("#substitution")).to_contain_text("no n = 5000")
    visit(tab, statistic="H_bar", k=3, n=5)
    expect(tab.locator("#substitution")).to_be_hidden()


def test_text_from_a_table_or_an_address_stays_text(tab):
    assert MARKUP in visit(tab, statistic="chi_bar", k="sizes=3,5,4")[0]
    assert "input{" not in copied(tab, "#copy-latex")
    assert tab.locator("img").count() == 0
    visit(tab, statistic=MARKUP, p=MARKUP)
    expect(tab.locator("#substitution")).to_contain_text(MARKUP)
    assert tab.locator("img").count() == 0


def test_it_fits_a_phone_and_prints_without_its_controls(tab):
    visit(tab, statistic="control_two_sided", p=4, n=40, alpha=0.001, scale="mean")
    assert tab.evaluate("document.documentElement.scrollWidth") == 360
    box = tab.locator("td.chosen").first.bounding_box()
    assert 0 < box["x"] < 360 - box["width"]
    tab.emulate_media(media="print")
    shown = [tab.is_visible(part) for part in ("#choices", "#actions", "#verdict", "#table")]
    tab.emulate_media(media="screen")
    assert shown == [False, False, True, True]
