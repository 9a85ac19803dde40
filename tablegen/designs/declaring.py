"""What makes a function a public test: the options that it shares, and their checks."""

import inspect
import warnings
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from functools import wraps
from typing import Any, cast

from ..analysis.options import Options
from ..analysis.posthoc import ADJUSTMENTS
from ..core.errors import InputError, check_choice
from ..core.names import WARNING
from ..core.options import Declarations, Declared, option, options_of, switch, with_options
from ..core.request import ALTERNATIVES
from ..readers import Asked, Reader
from ..report.findings import TestResult

DECREASING = switch("The values should fall along the order.")
ADJUST = option(
    tuple(ADJUSTMENTS),
    "For the number of pairs; by default holm. bh holds the false discovery rate.",
)


def sides(greater: str, default: str = "two-sided") -> Any:
    """The option `alternative`, from what 'greater' claims."""
    return option(ALTERNATIVES, f"greater: {greater}.", default)


def _check(options: Declarations, name: str, value: object) -> None:
    if name not in options and hasattr(Asked, name):
        raise InputError(f"{name} does not apply here")
    if name not in options:
        near = get_close_matches(name, options, 1)
        raise InputError(f"unknown option {name}" + (f"; did you mean {near[0]}?" if near else ""))
    kind, _, default, _ = options[name]
    if isinstance(kind, tuple) and not (value is None and default is None):
        check_choice(name, value, kind)


def public(*shared: Declarations) -> Callable[[Declared], Declared]:
    """As `with_options`. The signature shows them all, and no other keyword or choice passes.

    The warnings in the result's `reading` are raised.
    """

    def decorate(function: Declared) -> Declared:
        options = options_of(with_options(*shared)(function))
        signature = inspect.signature(function)
        *own, _ = signature.parameters.values()

        @wraps(function)
        def checked(*arguments: Any, **keywords: Any) -> Any:
            for name, value in keywords.items():
                if name != own[0].name:
                    _check(options, name, value)
            result = function(*arguments, **keywords)
            for sentence in result.reading:
                if sentence.startswith(WARNING):
                    warnings.warn(sentence, stacklevel=2)
            return result

        more = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=each.default)
            for name, each in options.items()
            if name not in signature.parameters
        ]
        vars(checked)["__signature__"] = signature.replace(parameters=own + more)
        return cast(Declared, checked)

    return decorate


def design(
    reader: Reader[Any], example: str, plot: str = "", omit: Sequence[str] = ()
) -> Callable[[Declared], Declared]:
    """A test takes its reader's options, and those of `Options` that it does not `omit`.

    Its command has this `example`, and --plot if `plot` says what is drawn.
    """
    effort = {name: x for name, x in options_of(Options, "the p-value").items() if name not in omit}

    def decorate(function: Declared) -> Declared:
        vars(function).update(example=example, plot=plot)
        return public(effort, reader.options)(function)

    return decorate


def after_reading(reading: Sequence[str], result: TestResult) -> TestResult:
    """With the reader's sentences before its own."""
    result.reading[:0] = reading
    return result
