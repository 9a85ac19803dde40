"""How many judges does a study need? From the options of `power` to the studies they describe."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from ..analysis.options import Options, take_options
from ..analysis.theory.asymptotic_power import pairs_power, triples_power
from ..core.errors import InputError
from ..core.numbers import Typed, finite, listed, probability, whole
from ..core.options import Declarations, Option, option, options_of, switch
from ..core.request import ALTERNATIVES
from ..designs.declaring import public
from ..nulls.groups.sizes import checked_sizes
from ..nulls.registry import STATISTICS, WITH_POWER, canonical
from ..nulls.statistic import Statistic
from ..readers import GROUPS, SIGNED_RANK, TREND
from ..report.plans import PILOT_CAUTION, PowerResult
from . import pilots
from .alternatives import (
    NOISES,
    Correlated,
    Population,
    ShiftedDifferences,
    checked_shifts,
    shifted,
)
from .search import PowerFormula, plan_by_formula, plan_by_simulation
from .studies import GroupStudy, PairedStudy, RankingStudy, Study, TiedStudy

Arguments = Mapping[str, Any]
Studies = tuple[Sequence[Study], list[str]]  # the designs to compare, and how the objects differ
_MOST_VALUES = 500

# Each statistic takes some of these, and refuses the others.
_OF_THE_STUDY: Declarations = {
    "alternative": option(ALTERNATIVES, "For a two-sided statistic; by default two-sided."),
    "decreasing": switch("An ordered test looks for a fall."),
    "p": option("int", "The objects, as a check on the shifts."),
    "k": option(
        "int or list of int", "The places ranked, of which several are compared; or groups."
    ),
    "sizes": option("list of int", "Of unequal groups; with `n` or `power`, their proportions."),
    "scores": option("list, or list of lists", "Of the best places. Several sets are compared."),
    "block_size": option("int", "For pairs: the comparisons that are ranked together."),
    "shifts": option(
        "list",
        "Each object's or group's mean, in standard deviations of the noise. High is best, a "
        "control comes first, and ordered tests take them in their expected order. For signed_rank "
        "and sign: one shift, in standard deviations of a difference.",
    ),
    "density": option(tuple(NOISES), "Of the noise; by default normal."),
    "correlation": option("number", "For spearman and kendall: that of two normal variables."),
    "ratings": option("list", "For triples: one for each treatment."),
    "pilot": option(
        "path or data", "In place of `shifts`: data, as the statistic's test takes it."
    ),
}
_OF_THE_PILOT = {**TREND.options, **GROUPS.options, **SIGNED_RANK.options} | {
    "layout": Option("str", "As for the pilot's test.", section="the table"),
    "control": Option("str", "The pilot's control.", section="the table"),
}
_OF_THE_SIMULATION = options_of(Options, "the simulation")
del _OF_THE_SIMULATION["method"]


def _checked_statistic(name: str) -> Statistic:
    with suppress(InputError):
        if canonical(name) in WITH_POWER:
            return STATISTICS[canonical(name)]
    raise InputError(f"power serves {', '.join(WITH_POWER)}; got {name!r}")


def _several(name: str, values: Any) -> list[int]:
    """One whole number or many, ascending."""
    many = isinstance(values, Iterable) and not isinstance(values, str)
    numbers = [whole(name, v, 1) for v in islice(values if many else [values], _MOST_VALUES + 1)]
    if not 0 < len(numbers) <= _MOST_VALUES:
        raise InputError(f"{name} must have from 1 to {_MOST_VALUES} values")
    return sorted(set(numbers))


def _takes(statistic: Statistic, given: Arguments, *names: str) -> None:
    """An ordered test also takes `decreasing`, and a two-sided one `alternative`."""
    offered = {"decreasing": statistic.ordered, "alternative": statistic.two_sided}
    for name in given:
        if not offered.get(name, name in names):
            raise InputError(f"the power of {statistic.name} does not take {name}")
    if "pilot" in names and ("shifts" in given) == ("pilot" in given):
        raise InputError("say how the objects differ: give shifts or a pilot, but not both")


def _check_objects(given: Arguments, name: str, objects: int) -> None:
    [count, *others] = _several(name, given.get(name, objects))
    if others:
        raise InputError(f"{name} must be one number: there is a shift for each")
    if count != objects and "pilot" in given:
        raise InputError(f"the pilot has {objects} objects or groups, not {count}")
    if count != objects:
        what = "rating" if "ratings" in given else "shift"
        raise InputError(f"there must be a {what} for each of the {count}; got {objects}")


def _shifted(shifts: Sequence[Typed], given: Arguments) -> tuple[Population, list[str]]:
    population = shifted(checked_shifts(shifts), given.get("density", "normal"))
    if given.get("decreasing"):
        return population.reversed(), [str(population), "The test looks for a fall."]
    return population, [str(population)]


def _group_studies(statistic: Statistic, given: Arguments, reading: Arguments) -> Studies:
    _takes(statistic, given, "shifts", "pilot", "density", "k", "sizes")
    shifts, read = given.get("shifts"), list[str]()
    if shifts is None:
        shifts, read = pilots.group_shifts(statistic, given["pilot"], reading)
    population, told = _shifted(shifts, given)
    _check_objects(given, "k", population.objects)
    sizes = list(given.get("sizes", [1] * population.objects))
    if len(sizes) != population.objects:
        raise InputError(f"there must be a size for each of the {population.objects} groups")
    if given.get("decreasing"):
        sizes.reverse()
    return [GroupStudy(statistic, population, sizes, given.get("alternative"))], read + told


def _scorings(given: Arguments) -> list[tuple[int | None, Any]]:
    """The k or the scores of each design."""
    sets = listed("scores", given.get("scores", []))
    nested = any(isinstance(each, Iterable) and not isinstance(each, str) for each in sets)
    scores = sets if nested or "scores" not in given else [sets]
    places = _several("k", given["k"]) if "k" in given else []
    return [*((k, None) for k in places), *((None, each) for each in scores)] or [(None, None)]


def _resampled_study(
    statistic: Statistic, pilot: pilots.Pilot, k: int | None, scores: Any
) -> Study:
    population, scored = pilot.scored(k, scores)
    untied = RankingStudy(statistic, population, k, scores)
    ascending = np.sort(scored.whole, axis=1)
    if not np.ptp(ascending, axis=1).any():
        raise InputError("every judge of the pilot gives all the objects one score")
    if (ascending != ascending[0]).any():
        return TiedStudy(statistic, population, scored.whole, untied.label)
    return RankingStudy(
        statistic, population, scores=[scored.unit * x for x in ascending[0].tolist()]
    )


def _ranking_studies(statistic: Statistic, given: Arguments, reading: Arguments) -> Studies:
    _takes(statistic, given, "shifts", "pilot", "density", "p", "k", "scores")
    studies: list[Study]
    if "shifts" in given:
        population, told = _shifted(given["shifts"], given)
        _check_objects(given, "p", population.objects)
        studies = [RankingStudy(statistic, population, *each) for each in _scorings(given)]
        if statistic.has_control:
            told.append("The first is the control's.")
    elif "density" in given:
        raise InputError("a pilot's judges are resampled, so a density has no use")
    else:
        pilot, told = pilots.pilot_judges(statistic, given["pilot"], reading)
        _check_objects(given, "p", len(pilot.order))
        if given.get("decreasing"):
            pilot.order.reverse()
            told.append("The test looks for a fall.")
        studies = [_resampled_study(statistic, pilot, *each) for each in _scorings(given)]
        told.append(str(studies[0].population))
    return list({each.label: each for each in studies}.values()), told


def _difference_studies(statistic: Statistic, given: Arguments, reading: Arguments) -> Studies:
    """One shift is that of the differences. Two give it as the first less the second, as for L."""
    _takes(statistic, given, "shifts", "pilot", "density")
    shifts, read = given.get("shifts"), list[str]()
    if shifts is None:
        shifts, read = pilots.difference_shift(given["pilot"], reading)
    if not isinstance(shifts, Iterable):
        shifts = [shifts]
    if len(shifts := listed("shifts", shifts)) not in (1, 2):
        raise InputError(f"give one shift, that of the differences; got {len(shifts)}")
    (first, second), density = shifted(
        checked_shifts([*shifts, 0][:2]), given.get("density", "normal")
    )
    if density == "exponential" and statistic.assumes_symmetry:
        raise InputError(f"{statistic.name} assumes symmetric differences, so not exponential ones")
    population = ShiftedDifferences(float(first - second), density)
    return [PairedStudy(statistic, population, given.get("alternative"))], [*read, str(population)]


def _correlation_studies(statistic: Statistic, given: Arguments, reading: Arguments) -> Studies:
    if ("correlation" in given) == ("pilot" in given):
        raise InputError("give the correlation (--correlation) or a pilot, but not both")
    _takes(statistic, {name: given[name] for name in given if name != "pilot"}, "correlation")
    correlation, read = given.get("correlation"), list[str]()
    if correlation is None:
        correlation, read = pilots.normal_correlation(given["pilot"], reading)
    if abs(correlation := finite("the correlation", correlation)) > 1:
        raise InputError(f"the correlation must lie between -1 and 1; got {correlation:g}")
    population = Correlated(correlation)
    return [PairedStudy(statistic, population, given.get("alternative"))], [*read, str(population)]


def _effects(statistic: Statistic, given: Arguments, name: str, *others: str) -> list[Any]:
    _takes(statistic, given, "p", name, *others)
    if name not in given:
        raise InputError(f"the power of {statistic.name} needs {name}")
    _check_objects(given, "p", len(values := listed(name, given[name])))
    return values


def _triples_formula(statistic: Statistic, given: Arguments, alpha: Typed) -> PowerFormula:
    ratings = _effects(statistic, given, "ratings")
    power = partial(triples_power, ratings, alpha=alpha)
    return PowerFormula(statistic.name, f"p={len(ratings)}", "repetitions of every triple", power)


def _pairs_formula(statistic: Statistic, given: Arguments, alpha: Typed) -> PowerFormula:
    shifts = checked_shifts(_effects(statistic, given, "shifts", "density", "block_size")).tolist()
    p, size, density = len(shifts), given.get("block_size"), given.get("density", "normal")
    fewest = 1 if size is None else -(-whole("block_size", size, 1) // (p * (p - 1) // 2))
    power = partial(pairs_power, shifts, density=density, block_size=size, alpha=alpha)
    return PowerFormula(statistic.name, f"p={p}", "comparisons of every pair", power, fewest)


# By a record's design.
_STUDIES = {
    "rankings": _ranking_studies,
    "groups": _group_studies,
    "differences": _difference_studies,
    "correlation": _correlation_studies,
}
_FORMULAS = {"triples": _triples_formula, "pairs": _pairs_formula}


@public(_OF_THE_STUDY, _OF_THE_SIMULATION, _OF_THE_PILOT)
def power(
    statistic: str,
    *,
    n: int | Iterable[int] | None = option(
        "int or list of int", "Judges, repetitions, or observations in the smallest group."
    ),
    power: Typed | None = option("number", "In place of `n`: find the least n with this power."),
    draws: int | None = option("int", "Studies to simulate; by default, for a power within 0.005."),
    **shared: Any,
) -> PowerResult:
    """A test's power with n judges, or the fewest judges that give a power.

    Parameters
    ----------
    statistic : str
        A statistic's name; `tablegen power --help` lists those that are served.

    Returns
    -------
    PowerResult

    References
    ----------
    .. [1] Pendergrass (1957) and Mehra (1964), for the large-sample power of triples and of pairs.

    Examples
    --------
    With two objects, S is the sign test:

    >>> found = power("S", shifts=[1, 0], n=20)
    >>> round(found.power, 1), round(found.level, 4)
    (0.7, 0.0414)
    """
    record, shared["draws"] = _checked_statistic(statistic), draws
    options = take_options(shared)
    reading = {name: value for name, value in shared.items() if value is not None}
    given = {name: reading.pop(name) for name in _OF_THE_STUDY if name in reading}
    if not given.get("decreasing"):
        given.pop("decreasing", None)
    if "sizes" in given:
        given["sizes"] = checked_sizes(given["sizes"])
        if n is None and power is None:
            n = min(given["sizes"])
    if (n is None) == (power is None):
        raise InputError("give n to find the power, or power to find n, but not both")
    each_n = [] if n is None else _several("n", n)
    wanted = None if power is None else float(probability("power", power))
    if wanted is not None and wanted <= float(options.alpha):
        raise InputError(f"the power to reach must be above alpha, {float(options.alpha):g}")
    if reading and "pilot" not in given:
        raise InputError(f"{next(iter(reading))} is not an argument of power without a pilot")
    if record.design in _FORMULAS:
        formula = _FORMULAS[record.design](record, given, options.alpha)
        return plan_by_formula(formula, each_n, wanted, options.alpha)
    studies, told = _STUDIES[record.design](record, given, reading)
    result = plan_by_simulation(studies, each_n, wanted, options)
    result.reading.extend(told)
    if "pilot" in given:
        result.notes.append(PILOT_CAUTION)
    return result
