"""How far the enumeration is from this machine's rate of vector additions."""

import json
import os
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numba
import numpy as np
from llvmlite import ir

from tablegen_kernels import intrinsics
from tablegen_kernels.arrays import Words, private_zeros
from tablegen_kernels.intrinsics import add_vector, store_vector, zero_vector

from .enumeration import count

CASES = [(6, 5, 20), (8, 7, 8), (12, 4, 10)]
WIDTHS = (1, 2, 4, 8)
CACHES = {"first": 2**14, "second": 2**18}  # bytes that stay in that level


def _add_up(words: Words, lanes: tuple[int, ...], rounds: int) -> None:
    """Four sums side by side, so that no addition waits for another."""
    width = len(lanes)
    a = b = c = d = zero_vector(lanes)
    for _ in range(rounds):
        for i in range(0, len(words), 4 * width):
            a, b = add_vector(words, i, a), add_vector(words, i + width, b)
            c, d = add_vector(words, i + 2 * width, c), add_vector(words, i + 3 * width, d)
        # The next round reads these, so it cannot be optimised away.
        store_vector(words, 0, a)
        store_vector(words, width, b)
        store_vector(words, 2 * width, c)
        store_vector(words, 3 * width, d)


_compiled_add_up = numba.njit(_add_up)


def _cpu_seconds(rounds: int, run: Callable[[], object]) -> float:
    return float(np.median(timeit.repeat(run, timer=time.process_time, repeat=rounds, number=1)))


def rate(width: int, size: int) -> float:
    """Additions a second of vectors of `width` words, out of an array of `size` bytes."""
    words, additions = private_zeros((size // 8,), np.uint64), 2**28
    run = partial(_compiled_add_up, words, (0,) * width, additions * width // len(words))
    return additions / _cpu_seconds(5, run)


def print_additions() -> None:
    """Compile the kernel with a counter at each vector's load. Its cache must be thrown away."""
    counters, load = np.zeros(max(WIDTHS) + 1, np.int64), intrinsics._load_vector

    def counting_load(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        word = ir.IntType(64)
        address = word(counters[args[-1].type.count :].ctypes.data).inttoptr(word.as_pointer())
        builder.store(builder.add(builder.load(address), word(1)), address)
        return load(context, builder, signature, args)

    intrinsics._load_vector = counting_load
    for case in CASES:
        counters[:] = 0
        count(*case, threads=1)
        print(counters[list(WIDTHS)].tolist())


def additions(slow: bool) -> None:
    rates = {name: np.array([rate(w, size) for w in WIDTHS]) for name, size in CACHES.items()}
    for name, each in rates.items():
        print(
            f"Additions a nanosecond from the {name} cache, of {WIDTHS} words:",
            each.round(-8) / 1e9,
        )
    with tempfile.TemporaryDirectory() as cache:
        command = [sys.executable, "-c", f"import {__name__} as own; own.print_additions()"]
        environment = os.environ | {"NUMBA_CACHE_DIR": cache}
        lines = subprocess.check_output(command, env=environment, cwd=Path(__file__).parents[1])
    count(2, 1, 300, 1)  # These two compile every kernel that is timed.
    count(12, 3, 8, 1)
    print("p   k   n   additions  words each  one thread s  times the limit: first  second")
    for (p, k, n), made in zip(CASES, map(json.loads, lines.splitlines()), strict=True):
        seconds = _cpu_seconds(3 if slow else 1, partial(count, p, k, n, 1))
        first, second = (seconds / sum(made / each) for each in rates.values())
        print(
            f"{p:<3} {k:<3} {n:<3} {sum(made):9.2e} {np.average(WIDTHS, weights=made):11.1f} "
            f"{seconds:13.2f} {first:23.1f} {second:7.1f}"
        )


PARTS = (additions,)
