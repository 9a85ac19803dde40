"""Hold inversion against counts and closed forms, on seeded cases that favour its corners.

python scripts/check_inversion.py [cases of each kind] [first seed]
"""

import math
import sys
import time
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import fmpz_poly

from tablegen.nulls.inversion import Inversions, SignedRanks
from tablegen_kernels.arrays import Ints
from tablegen_kernels.dealing.two_groups import sum_tails
from tablegen_kernels.inversion.tails import tail
from tablegen_kernels.rows import ANY

Random = np.random.Generator


class Case(NamedTuple):
    scores: Ints
    ties: Ints
    size: int
    total: int
    upper: bool


def _between(random: Random, low: float, high: float) -> int:
    return int(math.exp(random.uniform(math.log(low), math.log(high))))


def any_ties(random: Random, n: int) -> Ints:
    """None; few values; rounding; counts; or distinct values around up to four large ties."""
    kind = random.integers(6)
    if kind == 0:
        return np.ones(n, np.int64)
    if kind == 1:
        return random.multinomial(n, random.dirichlet(np.ones(_between(random, 2, 30))))
    if kind == 2:
        return np.unique(random.normal(size=n).round(random.integers(3)), return_counts=True)[1]
    if kind == 3:
        return np.bincount(random.negative_binomial(1, 1 / (1 + random.lognormal(0, 2)), n))
    ties = np.ones(_between(random, 1, n), np.int64)
    if kind == 4:
        return np.append(n - len(ties), ties)
    large = random.multinomial(n - len(ties), random.dirichlet(np.ones(random.integers(1, 5))))
    return np.insert(ties, random.integers(len(ties) + 1, size=len(large)), large)


def drawn(random: Random, ties: Ints, size: int | None = None) -> Case:
    """Midranks, and a sum at or beside one of data with an effect, from none to the greatest."""
    ties = ties[ties > 0] if np.count_nonzero(ties) > 1 else np.array([ties.sum() - 1, 1])
    scores, n = 2 * ties.cumsum() - ties + 1, int(ties.sum())
    each, z = np.repeat(scores, ties), random.normal() * random.choice([1, 3, 10, 30, 1000])
    if size is None:
        size = _between(random, 1, n) if random.integers(2) else int(random.integers(1, n))
    if size == ANY:
        chosen = random.logistic(size=n) < 2 * z * each / np.linalg.norm(each)
    else:
        lean = z * each / each.std() / math.sqrt(min(size, n - size))
        chosen = np.argsort(lean + random.gumbel(size=n))[-size:]
    total = int(each[chosen].sum() + random.choice([0, 0, 0, 1, -1]))
    return Case(scores, ties, size, total, (z > 0) == (random.random() < 0.85))


def counted_groups(random: Random, most: int) -> tuple[Case, float]:
    scores, ties, size, total, upper = case = drawn(
        random, any_ties(random, _between(random, 4, most))
    )
    if 2 * size > (n := int(ties.sum())):
        size, total, upper = n - size, int(scores @ ties) - total, not upper
    return case, sum_tails(scores, ties, size, total)[int(upper)]


def signs_tail(scores: Ints, ties: Ints, total: int, upper: bool) -> float:
    chances, end = np.append(1.0, np.zeros(scores @ ties)), 1
    for score in np.repeat(scores, ties).tolist():
        chances[score : score + end] += chances[:end].copy()
        chances[: (end := end + score)] /= 2
    return float((chances[max(total, 0) :] if upper else chances[: total + 1]).sum())


def counted_signs(random: Random, most: int) -> tuple[Case, float]:
    """With Pratt's zeros, half of the time."""
    scores, ties, _, total, upper = drawn(random, any_ties(random, _between(random, 4, most)), ANY)
    zeros = int(random.integers(2)) * _between(random, 1, most)
    total += 2 * zeros * round(total / (scores @ ties) * ties.sum())
    scores = scores + 2 * zeros
    return Case(scores, ties, ANY, total, upper), signs_tail(scores, ties, total, upper)


def two_large_ties(random: Random, most: int) -> tuple[Case, float]:
    """Beside up to ten other values. Those are listed, and the rest is hypergeometric."""
    n, ties = _between(random, most / 100, most), random.integers(1, 3, random.integers(6))
    large = random.multinomial(n - 2, random.dirichlet([1, 1])) + 1
    places = np.sort(random.integers(len(ties) + 1, size=2))
    scores, ties, size, total, upper = case = drawn(random, np.insert(ties, places, large))
    low, high = scores[places := places + np.arange(2)].tolist()
    ways = Counter({(0, 0): 1})
    for score in np.repeat(np.delete(scores, places), np.delete(ties, places)).tolist():
        ways.update({(k + 1, part + score): count for (k, part), count in ways.items()})
    every, others, found = int(ties.sum()), int(ties.sum()) - n, 0.0
    for k in range(max(size - n, 0), min(others, size) + 1):
        x = np.arange(max(size - k - large[0], 0), min(large[1], size - k) + 1)  # of the higher
        ratios = (large[1] - x + 1) / np.longdouble(x.clip(1)) * (size - k - x + 1)
        ratios /= (large[0] - size + k + x).clip(1)
        mode = int(np.count_nonzero(ratios[1:] >= 1))
        weights = np.r_[np.cumprod(1 / ratios[mode:0:-1])[::-1], 1, np.cumprod(ratios[mode + 1 :])]
        x, weights = x[weights > 1e-322], weights[weights > 1e-322] / weights.sum()
        share = Fraction(
            math.perm(size, k) * math.perm(every - size, others - k), math.perm(every, others)
        )
        for (taken, part), count in ways.items():
            if taken == k:
                sums = part + x * high + (size - k - x) * low
                found += (
                    float(count * share) * weights[sums >= total if upper else sums <= total].sum()
                )
    return case, float(found)


def small_group(random: Random, most: int) -> tuple[Case, float]:
    """Newton's identities, on polynomials with whole coefficients."""
    ties = any_ties(random, _between(random, most / 30, most))
    scores, ties, size, total, upper = case = drawn(random, ties, int(random.integers(1, 9)))
    counts, found = np.bincount(scores, ties).astype(int).tolist(), [fmpz_poly([1])]
    powers = [fmpz_poly(counts).inflate(k) * (-1) ** (k + 1) for k in range(1, size + 1)]
    for k in range(1, size + 1):
        found.append(sum((powers[i] * found[k - 1 - i] for i in range(k)), fmpz_poly()) // k)
    part = found[-1].right_shift(max(total, 0)) if upper else found[-1].truncate(total + 1)
    return case, int(part(1)) / math.comb(int(ties.sum()), size)


def untied(random: Random, most: int) -> tuple[Case, float]:
    """The product formulas, which share only the window's transform with the kernel."""
    n = _between(random, most / 100, most)
    case = drawn(random, np.ones(n, np.int64), ANY if random.integers(3) == 0 else None)
    size = max(case.size, 0)
    null = SignedRanks(n) if case.size == ANY else Inversions([size, n - size])
    doubled = case.total - size * (size + 1)
    place = -(-doubled // 2) if case.upper else null.span - doubled // 2
    return case, float(null.tails(np.array([place]))[0])


def one_fewer(random: Random, most: int) -> tuple[Case, float]:
    """For any ties: the tail follows from two others, with one score in the group or out of it."""
    scores, ties, size, total, upper = case = drawn(
        random, any_ties(random, _between(random, most / 100, most))
    )
    fewer = ties - (np.arange(len(ties)) == (j := random.integers(len(ties))))
    rest, share = (scores[fewer > 0], fewer[fewer > 0]), size / int(ties.sum())
    inside = tail(*rest, size - 1, total - int(scores[j]), upper)[0]
    return case, share * inside + (1 - share) * tail(*rest, size, total, upper)[0]


KINDS: list[tuple[Callable[[Random, int], tuple[Case, float]], int]] = [
    (counted_groups, 600),
    (counted_signs, 1000),
    (two_large_ties, 10**6),
    (small_group, 30_000),
    (untied, 10**6),
    (one_fewer, 10**6),
]


def main(cases: int = 100, first: int = 10**6) -> None:
    print(
        "| Held against | Values, up to | Least p | Largest error over p "
        "| Largest miss over its error | Median time | Longest | Given up |"
    )
    for kind, most in KINDS:
        figures, refused = [], 0
        for seed in range(first, first + cases):
            case, truth = kind(np.random.default_rng(seed), most)
            start = time.process_time()
            chance, error = tail(*case)
            seconds, least = time.process_time() - start, max(truth, 1e-300)
            if math.isnan(chance + truth):
                refused += 1
                continue
            # A count in doubles has rounding of its own.
            miss = abs(chance - truth) / (error + 1e-14 * least)
            figures.append((truth if truth >= 1e-300 else 1, error / least, miss, seconds))
        chances, errors, misses, times = np.transpose(figures)
        print(
            f"| {kind.__name__.replace('_', ' ')} | {most:,} | {chances.min():.0e} "
            f"| {errors.max():.0e} | {misses.max():.2f} | {1e3 * np.median(times):.2g} ms "
            f"| {times.max():.2g} s | {refused} |",
            flush=True,
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
