"""The exceptions that tablegen raises. Each message names the cause in its first line."""

import importlib
from collections.abc import Callable, Iterable, Mapping
from types import ModuleType
from typing import Any, NamedTuple


class TablegenError(Exception):
    """The base of every error that tablegen raises on purpose."""


class InputError(TablegenError, ValueError):
    """A parameter, an option or the data is wrong or ambiguous."""


class Offer(NamedTuple):
    """One way to read the data: keywords to add to the call, or all those of another test."""

    keywords: Mapping[str, Any]
    test: str = ""  # the other test
    remark: str = ""  # what else these keywords settle

    def __str__(self) -> str:
        keywords = [f"{name}={value!r}" for name, value in self.keywords.items()]
        if self.test:
            return f"{self.test.replace('-', '_')}_test({', '.join(['data', *keywords])})"
        return ", ".join(keywords)


class Question(InputError):
    """The data can be read in several ways, or is unlikely to be meant as it stands."""

    def __init__(self, cause: str, offers: Iterable[Offer] = ()) -> None:
        super().__init__(cause)
        self.cause, self.offers = cause, list(offers)

    def lines(self, spell: Callable[[Offer], str]) -> list[str]:
        """The cause, and each offer on a line of its own."""
        ask = ". Take the reading that you mean:" if len(self.offers) > 1 else ". To go on:"
        lines, remark = [self.cause + (ask if self.offers else "")], ""
        for offer in self.offers:
            if offer.remark != remark:
                remark = offer.remark
                lines.append(f"Or, where {remark}:" if remark else "Or:")
            lines.append(f"  {spell(offer)}")
        if self.offers and self.offers[0].remark:
            lines[1] = f"Where {self.offers[0].remark}:"
        return lines

    def __str__(self) -> str:
        return "\n".join(self.lines(str))


class TooLargeError(TablegenError):
    """The request does not fit in memory, or would not finish."""


class NotStoredError(TablegenError, LookupError):
    """No table holds the request, and computing was forbidden."""


class TableFileError(TablegenError):
    """A table file is damaged, foreign, of a newer format, or cannot be written."""


class MissingExtraError(TablegenError, ImportError):
    """The feature needs an optional dependency."""


def import_extra(module: str, extra: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"this needs the '{extra}' extra: in a clone of tablegen, "
            f'run pip install ".[{extra}]"'
        ) from error


def check_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}; got {value!r}")
