"""The record of a statistic. Help texts, captions, scales, the page and power are made from it."""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any, Literal, NamedTuple

from ..core.numbers import Exact, Number
from ..core.request import Request
from .family import Family


class Unit(NamedTuple):
    """A scale on which people give a statistic: factor * statistic + offset."""

    name: str
    symbol: str = "{}"  # the braces stand for the statistic's own
    title: str = "{}"  # likewise
    factor: Callable[[Request], Exact] | None = None
    offset: Callable[[Request], Exact] | None = None
    beside: bool = False  # whether every p-value's answer gives it too
    whole: bool = False  # whether its values are whole numbers


class Span(NamedTuple):
    """Where a statistic's values lie, without ties."""

    least: Number
    greatest: Number
    gap: Number = 0  # No two values are closer.


class Statistic(NamedTuple):
    """In its texts, mathematics stands between dollar signs."""

    name: str
    family: Family
    test: str  # the test's usual name
    title: str  # of the statistic, in a caption
    definition: str  # one line, for `lookup --help`
    question: str
    scoring: str  # how the data become the numbers that the statistic is computed from
    parameters: Mapping[str, str]  # what each counts, to follow its value: '5 objects'
    design: str  # the kind of study, which `power` simulates
    symbol: str  # in plain text
    typeset: tuple[str, str] | None = None  # in LaTeX and HTML, where no rule gives the symbol
    aliases: tuple[str, ...] = ()
    tail: Literal["upper", "lower"] = "upper"  # if two-sided, the end that books print
    two_sided: bool = False  # It is then symmetric without ties, and takes an alternative.
    scales: tuple[Unit, ...] = ()  # The first is its own.
    span: Callable[[Request], Span] | None = None  # Without it, the counted values say.
    evaluate: Callable[..., Any] | None = None  # on many simulated samples, as its design has them
    ordered: bool = False  # the objects or groups come in an expected order
    has_control: bool = False  # the first object is a control
    assumes_normal_data: bool = False
    assumes_symmetry: bool = False  # of the differences
    formula: str = ""  # sentences on computing it from the scored data; report/symbols.py sets them
    conclusion: str = "the null hypothesis is false"  # what a significant value shows
    directions: tuple[str, ...] = ()  # the conclusions of the alternatives less and greater
    from_limit: str = ""  # the critical value for large n, from the point $c$ of its limit


def deferred(module: str, function: str) -> Callable[..., Any]:
    """A function of nulls/ whose module loads at its first call: a lookup needs no kernel."""

    def call(*arguments: Any) -> Any:
        return getattr(import_module(f"{__package__}.{module}"), function)(*arguments)

    return call
