"""The flags that say how a file is read."""

import argparse
from typing import Any

from . import values
from .shared import Parser


def add_file_flags(parser: Parser) -> None:
    add = parser.add_argument_group("the file").add_argument
    add("--header", action=argparse.BooleanOptionalAction, help="whether the first row has names")
    add("--footer", type=int, metavar="N", help="leave out the last N rows; 0 keeps all")
    add("--delimiter", metavar="CHARACTER", help="or tab, or space")
    add("--decimal", metavar="point|comma", help="the decimal mark")
    add("--encoding", metavar="NAME", help="if it is not Unicode; such as cp1252")
    add("--sheet", metavar="NAME", help="of a workbook; or the number of a document's table")
    add("--hidden", choices=("keep", "skip"), help="a sheet's hidden rows and columns")
    add(
        "--na",
        type=values.names,
        action="extend",
        metavar="CODE",
        help="a code for a missing value, such as -99; may be repeated",
    )
    add(
        "--where",
        action="append",
        metavar="COLUMN=VALUE",
        help="use only these rows; may be repeated",
    )
    told = "pass the checks for what is unlikely to be meant, such as -99 among the values"
    add("--as-is", action="store_true", default=None, help=told)


def add_value_flags(parser: Any) -> None:
    add = parser.add_argument
    add("--columns", type=values.names, metavar="A,B", help="those of a wide table that are used")
    told = "answers in words, from the lowest to the highest"
    add("--levels", type=values.names, metavar="A,B,C", help=told)


def add_occasion_flags(parser: Any) -> None:
    parser.add_argument("--id", metavar="COLUMN", help="the subjects")
    parser.add_argument("--occasion", metavar="COLUMN", help="in a long table: which of the two")


def add_ranking_flags(parser: Parser, wide: bool = True) -> None:
    add = parser.add_argument_group("the rankings").add_argument
    add("--best", choices=("high", "low"), help="which end is best; rankings have 1 first")
    add("--judge", metavar="COLUMN", help="the judges' ids")
    add("--object", metavar="COLUMN", help="in a long table")
    add("--value", metavar="COLUMN", help="in a long table")
    add("--question", metavar="NUMBER|TEXT", help="where a survey has several")
    if wide:
        add("--average", action="store_true", default=None, help="the mean of each cell's runs")
        add(
            "--missing",
            choices=("last", "absent", "drop"),
            help="a gap was ranked below the rest, or never shown; or leave its judge out",
        )
        add(
            "--layout",
            metavar="wide|long|transposed|choices|sums",
            help="a row a judge, a row a value, a column a judge, a column a place, or rank sums",
        )
        add("--count", metavar="COLUMN", help="how many judges gave each row")
        add(
            "--objects",
            type=values.names,
            metavar="A,B",
            help="the columns of objects, or of places",
        )
        add(
            "--no-id",
            dest="judge",
            action="store_const",
            const=False,
            help="a wide table has no ids",
        )


def add_order_flags(parser: Any) -> None:
    told = "needed unless numbers, ISO dates or a wide table's columns give it"
    parser.add_argument("--order", type=values.names, metavar="A,B", help=told)
    told = "the values should fall along the order"
    parser.add_argument("--decreasing", action="store_true", help=told)
