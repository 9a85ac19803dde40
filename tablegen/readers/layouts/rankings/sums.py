"""A row or a column of rank sums, which stands for judges whose own ranks are not given."""

import numpy as np

from tablegen_kernels.arrays import Floats

from ....analysis.data import RankSums, check_size
from ....core.errors import InputError, Offer, Question
from ....core.names import plural, some_of
from ...reading import Reading
from ...table.summaries import decimals
from ...values import values_of
from ..wide import Wide, names_of, split_wide

_MOST_ROWS = 8  # of sums for several attributes; more rows with one total are shares


def _judges_behind(sums: Floats) -> int:
    """How many full rankings add up to these sums; 0 if none do."""
    p = len(sums)
    n, least = sums.sum() / (p * (p + 1) / 2), np.arange(1, p + 1).cumsum()
    is_possible = n >= 1 and n % 1 == 0 and not (2 * sums % 1).any()
    return int(n) if is_possible and (np.sort(sums).cumsum() >= n * least).all() else 0


def _restates(figures: Floats, sums: Floats) -> bool:
    """Whether the figures are the number of judges behind the sums, or the mean ranks."""
    if (n := _judges_behind(sums)) < 2:
        return False
    slack = 0.51 * 10.0 ** -max(decimals(figures), 1)
    are_means = len(figures) == len(sums) and (np.abs(figures - sums / n) <= slack).all()
    return bool(are_means or (figures == n).all())


def _line_of_sums(lines: Floats) -> int | None:
    """The one line that the others restate."""
    for at, sums in enumerate(lines[:_MOST_ROWS]):
        others = np.delete(lines, at, axis=0)
        if _judges_behind(sums) > 1 and all(_restates(each, sums) for each in others):
            return at
    return None


def _without_n(row: Floats) -> slice:
    """A row of sums may start or end with the number of judges."""
    for end, rest in ((0, slice(1, None)), (-1, slice(-1))):
        if len(row) > 3 and _restates(row[[end]], row[rest]):
            return rest
    return slice(None)


def _row_offers(reading: Reading, wide: Wide) -> list[Offer]:
    if wide.id is None:
        return []
    conditions = (f"{reading.table.name_of(wide.id)}={name}" for name in wide.id.labels.names)
    return [Offer({"layout": "sums", "where": [condition]}) for condition in conditions]


def sums_offers(reading: Reading, wide: Wide, values: Floats) -> list[Offer]:
    """Where what would be read as a few judges' values adds up as the ranks of many do."""
    if len(values) == 1:
        return [Offer({"layout": "sums"})] * (_judges_behind(values[0, _without_n(values[0])]) > 1)
    if len(values) > 100:
        return []
    beside_codes = [] if wide.id else [values.T[1:]]
    if any(_line_of_sums(lines) is not None for lines in (values, values.T, *beside_codes)):
        return [Offer({"layout": "sums"})]
    judges = set(map(_judges_behind, values))
    are_sums = len(values) <= _MOST_ROWS and len(judges) == 1 and min(judges) > 1
    return _row_offers(reading, wide) if are_sums else []


def read_rank_sums(reading: Reading) -> RankSums:
    wide = split_wide(reading, reading.asked.judge, reading.asked.objects)
    if not wide.columns:
        raise InputError("there are no numbers to take for rank sums")
    values, ids = values_of(reading, wide.columns), wide.id
    reading.used.update(reading.table.columns)
    at = _line_of_sums(values.T)
    if at is None and not ids and len(values) > 2 and _line_of_sums(values.T[1:]) is not None:
        ids, values = wide.columns[0], values[:, 1:]  # The first column has the samples' codes.
        at = _line_of_sums(values.T)
    if len(values) > 1 and (at is not None or values.shape[1] == 1):
        names = ids.required_labels().names if ids else [str(i + 1) for i in range(len(values))]
        if len(names) < len(sums := values[:, at or 0]):
            raise InputError("an object has two rank sums; see --where")
    elif (at := 0 if len(values) == 1 else _line_of_sums(values)) is not None:
        kept = _without_n(values[at])
        names, sums = names_of(wide.columns)[kept], values[at, kept]
    else:
        raise Question("there are several rows and columns of sums", _row_offers(reading, wide))
    if (p := len(names)) < 2:
        raise InputError("at least 2 objects are needed; found 1")
    for item in np.flatnonzero(np.isnan(sums))[:1]:
        raise InputError(f"object {names[item][:60]} has no rank sum")
    if not (n := _judges_behind(sums)):
        raise InputError(
            f"no full rankings of {p} objects have these sums: n judges' add up to "
            f"{p * (p + 1) // 2} n, each from n to {p} n in whole or half ranks; these add up to "
            f"{sums.sum():g}"
        )
    check_size(n, p, n * p)
    counts = f"{plural(n, 'judge')} and {p:,} objects ({some_of(names)})."
    reading.notes[:0] = [counts, "Layout: rank sums."]
    return RankSums(names, sums, n)
