"""The flags of `test trend`."""

from typing import Any

from . import values
from .reading import add_ranking_flags
from .shared import Parser
from .testing import add_method_flags, add_test


def add_order_flags(parser: Any) -> None:
    told = "default: numbers by value, dates by date, text as it appears"
    parser.add_argument("--order", type=values.names, metavar="A,B", help=told)
    told = "the values should fall along the order"
    parser.add_argument("--decreasing", action="store_true", help=told)


def add_trend(tests: Any) -> Parser:
    summary = "Page's test, where each judge or subject gives conditions in an expected order."
    parser = add_test(tests, "trend", summary, "examples/weeks.csv")
    add_order_flags(parser)
    add = parser.add_argument
    add("--k", type=int, help="use each judge's best K alone")
    add("--scores", type=values.names, metavar="S1,S2", help="weights for the best places")
    add("--unranked", metavar="SCORE", help="the weight of the other places; default: 0")
    add("--plot", metavar="FILE", help="draw the mean ranks along the order (png, pdf or svg)")
    add_ranking_flags(parser)
    add_method_flags(parser)
    return parser
