"""Read a printed table, and judge one printed figure."""

import csv
import math
from decimal import Decimal
from fractions import Fraction
from importlib import resources
from typing import NamedTuple

from ..core.numbers import Number

AGREES, LAST_DIGIT, DIFFERS = "agrees", "last digit", "differs"


class Cell(NamedTuple):
    quantity: str
    where: str
    printed: str  # empty where the table has a blank
    exact: Number | None
    verdict: str


def printed_rows(name: str) -> list[dict[str, str]]:
    file = resources.files(__package__).joinpath(f"printed/{name}.csv")
    return list(csv.DictReader(file.read_text("utf-8").splitlines()))


def place(row: dict[str, str], *columns: str) -> str:
    return " ".join(f"{column}={row[column]}" for column in columns)


def rounded_cell(quantity: str, where: str, printed: str, exact: Number) -> Cell:
    """A figure rounded to nearest, where a half goes away from zero."""
    unit = Fraction(10) ** int(Decimal(printed).as_tuple().exponent)
    units = math.floor(abs(Fraction(exact)) / unit + Fraction(1, 2)) * (-1 if exact < 0 else 1)
    gap = abs(Fraction(printed) / unit - units)
    return Cell(
        quantity, where, printed, exact, AGREES if gap == 0 else LAST_DIGIT if gap == 1 else DIFFERS
    )


def loose_cell(quantity: str, where: str, printed: str, exact: Number, precision: Number) -> Cell:
    """A figure that its author gave only to within `precision`."""
    gap = abs(Fraction(printed) - exact)
    verdict = AGREES if gap <= precision else LAST_DIGIT if gap <= 2 * precision else DIFFERS
    return Cell(quantity, where, printed, exact, verdict)
