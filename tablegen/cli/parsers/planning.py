"""The flags of `tablegen power`. Their defaults live in the API."""

import re
from typing import Any

from ...nulls.registry import WITH_POWER
from . import values
from .reading import (
    add_file_flags,
    add_occasion_flags,
    add_order_flags,
    add_ranking_flags,
    add_value_flags,
)
from .shared import add_alternative, add_command, add_plot, add_tables


def add_power(commands: Any) -> None:
    parser = add_command(
        commands,
        "power",
        "analysing:run_power",
        "Find a test's power, or how many judges it needs.",
        "power S --p 5 --shifts 1.2,0,0,0,0 --power 0.8",
        "power S --shifts 0.8,0,0,0,0 --n 20 --k 1,2,5",
        "power page --pilot examples/weeks.csv --n 5",
    )
    # Otherwise argparse takes a list that begins with a negative number for a flag.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    add = parser.add_argument
    add(
        "statistic",
        metavar="STATISTIC",
        help=", ".join(WITH_POWER),
    )
    add("--n", type=values.whole_numbers, help="judges, or a group's size; takes a list: 10..50:10")
    add("--power", help="in place of --n: find the smallest n with this power")
    add("--alpha", help="default: 0.05")
    add_alternative(parser, "for a two-sided test (default: two-sided)")
    add("--table", choices=("designs", "curve"), help="print that table in full")
    add_plot(parser, "power against n")
    add = parser.add_argument_group("the design").add_argument
    add("--p", type=int, help="objects (default: one for each shift)")
    add("--k", type=values.whole_numbers, help="places ranked, a list to compare; or groups")
    add(
        "--sizes",
        type=values.sizes,
        metavar="N1,N2",
        help="of unequal groups; with --n or --power, their proportions",
    )
    add(
        "--scores",
        type=values.name_lists,
        action="extend",
        metavar="S1,S2",
        help="the scores of the best places; repeat it to compare",
    )
    add("--block-size", type=int, metavar="N", help="for pairs: the comparisons ranked together")
    differences = parser.add_argument_group("how the objects differ")
    add = differences.add_argument
    add(
        "--shifts",
        type=values.names,
        metavar="D1,D2",
        help="in standard deviations; high is best, and a control comes first",
    )
    add(
        "--density",
        metavar="NAME",
        help="normal (default), logistic, uniform, laplace, exponential",
    )
    add("--correlation", metavar="R", help="for spearman and kendall: of two normal variables")
    add("--ratings", type=values.names, metavar="R1,R2", help="for triples")
    add("--pilot", metavar="FILE", help="in place of --shifts: data, read as by tablegen test")
    add("--control", metavar="NAME", help="in the pilot")
    add("--group", metavar="COLUMN", help="in a long pilot of groups")
    add("--x", metavar="COLUMN", help="in a pilot of pairs of values")
    add("--y", metavar="COLUMN", help="likewise")
    add("--centre", metavar="X", help="likewise")
    add_occasion_flags(differences)
    add_value_flags(differences)
    add_order_flags(differences)
    simulation = parser.add_argument_group("the simulation")
    add = simulation.add_argument
    add("--draws", type=int, metavar="N", help="default: enough for a power within 0.005")
    add("--seed", type=int, help="default: 0")
    add("--jobs", type=int, metavar="N", help="threads")
    add_tables(simulation)
    add_ranking_flags(parser)
    add_file_flags(parser)
