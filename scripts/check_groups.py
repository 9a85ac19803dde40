"""Check the stated errors of the series for H: python scripts/check_groups.py [--fit]

With --fit it prints H's entries of WEIGHTS in tablegen/nulls/series/constants.py, from the cases
of another seed. Otherwise the exit status is 1 if any miss is not covered.
"""

import argparse
import math
import pickle
import sys
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations_with_replacement
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np
from numpy.random import Generator
from scipy import special, stats

import tablegen as tg
from fit_series import least_weights, with_margin
from series_checks.measuring import Trial
from tablegen.core.limits import Resources, no_progress
from tablegen.core.uncertain import UpperBound
from tablegen.nulls.groups import kruskal_series
from tablegen.nulls.groups.kruskal import KruskalModel
from tablegen_kernels.arrays import Floats, Ints

_FITTED_SEED, _CHECKED_SEED = 1, 2
_RESOURCES = Resources(1, 2e9, no_progress)
_LEVELS = special.ndtr(-np.linspace(-3.5, 6.5, 90))
_WORK, _MOST_TABLES, _NEGLIGIBLE = 3e8, 2 * 10**6, 1e-17
_ALPHAS = (0.1, 0.05, 0.025, 0.01, 0.005, 0.001)


class Truth(NamedTuple):
    sizes: list[int]
    ties: list[int]
    values: Sequence[Any]
    tails: Floats
    noise: Floats | float = 0  # how far the tails may be from the real ones


def _between(random: Generator, low: float, high: float) -> int:
    return round(math.exp(random.uniform(math.log(low), math.log(high))))


def _design(random: Generator, k: int, most: int, distinct: int = 0) -> tuple[list[int], list[int]]:
    """Equal, nearly equal or unlike sizes; no ties, a few, or values from even or skewed scales."""
    n = _between(random, 2, most)
    sizes = [
        [n] * k,
        [int(size) for size in random.integers(n - n // 4, n + 2, k)],
        [_between(random, 1, most) for _ in range(k)],
    ][random.integers(3)]
    total, kind = sum(sizes), random.integers(2, 5) if distinct else random.integers(-1, 5)
    if kind <= 0:
        return sizes, []
    values = distinct or (total**2 // 4 + 2 if kind == 1 else _between(random, 2, 2 * total))
    chances = np.ones(values) if kind < 4 else random.dirichlet(np.ones(values))
    if kind == 3:  # Many are at the floor.
        chances[0] = values * random.uniform(0.2, 3)
    ties = np.bincount(random.choice(values, total, p=chances / chances.sum()))
    return (sizes, ties[ties > 0].tolist()) if ties.max() < total else (sizes, [])


def _sampled(model: KruskalModel, keys: Ints, chances: Floats) -> tuple[list[Any], Floats]:
    """Pairs of neighbouring values, evenly spread by z, and their tails."""
    distinct, which = np.unique(keys, return_inverse=True)
    tails = np.bincount(which, chances)[::-1].cumsum()[::-1]
    places = np.searchsorted(-tails, -_LEVELS)
    places = np.unique(np.clip([places - 1, places], 0, len(tails) - 1))
    return [model.scale * key for key in distinct[places].tolist()], tails[places]


def counted(random: Generator) -> Truth | None:
    k = int(random.choice([2, 3, 3, 3, 3, 4, 4, 5, 6]))
    sizes, ties = _design(random, k, {2: 150, 3: 60, 4: 16}.get(k, 7))
    return _count(sizes, ties, _WORK)


def three_of_13_or_more(random: Generator) -> Truth | None:
    sizes = [_between(random, 13, most) for most in (18, 25, 120)]
    return _count(sizes if random.random() < 0.8 else [sizes[1]] * 3, [], 5 * _WORK)


def _count(sizes: list[int], ties: list[int], most_work: float) -> Truth | None:
    model = KruskalModel(sizes, ties)
    if not _WORK / 300 < model.counting(1).cost.work < most_work:
        return None
    deals = model.deals(_RESOURCES)
    counts = deals.counts @ 2.0 ** (32 * np.arange(deals.counts.shape[1]))
    keys = model.keys_of_steps(deals.sums)[counts > 0]
    return Truth(sizes, ties, *_sampled(model, keys, counts[counts > 0] / counts.sum()), 1e-12)


def few_values(random: Generator) -> Truth | None:
    """Larger groups, from all the likely tables of groups by values."""
    k, distinct = [(3, 2), (4, 2), (5, 2), (2, 3), (3, 3), (2, 4), (2, 5)][random.integers(7)]
    return _from_tables(*_design(random, k, 3000, distinct))


def even_splits(random: Generator) -> Truth | None:
    """Two or three values that are about equally common, which no skew warns of."""
    k, distinct = [(2, 2), (3, 2), (3, 2), (3, 2), (4, 2), (5, 2), (2, 3), (3, 3)][
        random.integers(8)
    ]
    n = _between(random, 8, 1500)
    spread = random.choice([0, 1, 3, n // 8, n // 2])
    sizes = random.integers(n - spread, n + spread + 1, k).tolist()
    cuts = sum(sizes) * np.arange(1, distinct) // distinct + random.choice([0, 0, 1, -3])
    return _from_tables(sizes, np.diff([0, *cuts, sum(sizes)]).tolist())


def _from_tables(sizes: list[int], ties: list[int]) -> Truth | None:
    k = len(sizes)
    if not ties or (model := KruskalModel(sizes, ties)).sampler().scale == 1:  # type: ignore[union-attr]
        return None
    left, chances, sums = np.array([ties]), np.ones(1), np.zeros((1, k), np.int64)
    for group, size in enumerate(model.sizes[:-1]):
        wanted = np.full(len(chances), size)
        for value, step in enumerate(model.ranks.steps):
            total, run = left[:, value:].sum(axis=1), left[:, value]
            reach = 0 if value == len(ties) - 1 else int(4 * math.sqrt(min(size, ties[value]))) + 2
            if len(chances) * (2 * reach + 1) > _MOST_TABLES:
                return None
            taken = (run * wanted // np.maximum(total, 1))[:, None] + np.arange(-reach, reach + 1)
            later, asked = (total - run)[:, None], wanted[:, None]
            logs = _log_binomial(run[:, None], taken) + _log_binomial(later, asked - taken)
            joint = chances[:, None] * special.softmax(logs, axis=1)
            row, column = np.nonzero(joint > _NEGLIGIBLE)
            left, sums, chances, got = left[row], sums[row], joint[row, column], taken[row, column]
            left[:, value] -= got
            sums[:, group] += step * got
            wanted = wanted[row] - got
    sums[:, -1] = left @ model.ranks.steps
    return Truth(sizes, ties, *_sampled(model, model.keys_of_steps(sums), chances), 1e-10)


def _log_binomial(n: Ints, k: Ints) -> Floats:
    """Less a term in n alone; minus infinity where k is impossible."""
    return np.asarray(-special.gammaln(k + 1.0) - special.gammaln(n - k + 1.0))


def simulated(random: Generator) -> Truth | None:
    sizes, ties = _design(random, _between(random, 3, 100), 500)
    model = KruskalModel(sizes, ties)
    if (sampler := model.sampler()) is None or (draws := int(2 * _WORK / sampler.work)) < 10**5:
        return None
    keys = sampler.keys(draws := min(draws, 2 * 10**6), 0, _RESOURCES)
    values = np.unique(np.quantile(keys, 1 - _LEVELS, method="lower"))
    slack = 0 if keys.dtype == np.int64 else 1e-9
    hits = draws - np.sort(keys).searchsorted(values - slack)
    rarer = np.minimum(hits, draws - hits)
    noise = stats.beta.isf(1e-7, rarer + 1, draws - rarer) - rarer / draws
    return Truth(sizes, ties, [sampler.scale * x for x in values.tolist()], hits / draws, noise)


def shipped(random: Generator) -> Truth | None:
    """Three groups of 13 or more, or four of 7 or more."""
    designs: list[tuple[int, ...]] = [
        *combinations_with_replacement(range(13, 36), 3),
        *((n,) * 3 for n in range(13, 41)),
    ]
    designs += combinations_with_replacement(range(7, 11), 4)
    sizes = list(designs[random.integers(len(designs))])
    rows = [tg.critical_value("kruskal", sizes=sizes, alpha=a, compute=False) for a in _ALPHAS]
    return Truth(sizes, [], [row.value for row in rows], np.array([r.level for r in rows], float))


Source = Callable[[Generator], Truth | None]
_FITTED: dict[Source, int] = {counted: 300, three_of_13_or_more: 40, few_values: 80, simulated: 50}
_FITTED |= {even_splits: 300}
_CHECKED = _FITTED | {shipped: 200}


def truths(source: Source, count: int, seed: int, cache: Path | None) -> list[Truth]:
    file = cache and cache / f"groups-{source.__name__}-{seed}.pickle"
    if file and file.exists():
        return [Truth(*each) for each in pickle.loads(file.read_bytes())]
    random, found = np.random.default_rng(seed), list[Truth]()
    while len(found) < count:
        if truth := source(random):
            found.append(truth)
    if file:
        file.write_bytes(pickle.dumps(list(map(tuple, found))))
    return found


def series_of(source: Source, truth: Truth) -> Iterator[tuple[str, tg.Approximate | None]]:
    """Larger designs are not corrected for their lattice, so that form is tried on counts too."""
    model = KruskalModel(truth.sizes, truth.ties)
    yield source.__name__, model.series()
    if source is counted and len(truth.sizes) > 2:
        with patch.multiple(kruskal_series, _MOST_LINES=0, _MOST_SHELLS=0):
            uncorrected = model.series()
        yield "counted, uncorrected", uncorrected


def trials(cache: Path | None) -> Iterator[Trial]:
    for source, count in _FITTED.items():
        for truth in truths(source, count, _FITTED_SEED, cache):
            with patch.multiple(kruskal_series, LARGEST_USEFUL_ERROR=math.inf):
                found = [null for _, null in series_of(source, truth) if null]
            for null in found:
                fit: Any = null.source
                tails = 1 - np.array(null.cdf(truth.values)) + np.array(null.pmf(truth.values))
                missed = (abs(tails - truth.tails) - truth.noise - fit.rounding).clip(0)
                yield Trial(
                    fit.form, str(truth[:2]), fit.features(), fit.spread, tails.clip(0), missed
                )


def check(cache: Path | None) -> bool:
    """Prints, for each source, the largest miss and the largest share of its stated error."""
    rows: dict[str, list[tuple[float, float]]] = {}
    for source, count in _CHECKED.items():
        for truth in truths(source, count, _CHECKED_SEED, cache):
            for name, null in series_of(source, truth):
                if null is None:
                    continue
                found = null.pvalues(truth.values)
                missed = abs(np.array(found) - truth.tails)
                # A bound is held to the truth, and not to an error.
                bounds = np.array([isinstance(each, UpperBound) for each in found])
                missed[bounds & (np.array(found) >= truth.tails)] = 0
                errors = np.where(bounds, 1e-300, [each.error for each in found])
                share = float(((missed - truth.noise).clip(0) / errors).max())
                if share > 1:
                    print(f"not covered: {name} {truth.sizes} {truth.ties}, {share:.3g} times")
                if source is shipped:
                    name = f"shipped, {len(truth.sizes)} groups"
                rows.setdefault(name, []).append((missed.max(), share))
    print(
        "| Held against | Distributions | Largest miss | Over its stated error |\n|---|--:|--:|--:|"
    )
    for name, each in rows.items():
        largest, share = np.max(each, axis=0)
        print(f"| {name} | {len(each)} | {largest:.1e} | {share:.2f} |")
    return all(share <= 1 for each in rows.values() for _, share in each)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fit", action="store_true")
    parser.add_argument("--cache", type=Path, help="a folder in which to keep the true tails")
    arguments = parser.parse_args()
    if arguments.fit:
        tried = list(trials(arguments.cache))
        for form in sorted({trial.form for trial in tried}):
            weights = with_margin(least_weights([each for each in tried if each.form == form]))
            print(form, {name: weight for name, weight in weights.items() if weight})
    elif not check(arguments.cache):
        sys.exit(1)


if __name__ == "__main__":
    main()
