"""The ways in which a kernel is compiled.

Numba's private parts serve only speed here: without them the kernels still compile and run.
"""

import os
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import register_jitable

from .compiling import announce

F = TypeVar("F", bound=Callable[..., Any])


class _Announcer(event.Listener):  # type: ignore[misc]
    """Compilations nest, under Numba's global lock. The outermost one is announced."""

    depth = 0

    def on_start(self, _: object) -> None:
        self.depth += 1
        if self.depth == 1:
            announce(True)

    def on_end(self, _: object) -> None:
        self.depth -= 1
        if self.depth == 0:
            announce(False)


event.register("numba:compile", _Announcer())

if hasattr(os, "register_at_fork"):
    # A child that was forked while a thread compiled or loaded a kernel would find this lock taken.
    os.register_at_fork(
        before=global_compiler_lock.acquire,
        after_in_parent=global_compiler_lock.release,
        after_in_child=global_compiler_lock.release,
    )


def _if_offered(**options: bool) -> dict[str, bool]:
    """Those of these undocumented options that this version of Numba knows."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


def _compile(function: F, **options: bool) -> F:
    options |= _if_offered(no_cfunc_wrapper=True)
    compiled = numba.njit(nogil=True, error_model="numpy", **options)(function)
    # With no writable folder, no source file or another Numba, every process compiles.
    with suppress(RuntimeError, OSError, ImportError, AttributeError, TypeError):
        from .caching import SafeCache

        compiled._cache = SafeCache(function)
    return cast(F, compiled)


def kernel(function: F) -> F:
    """A cached function that releases the GIL."""
    return _compile(function)


def lean_kernel(function: F) -> F:
    """A kernel that allocates nothing.

    It skips reference counting, whose atomic updates on shared arrays would stall all threads.
    """
    return _compile(function, **_if_offered(_nrt=False))


def helper(function: F) -> F:
    """A step of a lean kernel, inlined there and never called from Python."""
    # Unlike njit, this does not compile the step again for each constant that it is called with.
    options = _if_offered(_nrt=False, no_cfunc_wrapper=True, forceinline=True)
    return cast(F, register_jitable(error_model="numpy", **options)(function))


def driver(function: F) -> F:
    """It calls kernels. From Python it is interpreted, so only those that it needs are compiled."""
    return cast(
        F, register_jitable(error_model="numpy", **_if_offered(no_cfunc_wrapper=True))(function)
    )
