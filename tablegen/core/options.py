"""An option is declared once, as the default of the keyword or the field that takes it.

Its flag, and its entries in `help()` and in `--help`, all come from that declaration.
"""

import inspect
import textwrap
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar

Declared = TypeVar("Declared", bound=Callable[..., Any])


class Option(NamedTuple):
    kind: str | tuple[str, ...]  # the choices; or a type, which `cli/flags.py` knows how to read
    help: str  # It names other options in backquotes.
    default: Any = None
    section: str = ""  # of --help

    @property
    def told(self) -> str:
        """Its help, with any default."""
        is_plain = self.default in (None, ()) or isinstance(self.default, bool)
        return self.help if is_plain else f"{self.help} Default: {self.default}."


Declarations = Mapping[str, Option]


def option(kind: str | tuple[str, ...], help: str, default: Any = None) -> Any:
    """It stands in for its default, which may have any type, until `with_options` puts that in."""
    return Option(kind, help, default)


def switch(help: str) -> Any:
    return Option("bool", help, False)


ALPHA = option("number", "The level of significance.", 0.05)
ALPHAS = option("number or list of numbers", "By default 0.1, 0.05, 0.025, 0.01, 0.005 and 0.001.")
JOBS = option("int", "Threads; by default, one for each core.")
TABLES = option("folder or list of folders", "From generate; searched before the shipped tables.")
PROGRESS = option("bool", "Whether a long computation shows a bar; by default, on a terminal.")


def options_of(declared: object, section: str = "") -> dict[str, Option]:
    """Those of a function or a class. Any that have no section get this one."""
    options: Declarations = vars(declared)["_options"]
    return {name: x._replace(section=x.section or section) for name, x in options.items()}


def _documented(doc: str, options: Declarations) -> str:
    """With an entry for each option, after the docstring's own parameters."""
    before, heading, after = inspect.cleandoc(doc).partition("\n\nReturns\n")
    for name, each in options.items():
        kind = each.kind if isinstance(each.kind, str) else f"{{{str(each.kind)[1:-1]}}}"
        told = textwrap.fill(each.told, 96, initial_indent="    ", subsequent_indent="    ")
        before += f"\n{name} : {kind}\n{told}"
    return before + heading + after


def with_options(*shared: Declarations) -> Callable[[Declared], Declared]:
    """Collect the options of a function or a class, and put their defaults in their place.

    `shared` are those that a function takes as `**keywords`.
    """

    def collect(declared: Any) -> Any:
        is_class = isinstance(declared, type)
        defaults = vars(declared) if is_class else declared.__kwdefaults__ or {}
        options = {name: each for name, each in defaults.items() if isinstance(each, Option)}
        for name, each in options.items():
            if is_class:
                setattr(declared, name, each.default)
            else:
                defaults[name] = each.default
        for more in shared:
            options |= {name: each for name, each in more.items() if name not in options}
        if "Parameters" in (declared.__doc__ or ""):
            declared.__doc__ = _documented(declared.__doc__, options)
        declared._options = options
        return declared

    return collect
