"""Hold the lattice series' errors against counts: python scripts/check_lattice.py [CASES [SEED]]

The constants were chosen with the seeds 0 and 1, so validate with another. Most counts are made in
floats that are only added. A row gives the kind of case, how many the series answered, their median
error, and the largest miss over its stated error. The exit status is 1 if that is above 1.
"""

import argparse
import math
import sys
from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np
from numpy.random import Generator
from scipy import stats

import tablegen as tg
from tablegen.core.limits import Resources, no_progress
from tablegen.core.request import Request
from tablegen.nulls.correlation.kendall import KendallModel
from tablegen.nulls.series import rank_lattices
from tablegen.nulls.series.lattice import LatticeTails, LatticeVariable, lattice_series
from tablegen_kernels.arrays import Floats, Ints

# Its name, its lattice, and a function that gives the chance of each point of the lattice.
Case = tuple[str, LatticeVariable, Callable[[], Floats]]

_MOST_ADDITIONS = 1.5e8
_PLACES = 2000


def _size(random: Generator, low: int, high: int) -> int:
    return round(math.exp(random.uniform(math.log(low), math.log(high))))


def _ties(random: Generator, n: int, most_values: int | None = None) -> list[int]:
    """Rounded data, a rating scale, nearly equal ties, or a pile at one value among the untied."""
    values = _size(random, 2, most_values or 10 * n)
    kind = random.integers(3 if most_values else 4)
    if kind == 0:
        data = np.rint(random.normal(0, values / 5, n))
    elif kind == 1:
        data = random.choice(values, n, p=random.dirichlet(np.ones(values)))
    elif kind == 2:
        data = np.arange(n) % values
        data[: random.integers(3)] = random.integers(values)
    else:
        data = random.random(n)
        data[: random.integers(n)] = random.choice([0, random.random()])
    ties: list[int] = np.unique(data, return_counts=True)[1].tolist()
    return ties if len(ties) > 1 else _ties(random, n, most_values)


def _doubled(ties: Sequence[int]) -> Ints:
    return np.asarray(2 * np.cumsum(ties) - ties + 1)


def _products(x_ties: Sequence[int], y_ties: Sequence[int]) -> Case:
    def chances() -> Floats:
        x, y = (_doubled(ties) - ties[0] - 1 for ties in (x_ties, y_ties))
        x, y = np.repeat(x // np.gcd.reduce(x), x_ties), y // np.gcd.reduce(y)
        layer, length = {tuple(y_ties): np.ones(1)}, 1
        for factor in x:
            length += factor * y[-1]
            dealt: dict[tuple[int, ...], Floats] = {}
            for left, found in layer.items():
                for i in np.flatnonzero(left):
                    after = (*left[:i], left[i] - 1, *left[i + 1 :])
                    sums = dealt.setdefault(after, np.zeros(length))
                    sums[factor * y[i] :][: len(found)] += found * (left[i] / sum(left))
            layer = dealt
        return np.asarray(np.trim_zeros(layer.popitem()[1]))

    return f"{x_ties} {y_ties}", rank_lattices.rank_products(x_ties, y_ties), chances


def _affordable(case: Case, y_ties: Sequence[int]) -> bool:
    moves = math.prod(tie + 1 for tie in y_ties) * len(y_ties)
    return moves * (case[1].span + 10**4) < _MOST_ADDITIONS


def correlations(random: Generator) -> Case:
    while True:
        n = _size(random, 8, 80)
        y_ties = _ties(random, n, 8 if n > 14 else None)
        if _affordable(case := _products(_ties(random, n), y_ties), y_ties):
            return case


def three_values(random: Generator) -> Case:
    """Two large groups, where the sum is nearly confined to a wide lattice."""
    n = _size(random, 100, 3000)
    size = int(random.integers(n // 20, n // 2))
    while len(ties := _ties(random, n, 3)) != 3:
        pass
    lattice = rank_lattices.rank_products(ties, [n - size, size])

    def chances() -> Floats:
        middle, top = np.ogrid[: min(ties[1], size) + 1, : min(ties[2], size) + 1]
        law = stats.hypergeom
        masses = np.exp(
            law.logpmf(top, n, ties[2], size) + law.logpmf(middle, n - ties[2], ties[1], size - top)
        )
        gaps, possible = _doubled(ties)[1:] - _doubled(ties)[0], middle + top <= size
        possible &= size - middle - top <= ties[0]
        keys = ((gaps[0] * middle + gaps[1] * top) // np.gcd.reduce(gaps))[possible]
        return np.bincount(keys - keys.min(), masses[possible]).astype(float)

    return f"{ties} {size}", lattice, chances


def kendall_with_ties(random: Generator) -> Case:
    while True:
        n = _size(random, 14, 200)
        x_ties, y_ties = _ties(random, n), _ties(random, n, 6)
        if (model := KendallModel(x_ties, y_ties)).counting(1).cost.work < _MOST_ADDITIONS:
            break
    pairs = math.comb(n, 2)
    lattice = rank_lattices.concordance(x_ties, y_ties, model.moments()[1] * pairs**2)

    def chances() -> Floats:
        counted = model.count(Resources(1, math.inf, no_progress))
        keys = [int((tau * pairs - lattice.lowest) / lattice.step) for tau in counted.support]
        return np.bincount(keys, np.array(counted.masses(), float), lattice.span + 1).astype(float)

    return f"{x_ties} {y_ties}", lattice, chances


def untied_spearman(random: Generator) -> Case:
    n = int(random.integers(11, 29))
    counted = tg.distribution("spearman", n=n, compute=False)
    assert isinstance(counted, tg.Distribution)
    lattice = rank_lattices.rank_products([1] * n, [1] * n)
    return f"{n}", lattice, lambda: np.array(counted.masses(), float)


def largest_miss(
    lattice: LatticeVariable, chances: Callable[[], Floats]
) -> tuple[float, float] | None:
    """The largest miss over its stated error, in either tail, and the distribution's error."""
    if (series := lattice_series(Request("any"), lattice)) is None:
        return None
    masses, worst = chances(), 0.0
    assert len(masses) == lattice.span + 1
    for turned, own in ((lattice, masses), (lattice.scaled(-1), masses[::-1])):
        tails, random = LatticeTails(turned), np.random.default_rng(0)
        mean, deviation = turned.cumulants[0] - turned.lowest, math.sqrt(turned.cumulants[1])
        near = random.normal(float(mean), 3 * deviation, _PLACES) / float(turned.step)
        anywhere = random.uniform(0, len(own), _PLACES // 4)
        places = np.unique(np.clip([*near, *anywhere], 1, lattice.span).astype(np.int64))
        found, errors = tails.tails(places).clip(0, 1), tails.errors(places)
        misses = abs(found - own[::-1].cumsum()[::-1][places]) / errors
        worst = misses[found > errors].max(initial=worst)  # Elsewhere a proven bound serves.
    return worst, series.error


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="?", type=int, default=300, help="of each kind")
    parser.add_argument("seed", nargs="?", type=int, default=2)
    asked = parser.parse_args()
    found: dict[object, list[tuple[float, float]]] = defaultdict(list)
    for kind in (untied_spearman, three_values, correlations, kendall_with_ties):
        random = np.random.default_rng([asked.seed, len(found)])
        cases = {case[0]: case for case in (kind(random) for _ in range(asked.cases))}
        for name, lattice, chances in cases.values():
            if miss := largest_miss(lattice, chances):
                found[kind].append(miss)
                if miss[0] > 1:
                    print(f"not covered: {kind.__name__} {name}: {miss[0]:.2f} {miss[1]:.1e}")
        misses, errors = np.array(found[kind]).T
        print(f"| {kind.__name__} | {len(misses)} | {np.median(errors):.0e} | {misses.max():.2f} |")
    sys.exit(any(miss > 1 for each in found.values() for miss, _ in each))


if __name__ == "__main__":
    main()
