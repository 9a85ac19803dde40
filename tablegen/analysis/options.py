"""The options that every test on data shares, and the time that they let it take."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, partial
from typing import Any, NamedTuple

from ..core.errors import InputError
from ..core.limits import thread_count
from ..core.numbers import probability, whole
from ..core.options import ALPHA, JOBS, PROGRESS, TABLES, option, options_of, with_options
from ..store.layout import checked_folders
from ..store.methods import METHODS, USUAL_SIMULATION_ERROR, Effort

_MOST_DRAWS = 10**8
_PATIENCE = 10e9  # nanoseconds


@dataclass(frozen=True)
@with_options()
class Options:
    alpha: Fraction = ALPHA
    method: str = option(
        (*METHODS, "asymptotic"),
        "auto counts if that is quick, and otherwise takes the first estimate that serves.",
        "auto",
    )
    draws: int | None = option("int", "Of Monte Carlo; by default, up to 99,999.")
    seed: int = option("int", "Giving this or `draws` puts Monte Carlo before the series.", 0)
    jobs: int | None = JOBS
    tables: Sequence[str] = TABLES
    progress: bool | None = PROGRESS
    prefers_simulation: bool = False  # to the series, since the draws or the seed were given

    @property
    def effort(self) -> Effort:
        return Effort(
            self.method,
            self.tables,
            self.progress,
            self.jobs,
            draws=cache(partial(planned_draws, options=self)),  # It announces a wait once.
            seed=self.seed,
            series_error=0 if self.prefers_simulation else USUAL_SIMULATION_ERROR,
            tilts=self.draws is None,
        )

    def side_effort(self, counting_work: float) -> Effort:
        """For a report's many other p-values: the series or draws were meant for its main one."""
        method = self.method if self.method in ("exact", "asymptotic") else "auto"
        return self.effort._replace(method=method, counting_work=counting_work)


def take_options(keywords: dict[str, Any]) -> Options:
    """Remove them from a call's keywords, and check them."""
    given = {name: keywords.pop(name) for name in options_of(Options) if name in keywords}
    asked = Options(**given)
    if (draws := asked.draws) is not None and (draws := whole("draws", draws, 1)) > _MOST_DRAWS:
        raise InputError(f"draws must be at most {_MOST_DRAWS:,}")
    if (seed := whole("seed", asked.seed, 0)) >= 2**64:
        raise InputError("seed must be below 2^64")
    return replace(
        asked,
        alpha=probability("alpha", asked.alpha),
        draws=draws,
        seed=seed,
        jobs=thread_count(asked.jobs),
        tables=checked_folders(asked.tables),
        prefers_simulation=draws is not None or "seed" in given,
    )


def announce(what: str, work: float, quicker: str, options: Options) -> bool:
    """`work` is in nanoseconds of one core. `progress=False` asks for silence. True if told."""
    if work <= _PATIENCE or options.progress is False or sys.stderr is None:
        return False
    seconds = work / 1e9
    spans = ((2 * 3600, 3600, "hours"), (120, 60, "minutes"), (0, 1, "seconds"))
    unit, name = next((unit, name) for least, unit, name in spans if seconds >= least)
    amount = float(f"{seconds / unit:.2g}")
    print(
        f"tablegen: {what} will take about {amount:,.0f} {name} of one core; {quicker}.",
        file=sys.stderr,
        flush=True,
    )
    return True


class Budget(NamedTuple):
    work: float  # nanoseconds
    fewest: int  # draws
    most: int


USUAL_BUDGET = Budget(4e9, 999, 99_999)


def planned_draws(work: float, options: Options, budget: Budget = USUAL_BUDGET) -> int:
    """How many draws to make, at `work` nanoseconds each. A long wait is announced."""
    step = budget.fewest + 1
    affordable = int(budget.work / work) // step * step - 1
    draws = options.draws or min(max(affordable, budget.fewest), budget.most)
    quicker = "fewer --draws, or --method asymptotic, is quicker"
    announce(f"simulating {draws:,} draws", draws * work, quicker, options)
    return draws
