"""The ways in which a kernel is compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])


def _compile(function: F, **options: Any) -> F:
    options |= {"nogil": True, "error_model": "numpy"}
    try:
        return cast(F, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # No writable cache folder: compile in every process.
        return cast(F, numba.njit(**options)(function))


def kernel(function: F) -> F:
    """A cached function that releases the GIL."""
    return _compile(function)


def lean_kernel(function: F) -> F:
    """A kernel that allocates nothing.

    It skips reference counting, whose atomic updates on shared arrays would stall all threads.
    """
    return _compile(function, _nrt=False)


def helper(function: F) -> F:
    """A step of a lean kernel, inlined there and never called from Python."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True}
    return cast(F, numba.njit(_nrt=False, error_model="numpy", **options)(function))
