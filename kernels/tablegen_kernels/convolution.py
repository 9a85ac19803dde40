"""Exact counts of a sum of independent terms, one term a judge.

A term is a tuple of weights: term[v] ways to add v. Time is the number of sums, times their
digits, times the non-zero weights of all terms.
"""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from .arrays import Ints, Progress, Words, no_progress
from .jit import lean_kernel
from .limbs import carry_digits, digits_for, from_integers, to_integers


@lean_kernel
def _add_term(old: Words, new: Words, values: Ints, weights: Words) -> None:
    for row in range(old.shape[0]):
        for i in range(len(values)):
            source, target = old[row], new[row + values[i]]
            for digit in range(len(source)):
                target[digit] += weights[i] * source[digit]
    carry_digits(new)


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
        new = np.zeros((len(old) + len(term) - 1, digits_for(total)), np.uint64)
        values = np.flatnonzero(term)
        _add_term(old, new, values, np.array(term, np.uint64)[values])
        old = new
        progress((done / len(terms)) ** 3)
        if done in wanted:
            yield done, to_integers(old)
