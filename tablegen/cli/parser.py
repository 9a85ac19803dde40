"""The commands and their flags. A flag's name is that of the argument it is passed to."""

from collections.abc import Callable
from typing import Any

from .. import __version__
from ..nulls.registry import FAMILIES
from . import values
from .data_parser import add_tests
from .flags import Parser, add_command, add_tables

_STATISTICS = "one of " + ", ".join(FAMILIES)


def _add_parameters(parser: Parser, numbers: Callable[[str], Any]) -> None:
    ranges = "Each of --p, --k and --n takes a list: 4, or 3..6,10, or 10..50:10."
    add = parser.add_argument_group(
        "parameters", ranges if numbers is values.whole_numbers else None
    ).add_argument
    add("--p", type=numbers, help="objects or treatments")
    add("--k", type=numbers, help="objects that a judge ranks (default: p); or ordered groups")
    add("--n", type=numbers, help="judges, repetitions, or observations in a group")
    add("--scores", type=values.names, metavar="S1,S2", help="in place of --k; the rest score 0")
    add(
        "--sizes",
        type=values.whole_numbers,
        metavar="N1,N2",
        help="group sizes, for T_k and chi_bar",
    )
    add("--blocks", type=values.name_lists, metavar="'A,B;B,C'", help="the design, for durbin")


def _add_alphas(parser: Any) -> None:
    told = "default: 0.1,0.05,0.025,0.01,0.005,0.001"
    parser.add_argument("--alpha", type=values.names, nargs="+", action="extend", help=told)


def _add_sources(parser: Parser) -> None:
    add_tables(parser)
    parser.add_argument(
        "--no-compute", dest="compute", action="store_false", help="use stored tables only"
    )


def _add_generate(commands: Any) -> None:
    parser = add_command(
        commands,
        "generate",
        "sweeping:generate",
        "Sweep a grid into Parquet tables; with no arguments, the grids of the published tables.",
        "generate",
        "generate S r_max --p 4..6 --k 1,2 --n 3..10 --out my-tables",
    )
    add = parser.add_argument
    add("statistics", nargs="*", metavar="STATISTIC", help=f"{_STATISTICS} (default: S r_max)")
    _add_parameters(parser, values.whole_numbers)
    _add_alphas(parser)
    add("--out", default="tablegen-out", metavar="DIR", help="default: tablegen-out")
    add("--jobs", type=int, metavar="N", help="threads (default: one for each core)")
    add("--memory", metavar="SIZE", help="such as 8GB (default: three quarters of the machine's)")
    add("--scheduler", metavar="ADDRESS", help="compute on this Dask cluster")
    add("--dry-run", action="store_true", help="list the work with its states and memory")


def _add_lookup(commands: Any) -> None:
    parser = add_command(
        commands,
        "lookup",
        "lookup:lookup",
        "Give one critical value or p-value, stored or computed.",
        "lookup S --p 4 --k 2 --n 8 --alpha 0.05",
        "lookup S --p 4 --k 2 --n 8 --value 48",
    )
    parser.add_argument("statistic", metavar="STATISTIC", help=_STATISTICS)
    _add_parameters(parser, values.whole_number)
    question = parser.add_mutually_exclusive_group()
    question.add_argument("--alpha", default="0.05", help="give the critical value (default: 0.05)")
    question.add_argument("--value", help="give this value's p-value")
    _add_sources(parser)
    parser.add_argument("--plot", metavar="FILE", help="draw the distribution (png, pdf or svg)")


def _add_show(commands: Any) -> None:
    parser = add_command(
        commands,
        "show",
        "showing:show",
        "Lay a table out as a book would; without --n, for every stored n.",
        "show S --p 4 --k 2 --n 3..10 --alpha 0.05,0.01 --format latex",
        "show S --p 3 --k 1 --n 5 --tail",
    )
    parser.add_argument("statistic", metavar="STATISTIC", help=_STATISTICS)
    _add_parameters(parser, values.whole_numbers)
    kind = parser.add_mutually_exclusive_group()
    _add_alphas(kind)
    kind.add_argument("--tail", action="store_true", help="every value with its tail probability")
    _add_sources(parser)


def _add_checks(commands: Any) -> None:
    summary = "Hold the published tables against exact values."
    parser = add_command(
        commands, "compare", "showing:compare", summary, "compare stephens-1 chacko-2"
    )
    told = "stephens-1 to -4, chacko-1, chacko-2, pendergrass-2 to -4, or an author (default: all)"
    parser.add_argument("names", nargs="*", metavar="TABLE", help=told)
    parser.add_argument(
        "--table", metavar="NAME", help="print only summary, differences or approximations"
    )
    summary = "Check tables against theory and fresh counts."
    parser = add_command(commands, "verify", "sweeping:verify", summary, "verify tablegen-out")
    parser.add_argument("folder", nargs="?", metavar="DIR", help="default: the shipped tables")


def build_parser() -> Parser:
    summary = "Exact null distributions and critical-value tables for rank tests."
    example = "example:\n  tablegen lookup S --p 4 --k 2 --n 8 --alpha 0.05"
    parser = Parser(prog="tablegen", description=summary, epilog=example)
    parser.add_argument("--version", action="version", version=f"tablegen {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for add in (_add_generate, _add_lookup, _add_show, _add_checks):
        add(commands)
    summary = "Test your own data."
    example = "example:\n  tablegen test rankings examples/tasting.csv"
    add_tests(commands.add_parser("test", help=summary, description=summary, epilog=example))
    return parser
