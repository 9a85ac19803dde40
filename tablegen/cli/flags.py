"""From declared options to flags, and the syntax of their lists and ranges."""

import argparse
import csv
import math
import re
from argparse import ArgumentTypeError
from functools import cache
from typing import Any

from ..core.options import Declarations, Option, option
from ..core.request import ALTERNATIVES
from ..nulls.registry import STATISTICS, parameters_of
from ..report.render import FORMATS

_RANGE = re.compile(r"(-?[0-9]{1,18})(?:\.\.(-?[0-9]{1,18})(?::([0-9]{1,18}))?)?")
_MOST_VALUES = 200_000


def whole_numbers(text: str) -> list[int]:
    """'3..6,10,20..50:10' is 3, 4, 5, 6, 10, 20, 30, 40, 50."""
    numbers: list[int] = []
    for part in text.split(","):
        match = _RANGE.fullmatch(part.strip())
        if not match:
            raise ArgumentTypeError(f"expected whole numbers such as 4 or 3..6,10; got {text!r}")
        first, last, step = int(match[1]), int(match[2] or match[1]), int(match[3] or 1)
        if last < first or step == 0:
            raise ArgumentTypeError(f"the range {part} is empty")
        if len(numbers) + (last - first) // step >= _MOST_VALUES:
            raise ArgumentTypeError(f"{text} has over {_MOST_VALUES:,} values")
        numbers += range(first, last + 1, step)
    return numbers


def whole_numbers_or_infinity(text: str) -> list[float]:
    """As `whole_numbers`, and 'inf' may be among them."""
    parts = text.split(",")
    finite = [part for part in parts if part.strip().lower() != "inf"]
    numbers: list[float] = [*whole_numbers(",".join(finite))] if finite else []
    return numbers if finite == parts else [*numbers, math.inf]


def whole_number(text: str) -> int:
    numbers = whole_numbers(text)
    if len(numbers) > 1:
        raise ArgumentTypeError(f"expected one number, not {text}; show takes ranges")
    return numbers[0]


def grid_of_sizes(text: str) -> list[int] | list[list[int]]:
    """'4,5,6' is three groups, and '2..9x2..9' every pair of sizes from 2 to 9."""
    if "x" in text:
        return [whole_numbers(group) for group in text.split("x")]
    return whole_numbers(text)


def sizes(text: str) -> list[int]:
    """One design: '4,5,6' or '4x5x6'."""
    if "x" in text:
        return [whole_number(group) for group in text.split("x")]
    return whole_numbers(text)


def names(text: str) -> list[str]:
    """Separated by commas; a name with a comma goes in double quotes."""
    try:
        items = [item.strip() for item in next(csv.reader([text], skipinitialspace=True))]
    except csv.Error:
        items = []
    if not items or "" in items:
        raise ArgumentTypeError(f"expected a list with commas between its items; got {text!r}")
    return items


def name_lists(text: str) -> list[list[str]]:
    """'a,b;c,d' is two lists."""
    return [names(part) for part in text.split(";")]


def contrast(text: str) -> list[str] | dict[str, str]:
    """'1,-1,0' or 'a=1,b=-1'."""
    items = names(text)
    if all("=" in item for item in items):
        return dict(item.rsplit("=", 1) for item in items)
    return items


# How each kind of option is typed.
_SYNTAX: dict[str, dict[str, Any]] = {
    "bool": {"action": "store_true"},
    "int": {"type": int, "metavar": "N"},
    "number": {"metavar": "X"},
    "str": {"metavar": "TEXT"},
    "column": {"metavar": "COLUMN"},
    "column or False": {"metavar": "COLUMN"},
    "path": {"metavar": "FILE"},
    "path or data": {"metavar": "FILE"},
    "folder": {"metavar": "DIR"},
    "folder or list of folders": {"action": "append", "metavar": "DIR"},
    "list": {"type": names, "metavar": "A,B"},
    "list of lists": {"type": name_lists, "metavar": "'A,B;C,D'"},
    "list, or list of lists": {"type": name_lists, "action": "extend", "metavar": "S1,S2"},
    "list of contrasts": {"type": contrast, "action": "append", "metavar": "A=1,B=-1"},
    "code or list of codes": {"type": names, "action": "extend", "metavar": "CODE"},
    "dict, or list of 'COLUMN=VALUE'": {"action": "append", "metavar": "COLUMN=VALUE"},
    "number or list of numbers": {"type": names, "nargs": "+", "action": "extend", "metavar": "X"},
    "one of a grid": {"type": whole_number, "metavar": "N"},
    "int or list of int": {"type": whole_numbers, "metavar": "3..6,10"},
    "ints or inf": {"type": whole_numbers_or_infinity, "metavar": "3..6,inf"},
    "list of int": {"type": sizes, "metavar": "N1,N2"},
    "grid of sizes": {"type": grid_of_sizes, "metavar": "N1,N2"},
    # These are arguments, and no flags.
    "argument": {},
    "optional argument": {"nargs": "?"},
    "arguments": {"nargs": "*"},
}
_PYTHON_ONLY = ("progress", "client", "means", "dispersion")
NEGATED = {"header": "--no-header", "judge": "--no-id"}  # the flags that give False
FORMAT = option(FORMATS, "CSV and JSON are never shortened or rounded.", "text")
TABLE = option("str", "Print this table alone, with all its rows and columns.")


def plot_of(what: str) -> Any:
    return option("path", f"Draw {what} (png, pdf or svg).")


def flag_of(keyword: str) -> str:
    return "--contrast" if keyword == "contrasts" else f"--{keyword.replace('_', '-')}"


def add_flags(parser: argparse.ArgumentParser, options: Declarations) -> None:
    """A flag that is not given is left out, so that the function's own default holds."""
    section = cache(parser.add_argument_group)
    for name, each in options.items():
        if name in _PYTHON_ONLY:
            continue
        add = (section(each.section) if each.section else parser).add_argument
        syntax = _SYNTAX[each.kind] if isinstance(each.kind, str) else {"choices": each.kind}
        told = re.sub(r"`(\w+)`", lambda other: flag_of(other[1]), each.told).replace("%", "%%")
        if syntax.get("action") in ("append", "extend"):
            told += " It may be repeated."
        if "argument" in each.kind:
            add(name, metavar=name.upper(), help=told, **syntax)
        elif each.default is True:
            add(
                flag_of(f"no_{name}"),
                dest=name,
                action="store_false",
                help=f"Do not {told[0].lower()}{told[1:]}",
            )
        else:
            add(flag_of(name), dest=name, help=told, **syntax)
        if name in NEGATED:
            add(
                NEGATED[name],
                dest=name,
                action="store_false",
                help=f"There is no {NEGATED[name][5:]}.",
            )


def _takers(parameter: str) -> str:
    return ", ".join(name for name in STATISTICS if parameter in parameters_of(name))


def parameter_flags(numbers: str, n: str, sizes: str) -> Declarations:
    """Those of a statistic, from the kinds of p and k, of n, and of the sizes."""
    grid = " A grid has a list for each: 2..20x2..20." if sizes == "grid of sizes" else ""
    steps = " A range may have a step: 10..50:10." if grid else ""
    options = {
        "p": Option(numbers, "Objects or treatments."),
        "k": Option(numbers, "Objects that a judge ranks, by default all; or groups."),
        "n": Option(n, f"Judges, repetitions, or observations in a group.{steps}"),
        "scores": Option("list", "In place of `k`; the rest score 0."),
        "sizes": Option(sizes, f"Of the groups, for {_takers('sizes')}.{grid}"),
        "blocks": Option("list of lists", f"The design, for {_takers('blocks')}."),
        "alternative": Option(ALTERNATIVES, f"For {_takers('alternative')}; by default two-sided."),
    }
    return {name: each._replace(section="parameters") for name, each in options.items()}
