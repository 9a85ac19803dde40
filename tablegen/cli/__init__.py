"""The tablegen command. Exit status: 0 done, 1 a check failed, 2 bad input, 130 interrupted."""

import atexit
import gc
import io
import math
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress

from ..core.allowance import address_space, ran_out_of_memory
from ..core.errors import Question, TablegenError, TooLargeError
from ..core.limits import bytes_text
from ..report.escaping import printable
from .parser import build_parser

_INTERRUPTED = 130
_OBJECTS_BETWEEN_COLLECTIONS = 50_000  # At Python's 700, collecting adds a second to compiling.


def _tell(message: object, *_: object) -> None:
    print(f"tablegen: {printable(str(message))}", file=sys.stderr, flush=True)


def _set_output(encoding: str | None = None) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")


def _run(argv: Sequence[str] | None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if words[:1] == ["lookup"]:
        # Together these save a lookup over a tenth of its time: NumPy starts no idle threads,
        # and Python does not search every object for cycles as it exits.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        atexit.register(gc.freeze)
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    if address_space() < math.inf:
        # Arrow's own allocator reserves a gigabyte, and each thread of OpenBLAS tens of megabytes.
        os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    arguments = vars(build_parser(words).parse_args(words))  # This loads the libraries.
    if arguments.get("format", "text") != "text" and not sys.stdout.isatty():
        _set_output(encoding="utf-8")  # Windows would write a file in its local code page.
    with warnings.catch_warnings():
        warnings.showwarning = _tell  # type: ignore[assignment]
        try:
            status = arguments.pop("handler")(**arguments)
        except Question as question:
            from .questions import ask

            status = ask(question, words, arguments.get("file", ""))
    sys.stdout.flush()
    return int(status or 0)


def _explain(error: Exception) -> int:
    if ran_out_of_memory(error) and not isinstance(error, TooLargeError):
        limit = address_space()
        allowed = f"; ulimit allows {bytes_text(limit)}" if limit < math.inf else ""
        _tell(f"out of memory{allowed}")
    elif isinstance(error, TablegenError):
        _tell(error)
    elif isinstance(error, OSError):
        # Python would try to flush the rest at exit, and fail again.
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):  # as when piped into head
            return 0
        _tell(f"{error.strerror or error}{f': {error.filename}' if error.filename else ''}")
    else:
        raise error
    return 2


def main(argv: Sequence[str] | None = None) -> int:
    _set_output()
    try:
        return _run(argv)
    except Exception as error:
        return _explain(error)
    except KeyboardInterrupt:
        _tell("interrupted; whatever was finished is kept")
        os._exit(_INTERRUPTED)  # A thread may be compiling, which cannot be stopped.
