"""Values that differ by floating-point rounding alone, as 0.1 + 0.2 and 0.3 do.

Each value stands for an interval, as wide as its own precision. Values tie if their intervals all
share a point, so a row of near neighbours does not become one tie.
"""

import numpy as np
from numpy.typing import NDArray

from tablegen_kernels.arrays import Floats, Ints

from ..core.names import plural

_TYPED_DIGITS, _TYPED_DECIMALS = 13, 9  # A value with no more than either was not computed.
_UNITS = 4  # of rounding, that arithmetic may have added
_COARSEST_SHARE, _COARSEST = 1e-9, 1e-6  # No computed value is taken to have lost more.
_DUST = 1e-12  # What a subtraction leaves in place of 0, relative to the largest value.


def rounding_error(values: Floats, differences: bool = False) -> Floats:
    """How far each value may lie from the number that it stands for; 0 for a whole number.

    A long decimal came from arithmetic. Its last binary digit shows the unit of the numbers it
    was made from, which for 100.3 - 100.1 is far coarser than its own. Printing hides that
    digit, so known `differences` are given a coarser unit anyway.
    """
    size = np.abs(values)
    spacing = np.spacing(size)
    with np.errstate(all="ignore"):
        held = np.minimum(np.floor(-np.log10(_UNITS * spacing)), _TYPED_DECIMALS)
        scale = 10 ** np.maximum(_TYPED_DIGITS - 1 - np.floor(np.log10(size)), held)
        typed = (np.round(size * scale) / scale == size) | np.isinf(scale)
    digits = (size / spacing).astype(np.int64)
    shown = _UNITS * (digits & -digits) * spacing
    dust = size < _DUST * size.max(initial=0).clip(max=1)
    shown = np.where(dust, shown, np.minimum(shown, _COARSEST_SHARE * size))
    computed = np.maximum(shown, _UNITS * (1024 if differences else 4) * spacing)
    computed = np.minimum(computed, np.maximum(spacing, _COARSEST))
    whole = size == np.round(size)
    return np.where(whole & (spacing <= 1), 0, np.where(typed | whole, spacing / 2, computed))


def error_of_difference(difference: Floats, first: Floats, second: Floats) -> Floats:
    """From the operands' errors. The subtraction rounds too, unless they are whole numbers."""
    inherited = first + second
    return np.asarray(inherited + np.spacing(np.abs(difference)) / 2 * (inherited > 0))


def tie_starts(ascending: Floats, errors: Floats) -> NDArray[np.bool_]:
    """Where each tie begins, in each sorted row."""
    starts = np.ones(ascending.shape, bool)
    starts[..., 1:] = ascending[..., 1:] != ascending[..., :-1]
    distinct = np.flatnonzero(starts)
    values, errors = ascending.ravel()[distinct], np.minimum.reduceat(errors.ravel(), distinct)
    apart = distinct % ascending.shape[-1] == 0
    with np.errstate(over="ignore"):
        apart[1:] |= np.diff(values) >= errors[1:] + errors[:-1]
    edges = np.append(np.flatnonzero(apart), len(values))
    offsets = values - np.repeat(values[edges[:-1]], np.diff(edges))
    lows, highs = offsets - errors, offsets + errors
    chained = np.maximum.reduceat(lows, edges[:-1]) > np.minimum.reduceat(highs, edges[:-1])
    for run in np.flatnonzero(chained):
        reach = np.inf
        for i in range(edges[run], edges[run + 1]):
            if lows[i] >= reach:
                apart[i], reach = True, np.inf
            reach = min(reach, highs[i])
    starts.flat[distinct] = apart
    return starts


def _merged(values: Floats, errors: Floats) -> Floats:
    """The most precise value of each tie stands in for the others."""
    order = np.argsort(values)
    starts = tie_starts(values[order], errors[order])
    tie, firsts = starts.cumsum() - 1, np.flatnonzero(starts)
    is_finest = errors[order] == np.minimum.reduceat(errors[order], firsts)[tie]
    stand_ins = np.minimum.reduceat(np.where(is_finest, values[order], np.inf), firsts)
    merged = np.empty(len(values))
    merged[order] = stand_ins[tie]
    return merged


def _sentences(block: Ints, values: Floats, merged: Floats, zeroed: bool = False) -> list[str]:
    """One if merging has tied any values within a block, or made a difference 0."""
    involved = np.isin(merged, merged[merged != values])
    # A complex number sorts as a pair.
    before, after = (len(np.unique(block[involved] + 1j * v[involved])) for v in (values, merged))
    if before == after and not zeroed:
        return []
    return [
        f"In {plural(max(before - after, 1), 'case')}, values that differ only by rounding, as "
        "0.1 + 0.2 and 0.3 do, are taken as tied."
    ]


def merge_rounding(block: Ints, values: Floats) -> tuple[Floats, list[str]]:
    """The values with such twins made equal, and a sentence if that ties any within a block."""
    distinct = np.unique(values).astype(float)
    stand_ins = _merged(distinct, rounding_error(distinct))
    if (stand_ins == distinct).all():
        return values, []
    merged = stand_ins[np.searchsorted(distinct, values)]
    return merged, _sentences(block, values, merged)


def tied_differences(
    first: Floats, second: Floats | None = None, block: Ints | None = None
) -> tuple[Floats, list[str]]:
    """As `merge_rounding`, for the sizes of `first` less `second`, or of `first` alone."""
    differences = first if second is None else first - second
    sizes = np.abs(differences)
    # This bounds the errors of any two differences, and spares most data the closer look.
    reach = 8 * _COARSEST_SHARE * max(np.abs(first).max(), sizes.max())
    ascending = np.sort(np.concatenate(([0], sizes)))
    gaps = ascending[1:] - ascending[:-1]
    if not gaps[gaps <= reach].any():
        return differences, []
    if second is None:
        errors = rounding_error(first, differences=True)
    else:
        errors = error_of_difference(differences, rounding_error(first), rounding_error(second))
    zero = (sizes < errors) | (sizes == 0)
    merged = _merged(np.where(zero, 0, sizes), np.where(zero, 0, errors))
    block = np.zeros(len(sizes), np.int64) if block is None else block
    told = _sentences(block, sizes, merged, bool(sizes[zero].any()))
    return merged * np.sign(differences), told
