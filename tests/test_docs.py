"""The manual's examples run, and print what it says. In them, ... stands for any text."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

import tablegen as tg

ROOT = Path(__file__).parent.parent
PAGES = [
    page.relative_to(ROOT).as_posix()
    for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
    if re.search("```(console|pycon)", page.read_text())
]


@pytest.fixture
def typed(cli, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")

    def run(line):
        ran = cli(" ".join(shlex.split(line)[1:]))
        assert ran.status == 0, f"{line}: {ran.err}"
        return ran.out

    return run


@pytest.mark.parametrize("page", [*PAGES, "tests/manual_1_2_0.md"])
def test_examples(typed, page):
    blocks = re.findall(r"```(console|pycon)\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    names = {}
    assert blocks
    for language, text in blocks:
        if language == "pycon":
            example = doctest.DocTestParser().get_doctest(text, names, page, page, 0)
            assert doctest.DocTestRunner().run(example, clear_globs=False).failed == 0
            names = example.globs
        for line, expected in re.findall(r"^\$ (.*)\n((?:[^$].*\n|\n)*)", text, re.MULTILINE):
            printed = typed(line)
            assert doctest.OutputChecker().check_output(expected, printed, doctest.ELLIPSIS), (
                printed
            )


def test_every_command_has_examples_that_run(typed):
    def listed(command):
        return re.findall(r"^    ([a-z-]+)\b", typed(f"tablegen {command} --help"), re.MULTILINE)

    for command in ("", *listed(""), *(f"test {kind}" for kind in listed("test"))):
        examples = re.findall(
            r"^  (tablegen .*)", typed(f"tablegen {command} --help"), re.MULTILINE
        )
        assert examples
        assert all(map(typed, examples))


def test_the_errata_are_current(cli):
    assert (ROOT / "docs/errata.md").read_text().endswith(cli("compare --format markdown").out)


def test_every_public_name_is_documented():
    manual = "".join(page.read_text() for page in ROOT.glob("docs/*.md"))
    assert [
        name for name in tg.__all__ if name not in manual or not getattr(tg, name).__doc__
    ] == []


def test_every_link_leads_somewhere():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings}

    for page in (ROOT / "README.md", ROOT / "CHANGELOG.md", *ROOT.glob("docs/*.md")):
        for path, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), (page.name, path)
            assert not anchor or anchor in anchors(target), (page.name, path, anchor)
