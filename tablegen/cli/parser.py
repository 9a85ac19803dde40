"""The commands. Only the one that is asked for is loaded, and given its flags."""

import argparse
import re
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from typing import Any, NoReturn

from .. import __version__
from ..core.errors import InputError
from ..core.options import options_of
from ..nulls.registry import STATISTICS
from .flags import add_flags

# By name: the module of its function, its summary, and its examples.
_COMMANDS = {
    "generate": (
        "sweeping",
        "Sweep a grid into Parquet tables. With no arguments it writes S, r_max, r_max_bound and "
        "T_k, at the sizes that Stephens and Chacko printed, to ./tablegen-out.",
        ["", "S r_max --p 4..6 --k 1,2 --n 3..10 --out my-tables"],
    ),
    "lookup": (
        "lookup",
        "Give one critical value or p-value, stored or computed.",
        [
            "S --p 4 --k 2 --n 8 --alpha 0.05",
            "S --p 4 --k 2 --n 8 --value 48",
            "friedman --p 5 --n 8 --value 9.6 --scale chi-square",
        ],
    ),
    "show": (
        "showing",
        "Lay a table out as a book would; without --n, for every stored n, or else 3..10.",
        [
            "S --p 4 --k 2 --n 3..10 --alpha 0.05,0.01 --format latex",
            "S --p 3 --k 1 --n 3..6 --tail",
            "S --p 3..6 --n 2..10,inf --alpha 0.05 --across p --scale chi-square",
            "chacko-2 --errata",
            "stephens-4 --p 11..12 --k 1..3",
        ],
    ),
    "book": (
        "showing",
        "Write the stored critical values as an offline web page, or a LaTeX appendix.",
        ["--out tables.html"],
    ),
    "compare": (
        "showing",
        "Hold the published tables against exact values.",
        ["stephens-1 chacko-2"],
    ),
    "verify": ("sweeping", "Check tables against theory and fresh counts.", ["tablegen-out"]),
    "test": ("analysing", "Test your own data.", ["rankings examples/tasting.csv"]),
    "power": (
        "planning",
        "Find a test's power, or how many judges it needs.",
        [
            "S --p 5 --shifts 1.2,0,0,0,0 --power 0.8",
            "S --shifts 0.8,0,0,0,0 --n 20 --k 1,2,5",
            "page --pilot examples/weeks.csv --n 5",
        ],
    ),
}


class Parser(argparse.ArgumentParser):
    """Errors are one line. Abbreviations are off, since a new flag would change their meaning."""

    def __init__(self, **options: Any) -> None:
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(
            allow_abbrev=False,
            formatter_class=formatter,
            argument_default=argparse.SUPPRESS,
            **options,
        )
        # Otherwise argparse takes a list that begins with a negative number for a flag.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def _add(commands: Any, name: str, summary: str, examples: Sequence[str]) -> Parser:
    parser: Parser = commands.add_parser(name, help=summary, description=summary)
    parser.epilog = "examples:" + "".join(f"\n  {parser.prog} {x}".rstrip() for x in examples)
    return parser


def _add_tests(parser: Parser, words: Sequence[str]) -> None:
    """Every public function whose name ends in _test."""
    from .analysing import flags_of, run_test

    package, tests = import_module("tablegen"), parser.add_subparsers(required=True, metavar="KIND")
    kinds = {
        x.removesuffix("_test").replace("_", "-"): x for x in dir(package) if x.endswith("_test")
    }
    for kind in [word for word in words[:1] if word in kinds] or kinds:
        function = getattr(package, kinds[kind])
        own = _add(tests, kind, (function.__doc__ or "").partition("\n")[0], [function.example])
        own.set_defaults(handler=partial(run_test, function))
        add_flags(own, flags_of(function))


def build_parser(words: Sequence[str] | None = None) -> Parser:
    """For this command line; or with None, for any."""
    summary = "Exact null distributions and critical-value tables for rank tests."
    example = "example:\n  tablegen lookup S --p 4 --k 2 --n 8 --alpha 0.05"
    parser = Parser(prog="tablegen", description=summary, epilog=example)
    parser.add_argument("--version", action="version", version=f"tablegen {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, (module, summary, examples) in _COMMANDS.items():
        command = _add(commands, name, summary, examples)
        if words is not None and name not in words[:1]:
            continue
        if name == "test":
            _add_tests(command, (words or ())[1:])
            continue
        handler = getattr(import_module(f"{__package__}.{module}"), name)
        command.set_defaults(handler=handler)
        add_flags(command, options_of(handler))
        if name == "lookup":
            command.epilog = f"{_definitions()}\n\n{command.epilog}"
    return parser


def _definitions() -> str:
    lines = (
        f"  {', '.join((name, *record.aliases)):18} {record.definition}"
        for name, record in STATISTICS.items()
    )
    return "statistics:\n" + "\n".join(lines)
