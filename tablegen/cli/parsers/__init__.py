"""The commands and their flags. A flag's name is that of the argument it is passed to."""

from ... import __version__
from .designs import add_tests
from .planning import add_power
from .shared import Parser
from .tables import add_table_commands


def build_parser(command: str | None = None) -> Parser:
    """If `command` is one on tables, the many flags of test and power are not worth their time."""
    summary = "Exact null distributions and critical-value tables for rank tests."
    example = "example:\n  tablegen lookup S --p 4 --k 2 --n 8 --alpha 0.05"
    parser = Parser(prog="tablegen", description=summary, epilog=example)
    parser.add_argument("--version", action="version", version=f"tablegen {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    add_table_commands(commands)
    if command in commands.choices:
        return parser
    summary = "Test your own data."
    example = "example:\n  tablegen test rankings examples/tasting.csv"
    add_tests(commands.add_parser("test", help=summary, description=summary, epilog=example))
    add_power(commands)
    return parser
