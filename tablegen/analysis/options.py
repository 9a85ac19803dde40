"""The options that every test on data shares."""

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import NamedTuple

from ..core.errors import InputError, TooLargeError, check_choice
from ..core.limits import Resources, memory_budget, thread_count
from ..core.numbers import Typed, probability, whole
from ..core.progress import progress_bar
from ..store.layout import Folders, checked_folders

METHODS = ("auto", "exact", "series", "monte-carlo", "asymptotic")
_MOST_DRAWS = 10**8


class _NotGiven(int):
    """A default that can be told from the same number when it is given."""


DEFAULT_SEED = _NotGiven(0)


class Options(NamedTuple):
    method: str
    alpha: Fraction
    draws: int | None
    seed: int
    threads: int
    folders: list[str]
    progress: bool | None
    prefers_simulation: bool = False  # to the series, since the draws or the seed were given

    @contextmanager
    def resources(self, label: str) -> Iterator[Resources]:
        with progress_bar(label, self.progress) as advance:
            try:
                yield Resources(self.threads, memory_budget(), advance)
            except MemoryError as error:
                raise TooLargeError("counting ran out of memory; use Monte Carlo") from error


def checked_options(
    method: str = "auto",
    alpha: Typed = 0.05,
    draws: int | None = None,
    seed: int = DEFAULT_SEED,
    jobs: int | None = None,
    tables: Folders = None,
    progress: bool | None = None,
) -> Options:
    check_choice("method", method, METHODS)
    given = draws is not None or seed is not DEFAULT_SEED
    if draws is not None and (draws := whole("draws", draws, 1)) > _MOST_DRAWS:
        raise InputError(f"draws must be at most {_MOST_DRAWS:,}")
    if (seed := whole("seed", seed, 0)) >= 2**64:
        raise InputError("seed must be below 2^64")
    level, threads = probability("alpha", alpha), thread_count(jobs)
    return Options(method, level, draws, seed, threads, checked_folders(tables), progress, given)
