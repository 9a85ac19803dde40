"""What a figure shows, in numbers and names. `plots/` draws it."""

from collections.abc import Sequence
from typing import Any, NamedTuple


class Vocabulary(NamedTuple):
    """What a design calls the things that it compares, and their order."""

    noun: str = "object"
    above: str = "better"
    below: str = "worse"
    top: str = "best"


UNDIRECTED = Vocabulary("object", "higher", "lower", "highest")


def vocabulary(best: str | None) -> Vocabulary:
    return Vocabulary() if best else UNDIRECTED


class Axis(NamedTuple):
    name: str
    positions: list[float]  # an object each
    best_is_low: bool
    ends: tuple[float, float] | None = None  # if the scale has its own, as ranks do
    terms: Vocabulary = Vocabulary()


class DifferenceDiagram(NamedTuple):
    names: list[str]
    axis: Axis
    groups: list[list[int]] | None  # of objects not shown to differ; None if too many
    critical_difference: float | None  # in the axis' units
    caption: str


class ControlDiagram(NamedTuple):
    names: list[str]
    axis: Axis
    control: int
    alternative: str
    pvalues: list[float]  # for each other object
    significant: list[bool]
    critical_difference: float | None
    caption: str


class IsotonicPicture(NamedTuple):
    names: list[str]
    values: list[list[float]]
    means: list[float]
    fit: list[float]
    axis: str
    group_axis: str = "group"


class GroupsPicture(NamedTuple):
    names: list[str]
    values: list[Any]  # an array for each group
    letters: list[str] | None
    axis: str
    group_axis: str
    caption: str  # the test of pairs that gave the letters


class ScatterPicture(NamedTuple):
    names: list[str]
    values: Any  # [variable, subject]
    caption: str


Picture = DifferenceDiagram | ControlDiagram | IsotonicPicture | GroupsPicture | ScatterPicture


class PowerPicture(NamedTuple):
    curves: Sequence[Any]  # the Figures of each design at each n
    n: int
    target: float | None
    unit: str
    title: str
