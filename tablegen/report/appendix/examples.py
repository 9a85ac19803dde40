"""A worked example for each design: invented data, with every figure computed from them."""

from collections.abc import Iterable, Sequence
from itertools import combinations, zip_longest
from typing import Any, NamedTuple

import numpy as np

from tablegen_kernels.block_fit import blocks_of, fit_blocks

from ...core.errors import InputError
from ...core.sheet import BLANK, Column, Entry, Sheet
from ...nulls.registry import STATISTICS, make_request
from ...nulls.statistic import Statistic

Lines = Iterable[Iterable[object]]


class Example(NamedTuple):
    story: str  # as in a Formula
    data: Sheet
    parameters: dict[str, Any]
    value: float


def _sheet(headings: Sequence[str], *blocks: Lines, groups: Sequence[str] = ()) -> Sheet:
    """A table of data whose first column names the rows."""

    def entry(cell: object) -> Entry:
        if cell is None:
            return BLANK
        return Entry(f"{round(cell, 6):g}" if isinstance(cell, float) else str(cell))

    columns = [Column(*texts) for texts in zip_longest(headings, groups, fillvalue="")]
    columns[0] = columns[0]._replace(kind="words")
    return Sheet("", columns, [[list(map(entry, line)) for line in block] for block in blocks])


def _ranks(values: Any) -> Any:
    return values.ravel().argsort().argsort().reshape(values.shape) + 1


def _evaluate(record: Statistic, *sample: Any) -> Any:
    assert record.evaluate is not None
    return record.evaluate(*sample)


def _numbered(heading: str, count: int) -> list[str]:
    return [heading, *map(str, range(1, count + 1))]


def _rankings(record: Statistic) -> Example:
    points = np.array(
        [[1, 1, 2, 1, 1, 3, 1], [2, 3, 1, 2, 4, 1, 2], [3, 2, 4, 4, 2, 2, 3], [4, 4, 3, 3, 3, 4, 4]]
    )
    (p, n), totals = points.shape, points.sum(axis=1)
    story = f"Each of $n = {n}$ tasters ranks $p = {p}$ wines, and gives {p} points to the best."
    if record.ordered:
        story += " The wines were expected to improve from A to D."
    if record.has_control:
        story += " Wine A is the control."
    lines = ([f"Wine {name}", *row, row.sum()] for name, row in zip("ABCD", points, strict=True))
    data = _sheet([*_numbered("Taster", n), "Total"], lines, [["Mean", *[None] * n, totals.mean()]])
    return Example(story, data, {"p": p, "n": n}, _evaluate(record, totals.astype(float)))


def _groups(record: Statistic) -> Example:
    values = np.array([[12, 17, 9, 14], [21, 15, 19, 26], [24, 31, 18, 28]], float)
    try:
        make_request(record.name, {"k": len(values), "n": values.shape[1]})
    except InputError:
        values = np.array([[12, 17, 9, 14, 20, 11], [21, 15, 19, 26, 24, 18]], float)
    (k, n), ranks = values.shape, _ranks(values)
    story = f"Seedlings are grown on {k} soils, {n} on each. The table has their heights"
    story += ", with their ranks in brackets."
    if record.ordered:
        story += " The heights were expected to rise from the first soil to the last."
    data = _sheet([*_numbered("", n), "Rank sum", "Mean rank"], groups=["", *["Heights"] * n])
    lines = [
        [Entry(f"Soil {i + 1}")]
        + [Entry(f"{value:g}", str(rank)) for value, rank in zip(values[i], ranks[i], strict=True)]
        + [Entry(str(ranks[i].sum())), Entry(f"{ranks[i].mean():.2f}")]
        for i in range(k)
    ]
    [[value]] = _evaluate(record, values.T[:, :, None].copy(), np.full((1, k), n))
    return Example(story, data._replace(blocks=[lines]), {"k": k, "n": n}, value)


def _differences(record: Statistic) -> Example:
    before = np.array([62, 71, 58, 66, 75, 69, 60, 73, 64, 68])
    after = np.array([55, 62, 60, 61, 63, 65, 59, 62, 58, 60])
    differences, n = after - before, len(before)
    lines = [["Before", *before], ["After", *after]]
    working = [["Difference", *differences], ["Rank of its size", *_ranks(abs(differences))]]
    [[value]] = _evaluate(record, differences[None].astype(float), [n])
    story = f"The pulses of $n = {n}$ runners are taken before and after a season of training."
    return Example(story, _sheet(_numbered("Runner", n), lines, working), {"n": n}, value)


def _correlation(record: Statistic) -> Example:
    values = np.array([[3, 5, 6, 8, 9, 11, 14, 15], [48, 41, 55, 52, 70, 63, 66, 81]], float)
    ranks, n = list(map(_ranks, values)), values.shape[1]
    lines = [["Hours", *values[0]], ["Mark", *values[1]]]
    working = [["Rank of hours", *ranks[0]], ["Rank of mark", *ranks[1]]]
    [[value]] = _evaluate(record, values[:, None], [n])
    story = f"The hours that $n = {n}$ pupils studied are set beside their marks."
    return Example(story, _sheet(_numbered("Pupil", n), lines, working), {"n": n}, value)


def _triples(record: Statistic) -> Example:
    names = ["A", "B", "C"]
    order = np.array([[0, 1, 2], [0, 2, 1], [0, 1, 2], [1, 0, 2], [0, 1, 2], [0, 2, 1]])
    n, points = len(order), 2 - order.argsort(axis=1).T
    lines = ([f"Jam {name}", *row, row.sum()] for name, row in zip(names, points, strict=True))
    [value], *_ = fit_blocks(blocks_of(order[:1], np.full(1, 1.0 * n)), 1.0 * points.sum(1)[None])
    story = f"The one set of $p = {len(names)}$ jams is ranked $n = {n}$ times, with these scores."
    data = _sheet([*_numbered("Tasting", n), "Total"], lines)
    return Example(story, data, {"p": len(names), "n": n}, float(value))


def _pairs(record: Statistic) -> Example:
    names = ["A", "B", "C"]
    differences = np.array([[4, -1, 6], [9, 12, 7], [3, 8, 5]])
    pairs, n = list(combinations(range(len(names)), 2)), differences.shape[1]
    first, second = np.repeat(pairs, n, axis=0).T
    signed = np.sign(differences) * _ranks(abs(differences))
    totals = np.bincount([*first, *second], [*signed.ravel(), *-signed.ravel()])
    lines = (
        [f"{names[i]} less {names[j]}", *row, *ranks]
        for (i, j), row, ranks in zip(pairs, differences, signed, strict=True)
    )
    groups = ["", *["Differences"] * n, *["Signed ranks"] * n]
    data = _sheet(["Comparison", *list(map(str, range(1, n + 1))) * 2], lines, groups=groups)
    value = totals @ totals / (n * len(names) * np.mean(signed**2))  # Mehra's (2.2)
    story = (
        f"Each pair of $p = {len(names)}$ paints is compared $n = {n}$ times, by the difference in "
        f"wear. The totals of A, B and C are {', '.join(f'${total:g}$' for total in totals)}."
    )
    return Example(story, data, {"p": len(names), "n": n}, float(value))


_BY_DESIGN = {
    "rankings": _rankings,
    "groups": _groups,
    "differences": _differences,
    "correlation": _correlation,
}
_WITH_A_TEST_OF_THEIR_OWN = {"triples": _triples, "pairs": _pairs}


def example_of(record: Statistic) -> Example | None:
    """None for a design without data here, or a statistic that cannot evaluate them."""
    # A bound on a statistic has that statistic's symbol, and is evaluated as it is.
    alike = (
        s for s in STATISTICS.values() if (s.design, s.symbol) == (record.design, record.symbol)
    )
    evaluate = record.evaluate or next((each.evaluate for each in alike if each.evaluate), None)
    make = (_BY_DESIGN if evaluate else _WITH_A_TEST_OF_THEIR_OWN).get(record.design)
    return make(record._replace(evaluate=evaluate)) if make else None
