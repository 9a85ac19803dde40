"""The share of trials in which each procedure raises an alarm."""

import warnings
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from tablegen import InputError

ALPHA = 0.05

Alarms = dict[str, bool]  # by procedure
Scenario = Callable[[np.random.Generator], Alarms]


def rates(scenario: Scenario, trials: int) -> dict[str, float]:
    """Data that is refused, as when a few judges all agree, raises no alarm."""
    found = []
    for trial in range(trials):
        with warnings.catch_warnings(action="ignore", category=UserWarning), suppress(InputError):
            found.append(scenario(np.random.default_rng([1, trial])))
    if len(found) < 0.9 * trials:
        raise RuntimeError(f"{trials - len(found)} of {trials} trials were refused")
    return {name: sum(alarms[name] for alarms in found) / trials for name in found[0]}
