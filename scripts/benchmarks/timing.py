"""Timing rivals in turn, in this process or in others."""

import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np

from tablegen_kernels.arrays import Floats


def timed(run: Callable[[], Any]) -> tuple[Any, float, float]:
    """What it returns, the seconds that pass, and those of CPU time."""
    wall, cpu = time.perf_counter(), time.process_time()
    return run(), time.perf_counter() - wall, time.process_time() - cpu


def times(rounds: int, *rivals: Callable[[], object]) -> Floats:
    """[rival, round], in seconds."""
    seconds = np.zeros((len(rivals), rounds))
    for turn in range(rounds):
        for i, rival in enumerate(rivals):
            started = time.perf_counter()
            rival()
            seconds[i, turn] = time.perf_counter() - started
    return seconds


def median_times(rounds: int, *rivals: Callable[[], object]) -> list[float]:
    return list(np.median(times(rounds, *rivals), axis=1))


def python(*arguments: str, **options: Any) -> Callable[[], object]:
    command = [sys.executable, *arguments]
    return partial(subprocess.run, command, capture_output=True, **{"check": True} | options)


def in_r(program: str, numbers: Iterable[object] = ()) -> list[float]:
    """What it prints, given the numbers on standard input; nothing without R or its packages."""
    if shutil.which("Rscript") is None:
        return []
    text = " ".join(map(str, numbers))
    ran = subprocess.run(["Rscript", "-e", program], input=text, capture_output=True, text=True)
    return [] if ran.returncode else list(map(float, ran.stdout.split()))
