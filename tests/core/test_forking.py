"""A child that is forked beside a busy thread inherits no lock that it needs."""

import multiprocessing
import threading
from functools import partial

import numba
from numba.core.compiler_lock import global_compiler_lock

import tablegen as tg
import tablegen_kernels.jit  # noqa: F401 (It guards Numba's lock.)
from tablegen.core.request import Request


def exit_code_beside(busy, started, task, ended=None):
    thread = threading.Thread(target=busy)
    thread.start()
    started.wait()
    child = multiprocessing.get_context("fork").Process(target=task)
    child.start()
    child.join(60)
    child.kill()
    if ended:
        ended.set()
    thread.join()
    return child.exitcode


def test_beside_a_thread_that_fills_a_property():
    started, ended = threading.Event(), threading.Event()

    class Slow(tuple):
        def __reversed__(self):
            started.set()
            ended.wait()
            return iter(self[::-1])

    def pvalue(counts):
        null = tg.Distribution(Request("S"), (0, 1), (1, 1))
        null.counts = counts
        null.pvalue(1)

    slow, quick = partial(pvalue, Slow((1, 1))), partial(pvalue, (1, 1))
    assert exit_code_beside(slow, started, quick, ended) == 0


def test_beside_a_thread_that_compiles():
    started = threading.Event()

    def compiling():
        with global_compiler_lock:
            started.set()
            threading.Event().wait(0.3)

    assert exit_code_beside(compiling, started, lambda: numba.njit(lambda: 1)()) == 0
