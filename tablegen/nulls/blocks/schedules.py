"""Labelled totals of independent blocks, each of which shuffles its scores among its objects."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from tablegen_kernels.arrays import Ints, Words
from tablegen_kernels.sorted_totals.sizing import arrangements

from ...core.limits import BEYOND_REACH, Cost, Resources
from ..stages import arrangements_of, stage_cost

_MAX_MOVES = 10**6
_MAX_COLUMNS = 200
MAX_BLOCKS = 20_000


class Block(NamedTuple):
    targets: tuple[int, ...]  # an object may have several places
    scores: tuple[int, ...]  # none is negative


class Schedule(NamedTuple):
    """Blocks in the order of counting. Objects are sorted after every `repetition` of them."""

    blocks: list[Block]
    objects: int
    repetition: int  # 0: never


def complete_repetitions(objects: int, scores: tuple[int, ...], n: int) -> Schedule:
    """Every subset of as many objects as there are scores, n times over."""
    # In this order an object is first touched as late as possible.
    subsets = sorted(combinations(range(objects), len(scores)), key=lambda subset: subset[::-1])
    return Schedule([Block(subset, scores) for subset in subsets] * n, objects, len(subsets))


def schedule(blocks: Sequence[Block], objects: int, symmetric: bool) -> Schedule:
    """`symmetric`: the statistic ignores the objects' names whenever the design does."""
    tidy = [Block(tuple(sorted(block.targets)), tuple(sorted(block.scores))) for block in blocks]
    times, scores = Counter(tidy), tidy[0].scores
    if (
        symmetric
        and len(set(times.values())) == 1
        and len(times) == math.comb(objects, len(scores))
        and all(b.scores == scores and len(set(b.targets)) == len(scores) for b in times)
    ):
        return complete_repetitions(objects, scores, times[tidy[0]])
    return Schedule(sorted(tidy, key=lambda block: block.targets[::-1]), objects, 0)


def cost(plan: Schedule) -> Cost:
    """States are bounded by the box of totals, less one side for each connected set of objects."""
    blocks, objects, repetition = plan
    if len(blocks) > MAX_BLOCKS or objects > _MAX_COLUMNS:
        return BEYOND_REACH
    moves = [arrangements(block.scores) for block in blocks]
    if max(moves) > _MAX_MOVES or sum(sum(block.scores) for block in blocks) >= 2**31:
        return BEYOND_REACH
    sides, component, unit, bounds = np.zeros(objects), np.arange(objects), 0, []
    for done, (targets, scores) in enumerate(blocks, 1):
        unit = math.gcd(unit, *(score - min(scores) for score in scores))
        np.add.at(sides, list(targets), max(scores) - min(scores))
        component[np.isin(component, component[list(targets)])] = component[targets[0]]
        logs = np.log(sides / max(unit, 1) + 1)
        widest = np.zeros(objects)
        np.maximum.at(widest, component, logs)
        size = float(logs.sum() - widest.sum())
        if repetition:
            # Sorted vectors, blurred by the repetition under way.
            blur = 1 + (objects - 1) * (done % repetition) / done
            size += min(0, (objects - 1) * math.log(blur) - math.lgamma(objects + 1) + 0.5)
        bounds.append(math.exp(min(size, 100)))
    return stage_cost(bounds, moves, objects)


def count(plan: Schedule, resources: Resources) -> Iterator[tuple[int, Ints, Words]]:
    """Yield (blocks done, totals, counts) after each whole repetition, and at the end."""
    from tablegen_kernels.labelled import Stage, count_states, sort_columns

    blocks, objects, repetition = plan
    places = np.eye(objects, dtype=np.int32)
    moves = {b: arrangements_of(b.scores) @ places[list(b.targets)] for b in set(blocks)}
    stages = [
        Stage(moves[block], sort=repetition > 0 and done % repetition == 0)
        for done, block in enumerate(blocks, 1)
    ]
    symmetry = sort_columns(objects)
    counted = count_states(
        [0] * objects, stages, symmetry, resources.memory, resources.progress, resources.threads
    )
    for done, (rows, counts) in enumerate(counted, 1):
        if stages[done - 1].sort or done == len(blocks):
            yield done, rows.astype(np.int64), counts
