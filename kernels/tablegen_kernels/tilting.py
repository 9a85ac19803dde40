"""Random deals that lean towards a far tail, with the weights that undo the leaning.

Each block deals its scores to the groups. Z holds the groups' sums of centred scores, scaled so
that its length in any direction has the variance 1. A batch of draws leans along one direction u,
by exp(tilt u . Z). A score's chances are that factor, balanced to the margins by Sinkhorn's method;
and it goes to a group in proportion to its chance, times the places left there, over the chances of
the scores still to come. With no tilt the deals are plain ones, and every weight is 1.
"""

from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints, Words, private_zeros
from .jit import helper, lean_kernel
from .shuffling import stream_of, uniform

LANES = 32  # the draws of a batch, made side by side
_LEAST_CHANCE = 1e-60
_MOST_AIMS, _NEAR_ENOUGH = 8, 0.1  # standard deviations
_MOST_SWEEPS, _BALANCED = 50, 0.02


class Deal(NamedTuple):
    """Each of blocks[kind] blocks deals the runs of equal scores from starts[kind] to the next."""

    one_way: bool  # The statistic is then u . Z, and otherwise the length of Z.
    sizes: Floats  # [group]
    blocks: Ints
    starts: Ints
    scores: Floats  # [run]: a group's sum of them, over the root of its size, is its Z
    copies: Ints


class Aim(NamedTuple):
    mean: float  # of u . Z
    steepest: float  # tilt


class Drawn(NamedTuple):
    tilts: Floats  # [batch]
    weights: Floats  # [batch, lane]: a deal's chance under the null, over its chance here
    along: Floats  # u . Z
    values: Floats  # of the statistic


class Room(NamedTuple):
    """A task's scratch."""

    chances: Floats  # [run, group]
    later: Floats  # the chances of all the scores after the run
    leans: Floats  # [group]: u . Z is the sum of these times the groups' sums
    odds: Floats  # of one place, for the score at hand
    streams: Words  # [lane]
    left: Floats  # [group, lane]: the places
    before: Floats  # those left before the run at hand
    sums: Floats
    edges: Floats  # the odds of all the places in earlier groups
    weights: Floats  # [lane]
    marks: Floats  # a random point among the edges
    chosen: Floats  # the odds of the place at the mark


@helper
def _balance(deal: Deal, tilt: float, room: Room) -> float:
    """Fill the chances, and return about the mean of u . Z that they give."""
    leans, chances, held = room.leans, room.chances, room.odds
    groups, mean, highest, lowest = len(leans), 0.0, -np.inf, np.inf
    for lean in leans:
        highest, lowest = max(highest, lean), min(lowest, lean)
    for kind in range(len(deal.blocks)):
        runs = range(deal.starts[kind], deal.starts[kind + 1])
        for run in runs:
            slope = tilt * deal.scores[run]
            for g in range(groups):
                exponent = slope * (leans[g] - (highest if slope > 0 else lowest))
                chances[run, g] = deal.sizes[g] * (np.exp(exponent) + _LEAST_CHANCE)
        for _ in range(_MOST_SWEEPS):
            held.fill(0)
            for run in runs:
                total = 0.0
                for g in range(groups):
                    total += chances[run, g]
                for g in range(groups):
                    chances[run, g] *= 1 / total
                    held[g] += deal.copies[run] * chances[run, g]
            worst = 0.0
            for g in range(groups):
                held[g] = deal.sizes[g] / held[g]
                worst = max(worst, abs(held[g] - 1))
            for run in runs:
                for g in range(groups):
                    chances[run, g] *= held[g]
            if worst < _BALANCED:
                break
        for run in runs:
            for g in range(groups):
                share = deal.blocks[kind] * deal.copies[run] * chances[run, g]
                mean += share * deal.scores[run] * leans[g]
    return mean


@helper
def _aim(deal: Deal, aim: Aim, room: Room) -> float:
    """Balance with a tilt that puts the mean of u . Z near the aim. Any tilt is valid."""
    low, high, tilt = 0.0, np.inf, min(aim.mean, aim.steepest)
    for tries in range(_MOST_AIMS, 0, -1):
        mean = _balance(deal, tilt, room)
        short = mean < aim.mean
        if tries == 1 or abs(mean - aim.mean) < _NEAR_ENOUGH or (short and tilt == aim.steepest):
            break
        low, high = (tilt, high) if short else (low, tilt)
        if low and high < np.inf:
            tilt = np.sqrt(low * high)
        else:
            ratio = aim.mean / max(mean, aim.mean / 2)
            tilt = min(tilt * (ratio**2 if short else ratio), aim.steepest)
    return tilt


@helper
def _deal_score(room: Room, rest: int, position: int) -> None:
    """In every lane. The loops have no branches, so that they become vectors."""
    odds, left, edges, weights = room.odds, room.left, room.edges, room.weights
    marks, chosen, width = room.marks, room.chosen, len(room.streams)
    for g in range(len(odds)):
        own, places, below, above = odds[g], left[g], edges[g], edges[g + 1]
        for lane in range(width):
            above[lane] = below[lane] + own * places[lane]
    totals = edges[len(odds)]
    for lane in range(width):
        marks[lane], chosen[lane] = totals[lane] * uniform(room.streams[lane], position), 0
    for g in range(len(odds)):
        own, places, below, above = odds[g], left[g], edges[g], edges[g + 1]
        for lane in range(width):
            here = np.float64((below[lane] <= marks[lane]) & (marks[lane] < above[lane]))
            places[lane] -= here
            chosen[lane] += own * here
    for lane in range(width):
        weights[lane] *= totals[lane] / (chosen[lane] * rest)


@helper
def _deal_block(deal: Deal, kind: int, position: int, room: Room) -> int:
    """Returns the streams' new position."""
    last, rest = deal.starts[kind + 1] - 1, 0
    for g, size in enumerate(deal.sizes):
        room.before[g].fill(size)
        room.left[g].fill(size)
        rest += int(size)
    for run in range(deal.starts[kind], last):  # The last run takes the places that are left.
        for copies in range(deal.copies[run] - 1, -1, -1):
            for g in range(len(deal.sizes)):
                chance = room.chances[run, g]
                room.odds[g] = chance / (room.later[run, g] + copies * chance)
            _deal_score(room, rest, position)
            rest, position = rest - 1, position + 1
        lead = deal.scores[run] - deal.scores[last]  # Z ignores what all scores have in common.
        sums, before, left = room.sums, room.before, room.left
        for g in range(len(deal.sizes)):
            for lane in range(len(room.streams)):
                sums[g, lane] += lead * (before[g, lane] - left[g, lane])
                before[g, lane] = left[g, lane]
    return position


@lean_kernel
def _draw(
    deal: Deal, directions: Floats, aim: Aim, seed: np.uint64, first: int, room: Room, out: Drawn
) -> None:
    tilt, groups, later = 0.0, len(deal.sizes), room.later
    for batch in range(len(directions)):
        if not (deal.one_way and batch):
            for g in range(groups):
                room.leans[g] = directions[batch, g] / np.sqrt(deal.sizes[g])
            tilt = _aim(deal, aim, room)
        out.tilts[batch], position, shift = tilt, 0, 0.0
        for lane in range(LANES):
            room.streams[lane] = stream_of(seed, (first + batch) * LANES + lane)
            room.weights[lane] = 1
        room.sums.fill(0)
        for kind in range(len(deal.blocks)):
            last = deal.starts[kind + 1] - 1
            for run in range(last, deal.starts[kind], -1):
                for g in range(groups):
                    later[run - 1, g] = later[run, g] + deal.copies[run] * room.chances[run, g]
            for _ in range(deal.blocks[kind]):
                position, shift = _deal_block(deal, kind, position, room), shift + deal.scores[last]
        for lane in range(LANES):
            along = squares = 0.0
            for g in range(groups):
                total = room.sums[g, lane] + shift * deal.sizes[g]
                along, squares = along + total * room.leans[g], squares + total**2 / deal.sizes[g]
            out.weights[batch, lane], out.along[batch, lane] = room.weights[lane], along
            out.values[batch, lane] = along if deal.one_way else np.sqrt(squares)


def draw(deal: Deal, directions: Floats, aim: Aim, seed: int, first: int) -> Drawn:
    """A batch for each direction, numbered from `first`. Every draw has its own random stream."""
    groups, count = len(deal.sizes), len(directions)
    by_run, by_group = np.zeros((2, len(deal.scores), groups)), np.empty((2, groups))
    # Vectors that straddle two cache lines are several times as slow.
    lanes = private_zeros((4 * groups + 4, LANES), np.float64)
    streams, tables = np.empty(LANES, np.uint64), np.split(lanes[:-3], groups * np.arange(1, 4))
    room = Room._make([*by_run, *by_group, streams, *tables, *lanes[-3:]])
    out = Drawn(np.empty(count), *np.empty((3, count, LANES)))
    _draw(deal, directions, aim, np.uint64(seed), first, room, out)
    return out


@lean_kernel
def share_among_directions(drawn: Drawn, sharpness: float, dimensions: int) -> None:
    """Multiply each weight by exp(sharpness u . Z) over that function's mean on the sphere.

    These shares average 1 over the directions for every Z. The mean is a Bessel function, by its
    series, which starts low so as not to overflow.
    """
    for batch in range(len(drawn.tilts)):
        for lane in range(drawn.weights.shape[1]):
            if drawn.weights[batch, lane]:
                half = sharpness * drawn.values[batch, lane] / 2
                term = mean = np.exp(-half)
                j = 0
                while term > 1e-9 * mean:
                    term *= half * half / ((j + 1) * (j + dimensions / 2))
                    mean, j = mean + term, j + 1
                share = np.exp(sharpness * drawn.along[batch, lane] - half) / mean
                drawn.weights[batch, lane] *= share
