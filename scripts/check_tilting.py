"""Hold the stated error of tilted draws against counts, on random designs.

python scripts/check_tilting.py [--designs 60] [--seed 1]
"""

import argparse
import math
import sys
import time
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tablegen.core.limits import QUIETLY
from tablegen.core.numbers import Number
from tablegen.core.reference import PValue
from tablegen.core.request import Request
from tablegen.nulls.correlation.kendall import KendallModel
from tablegen.nulls.correlation.spearman import SpearmanModel
from tablegen.nulls.groups.kruskal import KruskalModel
from tablegen.nulls.model import NullModel
from tablegen.nulls.totals.model import ShuffledScores, TotalsModel
from tablegen.store.methods import PRECISION, Effort, by_tilting

DEPTHS = {"to 1e-5": 1e-5, "to 1e-10": 1e-10, "deeper": 0}


def margin(random: np.random.Generator, total: int, parts: int) -> list[int]:
    """From even parts to one that holds nearly all."""
    shares = random.dirichlet([random.choice([0.4, 1, 20])] * parts)
    return list((1 + random.multinomial(total - parts, shares)).tolist())


def groups(random: np.random.Generator) -> NullModel:
    """Half of the designs have a few events, and one tie that holds all else."""
    total, k = int(np.exp(random.uniform(3, 6))), int(random.choice([3, 3, 4, 5, 6, 8, 12, 20]))
    values, events = (
        int(random.choice([2, 3, 4, 6, total // 2, total])),
        int(random.integers(3, 15)),
    )
    ties = [total - events, *margin(random, events, int(random.integers(1, 4)))]
    return KruskalModel(
        margin(random, total, k), margin(random, total, values) if random.integers(2) else ties
    )


def panel(random: np.random.Generator) -> NullModel:
    p, kinds = int(random.integers(3, 11)), int(random.integers(1, 4))
    steps = [np.arange(p), np.maximum(np.arange(p) - random.integers(p - 1), 0)]
    steps += [np.append([0, 2], random.integers(3, size=p - 2))]
    judges = random.integers(2, 150 // p // kinds + 1, kinds)
    scores = ShuffledScores(random.permutation(np.array(steps))[:kinds], judges, ["S"])
    return TotalsModel(Request("S", p=p, n=scores.n), scores)


def pairs(kind: Callable[..., NullModel]) -> Callable[[np.random.Generator], NullModel]:
    def make(random: np.random.Generator) -> NullModel:
        total = int(np.exp(random.uniform(2.6, 5.3)))
        parts = random.choice([3, 4, 6, total // 2, total - 2], 2).tolist()
        model = kind(*(margin(random, total, each) for each in parts))
        return model.facing(bool(random.integers(2)))

    return make


DESIGNS = {"H": groups, "S": panel, "rho": pairs(SpearmanModel), "tau": pairs(KendallModel)}


class Trial(NamedTuple):
    truth: float
    found: PValue | None
    seconds: float


def counted_tails(
    model: NullModel, levels: list[float], most_work: float
) -> Iterator[tuple[Number, float]]:
    """A value near each level with its tail, unless the count takes more nanoseconds."""
    if model.counting(1).cost.fits(1e9, most_work):
        counted = model.count(QUIETLY)
        counted.lower_tail = model.lower_tail
        for level in levels:
            value, tail, *_ = counted.critical_value(Fraction(level))
            yield from [] if value is None else [(value, float(tail))]
    elif limit := model.limit():
        for level in levels:
            value = Fraction(limit.critical(Fraction(level)) or 0)
            counting = model.tail_in_doubles(value)
            if counting.cost.fits(1e9, most_work) and (tail := counting.run(QUIETLY)):
                yield value, tail


def trials(
    statistic: str, designs: int, seed: int, most_work: float = 3e8, deepest: int = 20
) -> Iterator[Trial]:
    random = np.random.default_rng(seed)
    while designs:
        model, ends = DESIGNS[statistic](random), np.array([0.015, 0.15, 0.3, 0.5, 1]) * deepest
        levels = 10 ** -random.uniform(ends[:-1], ends[1:])
        tails = list(counted_tails(model, levels.tolist(), most_work))
        designs -= bool(tails)
        for value, truth in tails:
            effort = Effort(progress=False, threads=1, seed=int(random.integers(2**63)))
            start, tail = time.process_time(), model.tilted(value)
            yield Trial(truth, tail and by_tilting(tail, effort), time.process_time() - start)


def report(name: str, own: list[Trial]) -> bool:
    """Print a row, and tell whether every stated error covered its miss."""
    given = [(truth, found) for truth, found, _ in own if found]
    misses = np.array([abs(p.pvalue - truth) / (p.error or 0) for truth, p in given])
    precise = sum((p.error or 0) <= PRECISION * p.pvalue for _, p in given)
    inside = sum(p.interval[0] <= truth <= p.interval[1] for truth, p in given if p.interval)
    seconds = np.quantile([trial.seconds for trial in own] or [math.nan], [0.5, 0.95])
    cells = [name, len(own), len(given), precise, inside, (misses <= 1).sum()]
    figures = f"{misses.max(initial=0):.2f} | {seconds[0]:.3f} | {seconds[1]:.2f}"
    print("|", " | ".join(map(str, cells)), "|", figures, "|", flush=True)
    return bool((misses <= 1).all())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--designs", type=int, default=60, help="for each statistic")
    parser.add_argument("--seed", type=int, default=1)
    arguments, covered = parser.parse_args(), True
    print(
        "| p | Tails | Estimated | To 10% | In the interval | In the error | Largest miss", end=""
    )
    print(" | Median s | 95% s |")
    for statistic in DESIGNS:
        left = list(trials(statistic, arguments.designs, arguments.seed))
        for depth, least in DEPTHS.items():
            covered &= report(f"{statistic}, {depth}", [t for t in left if t.truth >= least])
            left = [t for t in left if t.truth < least]
    sys.exit(not covered)


if __name__ == "__main__":
    main()
