"""The flags of `tablegen test`. Their defaults live in the API."""

from typing import Any

from . import values
from .reading import (
    add_file_flags,
    add_occasion_flags,
    add_order_flags,
    add_ranking_flags,
    add_value_flags,
)
from .shared import Parser, add_alternative, add_command, add_digits, add_plot, add_tables


def _add_test(tests: Any, name: str, summary: str, *examples: str) -> Parser:
    parser = add_command(
        tests, name, "analysing:run_test", summary, *(f"test {name} {e}" for e in examples)
    )
    parser.set_defaults(function=f"{name.replace('-', '_')}_test")
    parser.add_argument(
        "file",
        metavar="FILE",
        help="CSV, workbook, SPSS, Stata, Parquet, Markdown, LaTeX or PrefLib; - is standard input",
    )
    parser.add_argument("--alpha", help="default: 0.05")
    report = parser.add_argument_group("the report")
    add = report.add_argument
    add("--full", action="store_true", help="give what the short report leaves out")
    add("--table", metavar="NAME", help="print one of the result's tables in full")
    add_digits(report)
    add("--standalone", action="store_true", help="for html: a whole page, with title and figure")
    add("--title", metavar="TEXT", help="that page's title, and the start of LaTeX's labels")
    return parser


def _add_adjust(parser: Parser) -> None:
    parser.add_argument(
        "--adjust",
        choices=("holm", "bonferroni", "none"),
        help="for the number of pairs; default: holm",
    )


def _add_method_flags(parser: Parser, tabled: bool = True) -> None:
    group = parser.add_argument_group("the p-value")
    methods = ("auto", "exact", "inversion", "series", "monte-carlo", "asymptotic")
    group.add_argument(
        "--method",
        choices=methods,
        help="auto: exact if that is quick, else the first that serves of inversion, the series "
        "and monte-carlo",
    )
    group.add_argument("--draws", type=int, metavar="N", help="default: up to 99,999")
    group.add_argument(
        "--seed", type=int, help="default: 0. This or --draws puts monte-carlo before the series"
    )
    group.add_argument("--jobs", type=int, metavar="N", help="threads")
    if tabled:
        add_tables(group)


def _add_rankings(tests: Any) -> Parser:
    summary = "Friedman's, Stephens' and Durbin's tests, and which objects differ."
    parser = _add_test(tests, "rankings", summary, "examples/tasting.csv --control Amber")
    add = parser.add_argument
    add("--k", type=int, help="score only each judge's best K")
    add("--scores", type=values.names, metavar="S1,S2", help="the scores of the best places")
    add("--unranked", metavar="SCORE", help="default: 0")
    add("--control", metavar="NAME", help="compare each object with this one")
    add_alternative(parser, "greater: better, or higher, than the control")
    add(
        "--posthoc",
        choices=("swap", "range", "sign", "wilcoxon", "conover", "lsd", "dunn"),
        help="the test of pairs; default: swap, or range for bare rank sums",
    )
    _add_adjust(parser)
    add("--select", metavar="P", help="name a subset that holds the best with probability P")
    told = "a known order, best first: give each judge's rho against it"
    add("--order", type=values.names, metavar="A,B,C", help=told)
    add("--weighting", choices=("none", "skillings-mack"), help="for incomplete blocks")
    add_plot(parser, "which objects differ, or differ from the control")
    add_ranking_flags(parser)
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
    add_ranking_flags(parser)
    return parser


def _add_group_columns(parser: Parser) -> None:
    add = parser.add_argument
    add("--group", metavar="COLUMN", help="in a long table")
    add("--value", metavar="COLUMN", help="in a long table")
    add("--count", metavar="COLUMN", help="in a long table: how often each row was seen")
    add(
        "--layout",
        choices=("wide", "long", "transposed", "count-rows", "count-columns"),
        help="a column a group, a row a value, a row a group; or counts, with groups as named",
    )
    add_value_flags(parser)


def _add_paired_columns(parser: Parser) -> None:
    add = parser.add_argument
    add_occasion_flags(parser)
    add("--value", metavar="COLUMN", help="in a long table")
    add("--count", metavar="COLUMN", help="how often each row was seen")
    told = "a two-way table of counts, whose rows or whose columns are the first values"
    add("--layout", choices=("count-rows", "count-columns"), help=told)
    add_value_flags(parser)


def _add_groups(tests: Any) -> Parser:
    summary = "The Kruskal-Wallis test of independent groups, or for two the Mann-Whitney test."
    parser = _add_test(tests, "groups", summary, "examples/doses.csv --control 0")
    add = parser.add_argument
    add("--control", metavar="NAME", help="compare each group with this one")
    add_alternative(
        parser, "greater: the first of two groups is the higher; or others are above the control"
    )
    add("--posthoc", choices=("mann-whitney", "dunn"), help="for pairs; default: mann-whitney")
    _add_adjust(parser)
    add("--order", type=values.names, metavar="A,B", help="which group is first, and so on")
    _add_group_columns(parser)
    add_plot(parser, "the groups with their letters")
    _add_method_flags(parser)
    return parser


def _add_ordered(tests: Any) -> Parser:
    summary = "Chacko's and Jonckheere's tests for groups in an expected order, such as doses."
    parser = _add_test(tests, "ordered", summary, "examples/doses.csv")
    add = parser.add_argument
    add("--normal", action="store_true", help="assume normal data: T_k in place of H_bar")
    add("--sigma", help="the known standard deviation of normal data: chi_bar")
    add("--ranks", action="store_const", const=True, help="insist on H_bar: refuse summary figures")
    add("--jonckheere", action="store_true", help="use the Jonckheere-Terpstra rank test")
    add_alternative(parser, "for --jonckheere; default: greater, a rise")
    add_order_flags(parser)
    _add_group_columns(parser)
    add_plot(parser, "the data and the isotonic fit")
    _add_method_flags(parser)
    return parser


def _add_trend(tests: Any) -> Parser:
    summary = "Page's test, where each judge or subject gives conditions in an expected order."
    parser = _add_test(tests, "trend", summary, "examples/weeks.csv")
    add_order_flags(parser)
    add = parser.add_argument
    add("--k", type=int, help="use each judge's best K alone")
    add("--scores", type=values.names, metavar="S1,S2", help="weights for the best places")
    add("--unranked", metavar="SCORE", help="the weight of the other places; default: 0")
    add_plot(parser, "the mean ranks along the order")
    add_ranking_flags(parser)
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
    add_ranking_flags(parser, wide=False)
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


def _add_signed_rank(tests: Any) -> Parser:
    summary = "Wilcoxon's signed-rank test, for before and after or a column of differences."
    parser = _add_test(tests, "signed-rank", summary, "examples/pain.csv")
    add = parser.add_argument
    add("--x", metavar="COLUMN", help="the first values; alone, the differences")
    add("--y", metavar="COLUMN", help="the values that are taken from them")
    add("--centre", metavar="X", help="what the values or differences are tested against")
    _add_paired_columns(parser)
    add("--sign", action="store_true", help="use the sign test, which does not assume symmetry")
    told = "rank differences of 0 and then ignore them (the default), or drop them first"
    add("--zeros", choices=("pratt", "drop"), help=told)
    add_alternative(parser, "greater: the differences tend to be positive; default: two-sided")
    _add_method_flags(parser)
    return parser


def _add_correlation(tests: Any) -> Parser:
    summary = "Spearman's and Kendall's tests of two variables that may rise or fall together."
    parser = _add_test(tests, "correlation", summary, "examples/pain.csv --kendall")
    add = parser.add_argument
    add("--x", metavar="COLUMN", help="one variable, where the file has more than two")
    add("--y", metavar="COLUMN", help="the other")
    _add_paired_columns(parser)
    add("--kendall", action="store_true", help="use Kendall's tau-b in place of Spearman's rho")
    add_alternative(parser, "greater: they rise together; default: two-sided")
    add_plot(parser, "a scatter plot")
    _add_method_flags(parser)
    return parser


def add_tests(parser: Parser) -> None:
    tests = parser.add_subparsers(required=True, metavar="KIND")
    designs = (
        _add_rankings,
        _add_mean_ranks,
        _add_groups,
        _add_ordered,
        _add_trend,
        _add_triples,
        _add_pairs,
        _add_signed_rank,
        _add_correlation,
    )
    for add_design in designs:
        add_file_flags(add_design(tests))
