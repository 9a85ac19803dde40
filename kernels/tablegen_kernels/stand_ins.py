"""Whether a slower way to the very same numbers stands in for a kernel that is not yet compiled.

The time that standing in loses is added up, from run to run, and the kernel is compiled once that
would have paid. This does not load Numba.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])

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
    """A byte for each tick. It lies with the kernel's cached code, and lapses on an upgrade."""
    if (folder := kernel.stats.cache_path) is None:
        raise FileNotFoundError("the kernel has no cache")
    installed = Path(kernel.py_func.__code__.co_filename).stat().st_mtime_ns
    return Path(folder, f"{kernel.__name__}-{installed}.lost")


def stands_in(kernel: Any, compiling: float, work: Callable[[], float]) -> bool:
    """From the nanoseconds that compiling the kernel takes, and those of the slower way."""
    if kernel not in _ticks_lost:
        _ticks_lost[kernel] = 0
        with suppress(OSError):
            _ticks_lost[kernel] = _ledger(kernel).stat().st_size
    if (left := math.ceil(compiling / _TICK) - _ticks_lost[kernel]) <= 0:
        return False
    ticks = left
    if not _long_runs and (lost := work()) <= _LARGEST_SHARE * compiling:
        ticks = min(left, math.ceil(lost / _TICK))
    _ticks_lost[kernel] += ticks
    with suppress(OSError), _ledger(kernel).open("ab") as ledger:
        ledger.write(bytes(ticks))
    return ticks < left


def interpreted(function: F) -> F:
    """The function, with every kernel that it reaches run by the interpreter.

    The numbers are the same only if those kernels keep to whole numbers and to adding, multiplying
    and dividing reals. Complex numbers and NumPy's functions round otherwise than Numba's.
    """
    return cast(F, _uncompiled(function))


@cache
def _uncompiled(function: Any) -> Callable[..., Any]:
    import numpy as np

    plain = getattr(function, "py_func", function)
    names = dict(plain.__globals__)
    twin = FunctionType(plain.__code__, names, None, plain.__defaults__, plain.__closure__)
    for name in _names_in(plain.__code__) & names.keys():
        called = getattr(names[name], "py_func", names[name])
        if isinstance(called, FunctionType) and called.__module__.startswith(f"{__package__}."):
            names[name] = _uncompiled(names[name])
    # A kernel's words wrap around, and its quotients overflow, in silence.
    return twin if plain is function else np.errstate(all="ignore")(twin)


def _names_in(code: CodeType) -> set[str]:
    inner = (_names_in(each) for each in code.co_consts if isinstance(each, CodeType))
    return set(code.co_names).union(*inner)
