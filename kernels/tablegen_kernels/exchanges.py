"""Reorder ranked triples at random while every object keeps its total score.

Given the totals, Pendergrass' model makes all such orderings equally likely, whatever the ratings.
A move is a chain of swaps of neighbours: an object that gained a point hands it to the object just
below it in another of its triples, until the point is back where it started. A chain and its
reverse are equally likely, so the walk is reversible and leaves the uniform distribution alone.
"""

from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints
from .jit import helper, kernel
from .shuffling import below, stream_of


class Deck(NamedTuple):
    """Card 3 r + m is member m of ranking r."""

    owner: Ints  # each card's object
    cards: Ints  # sorted by owner
    starts: Ints  # of each object's cards in those
    row: Ints  # where each ranking is counted


@helper
def _swap_down(places: Ints, card: np.int64) -> np.int64:
    """Swap a card that is not last with the one below it, and return that."""
    first = card - card % 3
    lower = first
    while places[lower] != places[card] + 1:
        lower += 1
    places[card] += 1
    places[lower] -= 1
    return lower


@helper
def _move(deck: Deck, places: Ints, stream: np.uint64, raised: Ints) -> None:
    """One chain. If it has not closed in len(raised) steps, it is undone."""
    card = np.int64(below(len(places), stream, 0))
    if places[card] == 2:
        return
    origin, holder, swaps = deck.owner[card], deck.owner[card], 0
    for step in range(len(raised)):
        if places[card] < 2:
            raised[swaps] = _swap_down(places, card)
            holder = deck.owner[raised[swaps]]
            swaps += 1
            if holder == origin:
                return
        start, stop = deck.starts[holder], deck.starts[holder + 1]
        card = deck.cards[start + np.int64(below(stop - start, stream, step + 1))]
    for swap in range(swaps - 1, -1, -1):
        _swap_down(places, raised[swap])


@kernel
def walk(
    deck: Deck, places: Ints, moves: int, longest: int, seed: np.uint64, counts: Floats
) -> None:
    """Advance `places` by `moves` for each draw, and add its orders to counts[draw, row, order]."""
    raised = np.empty(longest, np.int64)
    for draw in range(len(counts)):
        for move in range(moves):
            _move(deck, places, stream_of(seed, draw * moves + move), raised)
        for ranking in range(len(deck.row)):
            a, b, c = places[3 * ranking], places[3 * ranking + 1], places[3 * ranking + 2]
            order = int(b > c) if a == 0 else 2 + int(a > c) if b == 0 else 4 + int(a > b)
            counts[draw, deck.row[ranking], order] += 1
