"""One total, the difference of two, and the bound on the largest: convolutions, at any size."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction

from ...core.distribution import Bound, Distribution, from_histogram
from ...core.limits import BEYOND_REACH, Cost, Progress, Resources, no_progress
from ...core.numbers import Exact
from ...core.request import Request
from ...core.scores import Scores, to_lattice
from ..family import Computed, Job, differs, known
from .formulas import central_moment
from .score_family import ScoreFamily, scores_of

Term = list[int]  # [v]: the ways in which a judge adds v

_MAX_SUMS = 10**8
_MAX_PAIR_WEIGHT = 2**31


def _term(steps: Sequence[int], paired: bool) -> Term:
    """A judge's score for one object, or for one less another's plus the top score."""
    top, copies = max(steps), Counter(steps)
    if not paired:
        return [copies[step] for step in range(top + 1)]
    term = [0] * (2 * top + 1)
    for a in copies:
        for b in copies:
            term[top + a - b] += copies[a] * (copies[b] - (a == b))
    return term


def _power(term: Term, n: int, progress: Progress) -> list[int]:
    """The coefficients of f = term^n, each from those before it, since f' term = n f term'."""
    weights = [(v, weight) for v, weight in enumerate(term) if v and weight]
    size = n * (len(term) - 1) + 1
    counts = [term[0] ** n]
    for m in range(1, size):
        total = sum(w * (v * (n + 1) - m) * counts[m - v] for v, w in weights if v <= m)
        counts.append(total // (m * term[0]))
        if m % 256 == 0:
            progress(m / size)
    return counts


def _sums(
    first: Term, n: int, later: Sequence[Term], wanted: Collection[int], progress: Progress
) -> Iterator[tuple[int, list[int]]]:
    """The counts after n copies of `first` and then each later term, for the wanted numbers."""
    counts = _power(first, n, no_progress if later else progress)
    if n in wanted:
        yield n, counts
    if later:
        from tablegen_kernels.convolution import convolve

        for done, sums in convolve(counts, later, {m - n for m in wanted}, progress):
            yield n + done, sums


def _distribution(
    request: Request, counts: list[int], unit: Fraction, origin: Exact
) -> Distribution:
    if request.statistic != "difference":
        return from_histogram(request, {v: c for v, c in enumerate(counts) if c}, unit, origin)
    folded = {v: c * (2 if v else 1) for v, c in enumerate(counts[len(counts) // 2 :]) if c}
    return from_histogram(request, folded, unit)


def _cost(kinds: Sequence[tuple[Sequence[int], int]], at_once: int, paired: bool) -> Cost:
    """For judges given as (steps, how many), of whom `at_once` are taken by one power."""
    p, n = len(kinds[0][0]), sum(count for _, count in kinds)
    sums = 1 + (1 + paired) * sum(max(steps) * count for steps, count in kinds)
    if sums > _MAX_SUMS or (paired and n > at_once and p * (p - 1) >= _MAX_PAIR_WEIGHT):
        return BEYOND_REACH
    digits = 1 + n * (1 + paired) * math.log2(p) / 32
    distinct = max(len(set(steps)) for steps, _ in kinds)
    weights = min(distinct**2, 2 * max(max(steps) for steps, _ in kinds)) if paired else distinct
    work = sums * weights * (150 + 4 * digits + (n - at_once) * (digits + 4) / 4)
    return Cost(sums, sums * (200 + 28 * digits), work + paired * len(kinds) * 200 * distinct**2)


def mixed_cost(statistic: str, judges: Mapping[Scores, int]) -> Cost:
    kinds = list(zip(to_lattice(list(judges)).steps, judges.values(), strict=True))
    return _cost(kinds, max(judges.values()), statistic == "difference")


def count_mixed(statistic: str, judges: Mapping[Scores, int], progress: Progress) -> Distribution:
    """r_j or difference, for judges given as scores and how many used them."""
    kinds = sorted(judges, key=lambda scores: -judges[scores])
    steps, lowest, unit = to_lattice(kinds)
    copies = [judges[scores] for scores in kinds]
    first, *others = (_term(each, statistic == "difference") for each in steps)
    later = [term for term, count in zip(others, copies[1:], strict=True) for _ in range(count)]
    [(n, counts)] = _sums(first, copies[0], later, [sum(copies)], progress)
    origin = sum(low * count for low, count in zip(lowest, copies, strict=True))
    return _distribution(Request(statistic, len(kinds[0]), n=n), counts, unit, origin)


def one_total(request: Request) -> Distribution:
    return count_mixed("r_j", {scores_of(request): known(request.n)}, no_progress)


class Marginal(ScoreFamily):
    """r_j (Stephens' Theorems 4.3 and 6.2) and difference."""

    instead = "scores rounded to fewer digits, or the normal approximation"

    def cost(self, job: Job, threads: int) -> Cost:
        [steps] = to_lattice([scores_of(job[0])]).steps
        return _cost([(steps, known(job[-1].n))], known(job[0].n), job[0].statistic == "difference")

    def compute(self, job: Job, resources: Resources) -> Computed:
        [steps], [lowest], unit = to_lattice([scores_of(job[0])])
        term = _term(steps, job[0].statistic == "difference")
        by_n = {known(request.n): request for request in job}
        later = [term] * (max(by_n) - min(by_n))
        for n, counts in _sums(term, min(by_n), later, by_n, resources.progress):
            yield by_n[n], _distribution(by_n[n], counts, unit, n * lowest)

    def outcomes(self, request: Request) -> int:
        objects = 2 if request.statistic == "difference" else 1
        return int(math.perm(known(request.p), objects) ** known(request.n))

    def faults(self, request: Request, distribution: Distribution) -> Iterator[str]:
        scores, p, n = scores_of(request), known(request.p), known(request.n)
        variance = n * central_moment(scores, 2)
        if request.statistic == "difference":
            yield from differs(
                "the mean square", distribution.moment(2), 2 * variance * p / (p - 1)
            )
        else:
            yield from differs("the mean", distribution.mean(), Fraction(n * sum(scores), p))
            yield from differs("the variance", distribution.var(), variance)


class MaximumBound(Marginal):
    stores_counts = False

    def compute(self, job: Job, resources: Resources) -> Computed:
        for request, single in super().compute(job, resources):
            assert isinstance(single, Distribution)
            yield request, Bound(request, single, known(request.p))
