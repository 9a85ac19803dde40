"""The tablegen command. Exit status: 0 done, 1 a check failed, 2 bad input, 130 interrupted."""

import atexit
import gc
import io
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module

from ..core.errors import TablegenError
from ..report.escaping import printable
from .parsers import build_parser

_INTERRUPTED = 130


def _tell(message: object, *_: object) -> None:
    print(f"tablegen: {printable(str(message))}", file=sys.stderr, flush=True)


def _run(argv: Sequence[str] | None) -> int:
    arguments = vars(build_parser().parse_args(argv))
    module, _, function = arguments.pop("handler").partition(":")
    if module == "lookup":
        # Together these save a lookup over a tenth of its time: NumPy starts no idle threads,
        # and Python does not search every object for cycles as it exits.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        atexit.register(gc.freeze)
    with warnings.catch_warnings():
        warnings.showwarning = _tell  # type: ignore[assignment]
        status = getattr(import_module(f"{__name__}.{module}"), function)(**arguments)
    sys.stdout.flush()
    return int(status or 0)


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return _run(argv)
    except TablegenError as error:
        _tell(error)
    except MemoryError:
        _tell("out of memory")
    except OSError as error:
        # Python would try to flush the rest at exit, and fail again.
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):  # as when piped into head
            return 0
        _tell(f"{error.strerror or error}{f': {error.filename}' if error.filename else ''}")
    except KeyboardInterrupt:
        _tell("interrupted; whatever was finished is kept")
        os._exit(_INTERRUPTED)  # A thread may be compiling, which cannot be stopped.
    return 2
