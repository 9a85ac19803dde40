"""What a computation costs, and what this machine can give."""

import math
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple, TypeVar

from . import allowance
from .errors import InputError
from .numbers import whole

T = TypeVar("T")
# Called with the share of the work done, from 0 to 1. It may raise to stop the work.
Progress = Callable[[float], None]

MAX_WORK = 1e14
_USABLE_SHARE = 0.75
_MAX_THREADS = 1024
# A thread reserves 80 MB for its stack and its heap; all of them may take a quarter.
_ADDRESSES_A_THREAD = 4 * 8e7
_LEAST_MEMORY = 2e7  # Small counts are always tried.
_UNITS = {"KB": 1e3, "MB": 1e6, "GB": 1e9, "TB": 1e12}


class Cost(NamedTuple):
    states: float
    memory: float  # bytes at the peak
    work: float  # in additions, each about a nanosecond of one core

    def fits(self, memory: float, work: float = MAX_WORK) -> bool:
        return self.memory <= memory and self.work <= work

    def work_in(self, memory: float) -> float:
        return self.work if self.memory <= memory else math.inf


BEYOND_REACH = Cost(math.inf, math.inf, math.inf)


class Resources(NamedTuple):
    threads: int
    memory: float
    progress: Progress

    def for_step(self, done: int, steps: int) -> "Resources":
        """For one of several equal steps, whose progress is told as a share of them all."""
        return self._replace(progress=lambda share: self.progress((done + share) / steps))

    def in_threads(self, run: Callable[[int], T], items: Sequence[int]) -> Iterator[T]:
        """The results, in the items' order."""
        from tablegen_kernels.batches import map_batches

        return map_batches(lambda i, _: run(items[i]), len(items), 1, self.threads, self.progress)


def no_progress(share: float) -> None:
    """Ignore progress."""


QUIETLY = Resources(1, math.inf, no_progress)  # for a count that is known to be small


def thread_count(jobs: int | None = None) -> int:
    if jobs is not None:
        return min(whole("jobs", jobs, 1), _MAX_THREADS)
    import loky

    room = allowance.free_address_space() / _ADDRESSES_A_THREAD
    return max(1, math.ceil(min(loky.cpu_count(), room)))


def memory_budget(memory: str | float | None = None) -> float:
    """The bytes that may be used: `memory` ('8GB'), TABLEGEN_MEMORY, or most of what is allowed."""
    if memory is None:
        memory = os.environ.get("TABLEGEN_MEMORY")
    if memory is not None:
        return _parse_bytes(str(memory))
    return allowed_memory()


def allowed_memory() -> float:
    sizes = allowance.total_memory(), allowance.free_address_space()
    return float(max(_LEAST_MEMORY, _USABLE_SHARE * min(sizes)))


def _parse_bytes(text: str) -> float:
    number, scale = text.strip().upper(), 1.0
    if number[-2:] in _UNITS:
        number, scale = number[:-2], _UNITS[number[-2:]]
    with suppress(ValueError):
        if 0 < float(number) < math.inf:
            return float(number) * scale
    raise InputError(f"memory must be a size such as 500MB or 8GB; got {text!r}")


def bytes_text(size: float) -> str:
    unit = next((unit for unit, scale in _UNITS.items() if size < 999.5 * scale), "TB")
    return f"{size / _UNITS[unit]:.3g} {unit}"
