"""What is asked beyond 'do the objects differ?', and which test of pairs suits the scores."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....core.errors import InputError, check_choice
from ....core.numbers import Typed, probability

ALTERNATIVES = ("two-sided", "greater", "less")
POSTHOCS = ("range", "sign", "wilcoxon", "conover")


class Questions(NamedTuple):
    control: object
    alternative: str
    posthoc: str | None
    select: Fraction | None


def checked_questions(
    control: object, alternative: str, posthoc: str | None, select: Typed | None
) -> Questions:
    check_choice("alternative", alternative, ALTERNATIVES)
    if control is None and alternative != "two-sided":
        raise InputError("a one-sided alternative needs a control (--control)")
    if posthoc is not None:
        check_choice("posthoc", posthoc, POSTHOCS)
    chance = None if select is None else probability("select", select)
    return Questions(control, alternative, posthoc, chance)


def range_is_safe(steps: NDArray[Any]) -> bool:
    """Whether the scores of any run of neighbouring places vary no more than all of them do.

    Equal objects that stand apart from the rest share such a run. Untied ranks pass. First
    choices do not, nor do ratings whose ties make them much the same.
    """
    places, p = np.sort(steps.astype(float), axis=1), steps.shape[1]
    places -= places.mean(axis=1, keepdims=True)
    products = places.T @ places
    squares = np.append(0, products.diagonal().cumsum())
    sums = np.pad(products.cumsum(axis=0).cumsum(axis=1), (1, 0))
    start, stop = np.triu_indices(p + 1, 2)
    block = sums[stop, stop] - 2 * sums[start, stop] + sums[start, start]
    variances = (squares[stop] - squares[start] - block / (stop - start)) / (stop - start - 1)
    return bool(variances.max() <= (1 + 1e-9) * squares[-1] / (p - 1))
