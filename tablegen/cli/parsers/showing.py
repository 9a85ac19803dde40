"""The flags of `lookup`, `show` and `compare`."""

from typing import Any

from . import values
from .parameters import STATISTICS, add_alphas, add_parameters, add_sources
from .shared import add_command


def _add_lookup(commands: Any) -> None:
    parser = add_command(
        commands,
        "lookup",
        "lookup:lookup",
        "Give one critical value or p-value, stored or computed.",
        "lookup S --p 4 --k 2 --n 8 --alpha 0.05",
        "lookup S --p 4 --k 2 --n 8 --value 48",
    )
    parser.add_argument("statistic", metavar="STATISTIC", help=STATISTICS)
    add_parameters(parser, values.whole_number)
    question = parser.add_mutually_exclusive_group()
    question.add_argument("--alpha", default="0.05", help="give the critical value (default: 0.05)")
    question.add_argument("--value", help="give this value's p-value")
    add_sources(parser)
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
    parser.add_argument("statistic", metavar="STATISTIC", help=STATISTICS)
    add_parameters(parser, values.whole_numbers)
    kind = parser.add_mutually_exclusive_group()
    add_alphas(kind)
    kind.add_argument("--tail", action="store_true", help="every value with its tail probability")
    add_sources(parser)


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


def add_showing(commands: Any) -> None:
    for add in (_add_lookup, _add_show, _add_compare):
        add(commands)
