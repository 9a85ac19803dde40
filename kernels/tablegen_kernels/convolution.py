"""Exact counts of a sum of independent terms, one term a judge.

A term is a tuple of weights: term[v] ways to add v. Time is the number of sums, times their
digits, times the non-zero weights of all terms.
"""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from .arrays import Ints, Progress, Words, no_progress
from .jit import lean_kernel
from .limbs import carry_digits, digits_for, from_integers, to_integers

_WORDS_AT_ONCE = 1024  # stay in the fastest cache


@lean_kernel
def _add_term(old: Words, new: Words, shifts: Ints, weights: Words) -> None:
    """Both hold their rows end to end, so that the inner loop is long."""
    for first in range(0, len(old), _WORDS_AT_ONCE):
        source = old[first : first + _WORDS_AT_ONCE]
        for i in range(len(shifts)):
            target, weight = new[first + shifts[i] :], weights[i]
            for word in range(len(source)):
                target[word] += weight * source[word]


def convolve(
    start: Sequence[int],
    terms: Sequence[Sequence[int]],
    wanted: Collection[int],
    progress: Progress = no_progress,
) -> Iterator[tuple[int, list[int]]]:
    """Add terms to the counts `start`; yield (i, counts) after i terms, for each i in `wanted`.

    A term's weights must sum to less than 2^31, so that no word overflows before the carry.
    """
    total = sum(start)
    old = from_integers(start, digits_for(total))
    for done, term in enumerate(terms, 1):
        if sum(term) >= 2**31:
            raise OverflowError("a term's weights sum to 2^31 or more")
        total *= sum(term)
        digits, values = digits_for(total), np.flatnonzero(term)
        if digits > old.shape[1]:
            old = np.hstack([old, np.zeros((len(old), digits - old.shape[1]), np.uint64)])
        new = np.zeros((len(old) + len(term) - 1, digits), np.uint64)
        _add_term(old.ravel(), new.ravel(), values * digits, np.array(term, np.uint64)[values])
        carry_digits(new)
        old = new
        progress((done / len(terms)) ** 3)
        if done in wanted:
            yield done, to_integers(old)
