"""The flags that name a statistic, its parameters and where its tables are."""

from collections.abc import Callable
from typing import Any

from ...core.request import ALTERNATIVES
from ...nulls.registry import STATISTICS, parameters_of
from . import values
from .shared import Parser, add_tables

NAMES = "one of " + ", ".join(STATISTICS)


def _takers(parameter: str) -> str:
    return ", ".join(name for name in STATISTICS if parameter in parameters_of(name))


def add_parameters(parser: Parser, numbers: Callable[[str], Any], limit: bool = False) -> None:
    grid = numbers is values.whole_numbers
    ranges = (
        "Each of --p, --k and --n takes a list: 4, or 3..6,10, or 10..50:10. "
        "A grid of sizes has a list for each group: --sizes 2..20x2..20."
    )
    add = parser.add_argument_group("parameters", ranges if grid else None).add_argument
    add("--p", type=numbers, help="objects or treatments")
    add("--k", type=numbers, help="objects that a judge ranks (default: p); or groups")
    told = "judges, repetitions, or observations in a group"
    if limit:
        add("--n", type=values.whole_numbers_or_infinity, help=f"{told}; inf for the limit")
    else:
        add("--n", type=numbers, help=told)
    add("--scores", type=values.names, metavar="S1,S2", help="in place of --k; the rest score 0")
    add(
        "--sizes",
        type=values.grid_of_sizes if grid else values.sizes,
        metavar="N1,N2",
        help=f"group sizes, for {_takers('sizes')}",
    )
    add(
        "--blocks",
        type=values.name_lists,
        metavar="'A,B;B,C'",
        help=f"the design, for {_takers('blocks')}",
    )
    add(
        "--alternative",
        choices=ALTERNATIVES,
        help=f"for {_takers('alternative')} (default: two-sided)",
    )


def add_alphas(parser: Any) -> None:
    told = "default: 0.1,0.05,0.025,0.01,0.005,0.001"
    parser.add_argument("--alpha", type=values.names, nargs="+", action="extend", help=told)


def add_method(parser: Parser, default: str, told: str) -> None:
    parser.add_argument(
        "--method",
        choices=("auto", "exact", "inversion", "series", "monte-carlo"),
        default=default,
        help=told,
    )


def add_sources(parser: Parser) -> None:
    add_method(parser, "auto", "default: auto, which counts what is quick. exact always counts")
    add_tables(parser)
    parser.add_argument(
        "--no-compute", dest="compute", action="store_false", help="use stored tables only"
    )
