"""Whether the labelled kernel, which compiles in a second, stands in for a dense one.

The counts are the same, and so are the costs by which methods are chosen. The time that standing in
loses is added up, from run to run, and the dense kernel is compiled once that would have paid.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from inspect import getfile
from pathlib import Path
from typing import Any

from ..core.limits import Cost

_TICK = 1e6  # nanoseconds
_LARGEST_SHARE = 0.5  # of the compiling, that one count may lose

_ticks_lost: dict[Any, int] = {}  # by kernel
_long_runs: list[None] = []


@contextmanager
def without_stand_ins() -> Iterator[None]:
    """For many counts that together repay the compiling."""
    _long_runs.append(None)
    try:
        yield
    finally:
        _long_runs.pop()


def _ledger(kernel: Any) -> Path:
    """A byte for each tick. It lies with the kernel's cached code, and lapses when that does."""
    if (folder := kernel.stats.cache_path) is None:
        raise FileNotFoundError("the kernel has no cache")
    installed = Path(getfile(kernel.py_func)).stat().st_mtime_ns
    return Path(folder, f"{kernel.__name__}-{installed}.lost")


def stands_in(kernel: Any, compiling: float, cost: Callable[[], Cost], memory: float) -> bool:
    """`compiling` is the nanoseconds more that the dense `kernel` takes; `cost`, the stand-in's."""
    if kernel not in _ticks_lost:
        _ticks_lost[kernel] = 0
        with suppress(OSError):
            _ticks_lost[kernel] = _ledger(kernel).stat().st_size
    if (left := math.ceil(compiling / _TICK) - _ticks_lost[kernel]) <= 0:
        return False
    ticks = left
    if not _long_runs and (slower := cost()).fits(memory, _LARGEST_SHARE * compiling):
        ticks = min(left, math.ceil(slower.work / _TICK))
    _ticks_lost[kernel] += ticks
    with suppress(OSError), _ledger(kernel).open("ab") as ledger:
        ledger.write(bytes(ticks))
    return ticks < left
