"""The exceptions that tablegen raises. Each message is one line that names the cause."""

import importlib
from types import ModuleType


class TablegenError(Exception):
    """The base of every error that tablegen raises on purpose."""


class InputError(TablegenError, ValueError):
    """A parameter, an option or the data is wrong or ambiguous."""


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
