"""What the commands' parsers share."""

import argparse
from typing import Any, NoReturn

from ...core.errors import InputError
from ...core.request import ALTERNATIVES
from ...report.render import FORMATS


class Parser(argparse.ArgumentParser):
    """Errors are one line. Abbreviations are off, since a new flag would change their meaning."""

    def __init__(self, **options: Any) -> None:
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(allow_abbrev=False, formatter_class=formatter, **options)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def add_command(commands: Any, name: str, handler: str, summary: str, *examples: str) -> Parser:
    epilog = "examples:\n" + "\n".join(f"  tablegen {example}" for example in examples)
    parser: Parser = commands.add_parser(name, help=summary, description=summary, epilog=epilog)
    parser.set_defaults(handler=handler)
    parser.add_argument("--format", choices=FORMATS, default="text", help="default: text")
    return parser


def add_tables(parser: Any) -> None:
    told = "a folder from generate, searched before the shipped tables; may be repeated"
    parser.add_argument("--tables", action="append", metavar="DIR", help=told)


def add_plot(parser: Parser, what: str) -> None:
    parser.add_argument("--plot", metavar="FILE", help=f"draw {what} (png, pdf or svg)")


def add_alternative(parser: Any, told: str) -> None:
    parser.add_argument("--alternative", choices=ALTERNATIVES, help=told)


def add_digits(parser: Any) -> None:
    told = "significant digits of a probability, and most decimals of a value"
    parser.add_argument("--digits", type=int, metavar="N", help=told)
