"""Draws of a panel's totals in which only the scores above or below a judge's commonest are dealt.

A draw of n judges who each pick k objects costs n k steps, however many objects there are.
"""

from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints, Progress, no_progress
from .batches import map_batches
from .jit import helper, kernel
from .shuffling import below, stream_of

_CARD_WORK, _OBJECT_WORK, _DRAW_WORK = 3, 1, 100  # nanoseconds
_TASK_WORK = 2e7


class Hands(NamedTuple):
    """copies[j] judges each deal cards[starts[j]:starts[j + 1]] to different objects."""

    starts: Ints
    cards: Floats
    copies: Ints
    objects: int
    origin: int  # the total of an object that is dealt no card

    @property
    def dealt(self) -> int:
        return int(np.diff(self.starts) @ self.copies)

    @property
    def work(self) -> int:
        """The time of one draw, in nanoseconds."""
        return _CARD_WORK * self.dealt + _OBJECT_WORK * min(self.dealt, self.objects) + _DRAW_WORK


class Summaries(NamedTuple):
    """One figure for each draw."""

    squares: Floats  # the sum of the squared distances of the totals from a given centre
    first: Floats  # the total of object 0
    highest: Floats  # of the other totals
    lowest: Floats


def hands_of(steps: Ints, copies: Ints) -> Hands:
    """The hands of copies[kind] judges with the scores steps[kind, object]."""
    hands, origin = [], 0
    for scores, judges in zip(steps, copies.tolist(), strict=True):
        values, counts = np.unique(scores, return_counts=True)
        commonest = int(values[counts.argmax()])
        hands.append(scores[scores != commonest] - commonest)
        origin += judges * commonest
    starts = np.cumsum([0, *map(len, hands)])
    return Hands(starts, np.concatenate(hands).astype(float), copies, steps.shape[1], origin)


@helper
def _deal(hands: Hands, stream: np.uint64, deck: Ints, totals: Floats, takers: Ints) -> None:
    """The first steps of Fisher and Yates' shuffle. `takers` notes who got the first cards."""
    position = 0
    for kind in range(len(hands.copies)):
        cards = hands.cards[hands.starts[kind] : hands.starts[kind + 1]]
        for _ in range(hands.copies[kind]):
            for card in range(len(cards)):
                chosen = np.uint64(card) + below(len(deck) - card, stream, position)
                taker = deck[chosen]
                deck[chosen], deck[card] = deck[card], taker
                totals[np.uint64(taker)] += cards[card]
                if position < len(takers):
                    takers[position] = taker
                position += 1


@kernel
def _draw(
    hands: Hands, dealt: int, centre: float, seed: np.uint64, first: int, out: Floats
) -> None:
    """Fill out[summary, draw]. With few cards, only the objects that took one are visited."""
    p = hands.objects
    deck, totals, sparse = np.arange(p), np.zeros(p), dealt < p - 1
    visited = np.zeros(dealt, np.int64) if sparse else np.arange(1, p)
    takers = visited if sparse else visited[:0]
    for draw in range(out.shape[1]):
        _deal(hands, stream_of(seed, first + draw), deck, totals, takers)
        own, totals[0] = totals[0], 0
        squares = (own - centre) ** 2 + (p - 1 - len(visited)) * centre**2
        highest, lowest = (0.0, 0.0) if sparse else (-np.inf, np.inf)
        for other in visited:
            # An object that is visited again has been cleared, and stands for one with no card.
            total, totals[other] = totals[other], 0
            squares += (total - centre) ** 2
            highest, lowest = max(highest, total), min(lowest, total)
        out[0, draw], out[1, draw], out[2, draw], out[3, draw] = squares, own, highest, lowest


def simulate(
    hands: Hands,
    centre: int,
    draws: int,
    seed: int,
    threads: int = 1,
    progress: Progress = no_progress,
) -> Summaries:
    """The seed fixes the result whatever the threads."""
    batch = max(1, int(_TASK_WORK / hands.work))

    def run(first: int, count: int) -> Floats:
        out = np.empty((4, count))
        _draw(hands, hands.dealt, float(centre - hands.origin), np.uint64(seed), first, out)
        return out

    parts = list(map_batches(run, draws, batch, threads, progress))
    squares, *totals = np.concatenate(parts, axis=1)
    return Summaries(squares, *(each + hands.origin for each in totals))
