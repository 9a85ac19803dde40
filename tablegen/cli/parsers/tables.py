"""The flags of the commands on tables: generate, lookup, show, book, compare and verify."""

from collections import defaultdict
from typing import Any

from ...nulls.registry import STATISTICS
from . import values
from .parameters import NAMES, add_alphas, add_method, add_parameters, add_sources
from .shared import Parser, add_command, add_digits, add_plot, add_tables


def _add_generate(commands: Any) -> None:
    parser = add_command(
        commands,
        "generate",
        "sweeping:generate",
        "Sweep a grid into Parquet tables. With no arguments it writes S, r_max, r_max_bound and "
        "T_k, at the sizes that Stephens and Chacko printed, to ./tablegen-out.",
        "generate",
        "generate S r_max --p 4..6 --k 1,2 --n 3..10 --out my-tables",
    )
    add = parser.add_argument
    add("statistics", nargs="*", metavar="STATISTIC", help=f"{NAMES} (default: S r_max)")
    add_parameters(parser, values.whole_numbers)
    add_alphas(parser)
    add_method(
        parser, "exact", "default: exact. The others store critical values, each with its error"
    )
    add("--out", default="tablegen-out", metavar="DIR", help="default: tablegen-out")
    add("--jobs", type=int, metavar="N", help="threads (default: one for each core)")
    add("--memory", metavar="SIZE", help="such as 8GB (default: three quarters of the machine's)")
    add("--scheduler", metavar="ADDRESS", help="compute on this Dask cluster")
    add("--dry-run", action="store_true", help="list the work with its memory, passes and time")
    add("--critical-values-only", action="store_true", help="check each count, and then drop it")


def _add_verify(commands: Any) -> None:
    summary = "Check tables against theory and fresh counts."
    parser = add_command(commands, "verify", "sweeping:verify", summary, "verify tablegen-out")
    parser.add_argument("folder", nargs="?", metavar="DIR", help="default: the shipped tables")


def _definitions() -> str:
    lines = (
        f"  {', '.join((name, *record.aliases)):18} {record.definition}"
        for name, record in STATISTICS.items()
    )
    return "statistics:\n" + "\n".join(lines)


def _add_scale(parser: Parser) -> None:
    by_scales = defaultdict(list)
    for name, record in STATISTICS.items():
        by_scales[" or ".join(unit.name for unit in record.scales)].append(name)
    told = "; ".join(
        f"{units} for {', '.join(names)}" for units, names in by_scales.items() if units
    )
    parser.add_argument("--scale", help=told)


def _add_lookup(commands: Any) -> None:
    parser = add_command(
        commands,
        "lookup",
        "lookup:lookup",
        "Give one critical value or p-value, stored or computed.",
        "lookup S --p 4 --k 2 --n 8 --alpha 0.05",
        "lookup S --p 4 --k 2 --n 8 --value 48",
        "lookup friedman --p 5 --n 8 --value 9.6 --scale chi-square",
    )
    parser.epilog = f"{_definitions()}\n\n{parser.epilog}"
    parser.add_argument("statistic", metavar="STATISTIC", help="one of those defined below")
    add_parameters(parser, values.whole_number)
    question = parser.add_mutually_exclusive_group()
    question.add_argument("--alpha", default="0.05", help="give the critical value (default: 0.05)")
    question.add_argument("--value", help="give this value's p-value")
    _add_scale(parser)
    add_sources(parser)
    add_plot(parser, "the distribution")


def _add_show(commands: Any) -> None:
    parser = add_command(
        commands,
        "show",
        "showing:show",
        "Lay a table out as a book would; without --n, for every stored n, or else 3..10.",
        "show S --p 4 --k 2 --n 3..10 --alpha 0.05,0.01 --format latex",
        "show S --p 3 --k 1 --n 3..6 --tail",
        "show S --p 3..6 --n 2..10,inf --alpha 0.05 --across p --scale chi-square",
        "show chacko-2 --errata",
        "show stephens-4 --p 11..12 --k 1..3",
    )
    told = f"{NAMES}; or a published table: stephens-1 to stephens-4, chacko-1, chacko-2"
    parser.add_argument("statistic", metavar="STATISTIC", help=told)
    add_parameters(parser, values.whole_numbers, limit=True)
    kind = parser.add_mutually_exclusive_group()
    add_alphas(kind)
    kind.add_argument("--tail", action="store_true", help="every value with its tail probability")
    add = parser.add_argument
    told = "what goes across the top (default: alpha; n for --tail)"
    add("--across", choices=("alpha", "p", "k", "n"), help=told)
    _add_scale(parser)
    add_digits(parser)
    add("--no-levels", dest="levels", action="store_false", help="leave the attained levels out")
    add("--errata", action="store_true", help="mark where a published table is printed otherwise")
    add_sources(parser)


def _add_book(commands: Any) -> None:
    summary = "Write the stored critical values as an offline web page, or a LaTeX appendix."
    example = "example:\n  tablegen book --out tables.html"
    parser = commands.add_parser("book", help=summary, description=summary, epilog=example)
    parser.set_defaults(handler="showing:book")
    told = "ends in .html or .tex (default: tables.html)"
    parser.add_argument("--out", default="tables.html", metavar="FILE", help=told)
    add_tables(parser)


def _add_compare(commands: Any) -> None:
    summary = "Hold the published tables against exact values."
    parser = add_command(
        commands, "compare", "showing:compare", summary, "compare stephens-1 chacko-2"
    )
    told = "stephens-1 to -4, chacko-1, chacko-2, pendergrass-2 to -4, or an author (default: all)"
    parser.add_argument("names", nargs="*", metavar="TABLE", help=told)
    parser.add_argument(
        "--table", metavar="NAME", help="print only summary, differences or approximations"
    )


def add_table_commands(commands: Any) -> None:
    for add in (_add_generate, _add_lookup, _add_show, _add_book, _add_compare, _add_verify):
        add(commands)
