"""The flags of `tablegen test`. Their defaults live in the API."""

import argparse
from typing import Any

from . import values
from .flags import Parser, add_command, add_tables


def _add_test(tests: Any, name: str, summary: str, *examples: str) -> Parser:
    parser = add_command(
        tests, name, "testing:run_test", summary, *(f"test {name} {e}" for e in examples)
    )
    parser.set_defaults(function=f"{name.replace('-', '_')}_test")
    parser.add_argument(
        "file", metavar="FILE", help="CSV, TSV, xlsx or PrefLib; - for standard input"
    )
    parser.add_argument("--alpha", help="default: 0.05")
    parser.add_argument("--table", metavar="NAME", help="print one of the result's tables in full")
    return parser


def _add_file_flags(parser: Parser) -> None:
    add = parser.add_argument_group("the file (found unaided, as a rule)").add_argument
    add("--header", action=argparse.BooleanOptionalAction, help="whether the first row has names")
    add("--footer", type=int, metavar="N", help="leave out the last N rows; 0 keeps all")
    add("--delimiter", metavar="CHARACTER", help="or tab, or space")
    add("--decimal", metavar="point|comma", help="the decimal mark")
    add("--encoding", metavar="NAME", help="such as cp1250")
    add("--sheet", metavar="NAME", help="of a workbook")


def _add_method_flags(parser: Parser, tabled: bool = True) -> None:
    group = parser.add_argument_group("the p-value")
    methods = ("auto", "exact", "monte-carlo", "asymptotic")
    group.add_argument(
        "--method", choices=methods, help="auto: exact if that is quick, else monte-carlo"
    )
    group.add_argument("--draws", type=int, metavar="N", help="default: up to 99,999")
    group.add_argument("--seed", type=int, help="default: 0")
    group.add_argument("--jobs", type=int, metavar="N", help="threads")
    if tabled:
        add_tables(group)


def _add_ranking_flags(parser: Parser, wide: bool = True) -> None:
    add = parser.add_argument_group("the rankings").add_argument
    add("--best", choices=("high", "low"), help="default: 1 if every row is a ranking, else high")
    add("--judge", metavar="COLUMN", help="the judges' ids")
    add("--object", metavar="COLUMN", help="in a long table")
    add("--value", metavar="COLUMN", help="in a long table")
    if wide:
        add("--missing", choices=("last", "absent"), help="ranked below the rest, or never shown")
        add(
            "--layout",
            choices=("wide", "long", "transposed", "choices"),
            help="a row a judge, a row a value, a column a judge, or a column a place",
        )
        add("--count", metavar="COLUMN", help="how many judges gave each row")
        add(
            "--objects", type=values.names, metavar="A,B", help="the columns to use in a wide table"
        )
        add(
            "--no-id",
            dest="judge",
            action="store_const",
            const=False,
            help="a wide table has no ids",
        )


def _add_rankings(tests: Any) -> Parser:
    summary = "Friedman's, Stephens' and Durbin's tests, and which objects differ."
    parser = _add_test(tests, "rankings", summary, "examples/tasting.csv --control Amber")
    add = parser.add_argument
    add("--k", type=int, help="score only each judge's best K")
    add("--scores", type=values.names, metavar="S1,S2", help="the scores of the best places")
    add("--unranked", metavar="SCORE", help="default: 0")
    add("--control", metavar="NAME", help="compare each object with this one")
    add(
        "--alternative",
        choices=("two-sided", "greater", "less"),
        help="greater: better than the control",
    )
    add("--weighting", choices=("none", "skillings-mack"), help="for incomplete blocks")
    add("--plot", metavar="FILE", help="draw the critical-difference diagram (png, pdf or svg)")
    _add_ranking_flags(parser)
    _add_method_flags(parser)
    return parser


def _add_mean_ranks(tests: Any) -> Parser:
    summary = "Kanno's tests of equal mean ranks, where judges need not rank at random."
    parser = _add_test(
        tests, "mean-ranks", summary, "examples/tasting.csv --subset Amber,Birch,Cedar"
    )
    add = parser.add_argument
    add("--subset", type=values.names, metavar="A,B", help="test these objects alone")
    add(
        "--subset-method", choices=("linhart", "kanno", "equal-covariance"), help="default: linhart"
    )
    add(
        "--contrast",
        dest="contrasts",
        type=values.contrast,
        action="append",
        metavar="A=1,B=-1",
        help="may be repeated",
    )
    add("--groups", type=values.name_lists, metavar="'A,B;C,D'", help="groups of objects")
    add(
        "--n",
        type=int,
        help="FILE has summary figures of N judges: object, mean, dispersion matrix",
    )
    _add_ranking_flags(parser)
    return parser


def _add_ordered(tests: Any) -> Parser:
    summary = "Chacko's tests for groups in an expected order, such as doses."
    parser = _add_test(tests, "ordered", summary, "examples/doses.csv --ranks")
    add = parser.add_argument
    add("--ranks", action="store_true", help="use H_bar, which does not assume normal data")
    add("--sigma", help="a known standard deviation")
    add("--decreasing", action="store_true", help="the values should fall along the order")
    add(
        "--order",
        type=values.names,
        metavar="A,B",
        help="default: numbers by value, text as it appears",
    )
    add("--group", metavar="COLUMN", help="in a long table")
    add("--value", metavar="COLUMN", help="in a long table")
    add("--layout", choices=("wide", "long"), help="a column a group, or a row a value")
    add("--plot", metavar="FILE", help="draw the data and the isotonic fit (png, pdf or svg)")
    _add_method_flags(parser)
    return parser


def _add_triples(tests: Any) -> Parser:
    summary = "Pendergrass' ratings and tests for treatments ranked three at a time."
    parser = _add_test(tests, "triples", summary, "examples/triples.csv --groups 1,2")
    add = parser.add_argument
    add("--groups", type=values.name_lists, metavar="'A,B;C,D'", help="groups of equal treatments")
    add("--panel", metavar="COLUMN", help="groups of judges, to test their agreement")
    add("--trait", metavar="NAME", help="where the file has several")
    add("--items", type=values.names, metavar="A,B,C", help="the three columns of items")
    add("--count", metavar="COLUMN", help="how often each row was seen")
    _add_ranking_flags(parser, wide=False)
    _add_method_flags(parser)
    return parser


def _add_pairs(tests: Any) -> Parser:
    summary = "Mehra's signed-rank test for paired comparisons with measured differences."
    parser = _add_test(tests, "pairs", summary, "examples/pairs.csv")
    add = parser.add_argument
    add("--first", metavar="COLUMN", help="the treatment that a positive value favours")
    add("--second", metavar="COLUMN", help="the other treatment")
    add("--value", metavar="COLUMN", help="first less second")
    add("--block", metavar="COLUMN", help="rank within blocks")
    add("--count", metavar="COLUMN", help="how often each row was seen")
    add(
        "--scale",
        type=values.names,
        metavar="A,B",
        help="columns of counts, from most for the first to least",
    )
    _add_method_flags(parser, tabled=False)
    return parser


def add_tests(parser: Parser) -> None:
    tests = parser.add_subparsers(required=True, metavar="KIND")
    for add_test in (_add_rankings, _add_mean_ranks, _add_ordered, _add_triples, _add_pairs):
        _add_file_flags(add_test(tests))
