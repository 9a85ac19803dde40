"""Every value that a flag offers goes through every command that has the flag."""

import argparse
import re
import shutil
from collections import defaultdict

import pytest

from tablegen.cli.parser import build_parser

# In place of the first example in the command's help, which is slow or suits few of its flags.
QUICK = {
    "generate": "generate S --p 4 --n 9",
    "verify": "verify tables",
    "show": "show S --p 4 --n 9",
    "compare": "compare chacko-2",
    "power": "power S --shifts 1,0,0 --n 8 --draws 200",
    "test triples": "test triples triples.csv",
}
# What the manual names for flags that the API checks, so that the parser has no list.
UNLISTED = {
    ("lookup S --p 4 --n 9", "--scale"): "S chi-square W",
    ("show range --p 4 --n 9", "--scale"): "total mean",
    (QUICK["power"], "--density"): "normal logistic uniform laplace exponential",
    ("compare stephens-2", "--table"): "summary differences approximations",
    ("test rankings examples/tasting.csv", "--decimal"): "point",
}
# These say what a file is like, so an example that is otherwise is rightly refused.
OF_THE_FILE = ("--layout",)
# Where that example does not take the flag.
PILOT = "power S --pilot examples/tasting.csv --n 5 --draws 200"
SUITED = {
    **{(name, "--alternative"): f"{name} sign --n 9" for name in ("generate", "lookup", "show")},
    **{("power", flag): PILOT for flag in ("--best", "--missing", "--hidden", "--layout")},
    ("power", "--alternative"): "power sign --shifts 1 --n 9 --draws 200",
    (
        "test mean-ranks",
        "--subset-method",
    ): "test mean-ranks examples/tasting.csv --subset Amber,Dune",
}


def commands(parser):
    branches = [a for a in parser._actions if isinstance(a, argparse._SubParsersAction)]
    if not branches:
        yield parser
    for branch in branches:
        for each in branch.choices.values():
            yield from commands(each)


def lines_by_value():
    lines = defaultdict(list)
    for parser in commands(build_parser()):
        name = parser.prog.removeprefix("tablegen ")
        example = QUICK.get(name) or re.search(r"^  tablegen (.*)", parser.epilog, re.M)[1]
        for action in parser._actions:
            for value in action.choices or ():
                flag = action.option_strings[0]
                lines[flag, value].append(SUITED.get((name, flag), example))
    for (line, flag), values in UNLISTED.items():
        for value in values.split():
            lines[flag, value].append(line)
    return lines


LINES = lines_by_value()


@pytest.mark.parametrize(("flag", "value"), LINES)
def test_it_works_in_some_command_and_breaks_none(cli, root, tmp_path, saved, flag, value):
    shutil.copytree(root / "examples", tmp_path / "examples")
    saved("first,second,third\na,b,c\nb,a,c\na,c,b\n", "triples.csv")
    if flag == "--format":
        cli("generate r_j --p 3 --n 2 --out tables")
    refusals = []
    for line in LINES[flag, value]:
        status, out, err = cli(line, flag, value)
        is_refused = (status, out) == (2, "") and (err.count("\n") == 1 or "\n  tablegen " in err)
        assert (status == 0 and out) or is_refused, (line, err)
        if status:
            refusals.append(err)
    if flag == "--format":
        assert refusals == []
    assert flag in OF_THE_FILE or len(refusals) < len(LINES[flag, value]), refusals


def test_the_manual_names_no_value_that_is_not_offered(root):
    manual = " ".join(page.read_text() for page in (root / "README.md", *root.glob("docs/*.md")))
    listed = {flag for flag, _ in LINES} - {flag for _, flag in UNLISTED}
    named = {
        (flag, value)
        for flag, values in re.findall(r"(--[a-z-]+) ([a-z][a-z\\|-]*)(?=`|\n| --)", manual)
        for value in re.split(r"\\?\|", values)
        if flag in listed
    }
    assert named
    assert named - set(LINES) == set()
