"""The tables that say which objects differ. Objects come best first."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tablegen_kernels.arrays import Floats

from ....core.table import Table
from ...inference import floored
from ...options import Options
from .letters import alike_groups
from .tested import Tested, holm, pairs_of

Columns = dict[str, list[Any]]

_ASKED = {"two-sided": "differ from", "greater": "are better than", "less": "are worse than"}


class Verdicts(NamedTuple):
    """For each pair, in the order of `pairs_of`."""

    columns: Columns  # with 'significant', and the 'pvalue_adjusted' that it rests on
    procedure: str
    note: str
    lead: NDArray[np.int64] | None = None  # as in `Tested`


def holm_verdicts(
    tested: Tested, name: str, note: str, alternative: str, options: Options
) -> Verdicts:
    own = tested.pvalues(alternative)
    adjusted, methods = holm(own), tested.method.tolist()
    pvalues = list(map(floored, adjusted.tolist()))
    counted = tested.method == "exact"
    columns = {
        "pvalue": pvalues,
        "significant": (adjusted <= float(options.alpha)).tolist(),
        "pvalue_pair": list(map(floored, own.tolist())),
        "pvalue_holm": pvalues,
        "method": methods,
        "method_pair": methods,
        "error": np.where(counted, 0.0, None).tolist(),  # type: ignore[call-overload]
        "pvalue_adjusted": pvalues,
    }
    used = ", ".join(sorted(set(methods)))
    return Verdicts(columns, f"{name} ({used}), with Holm's adjustment", note, tested.lead)


def _table(title: str, columns: Columns, verdicts: Verdicts) -> Table:
    procedure = verdicts.procedure[0].upper() + verdicts.procedure[1:]
    rows = zip(*columns.values(), strict=True)
    return Table(f"{title} {procedure}", list(columns), rows, verdicts.note)


def pairs_table(names: Sequence[str], differences: Floats, verdicts: Verdicts) -> Table:
    """`differences` are the first less the second. The test says which of them is the better."""
    first, second = pairs_of(len(names))
    turned = False if verdicts.lead is None else verdicts.lead < 0
    labels = np.array(names, object)
    columns = {
        "better": labels[np.where(turned, second, first)].tolist(),
        "worse": labels[np.where(turned, first, second)].tolist(),
        "difference": (np.where(turned, -differences, differences) + 0.0).tolist(),
    }
    return _table("Which pairs differ?", columns | verdicts.columns, verdicts)


def control_table(
    names: Sequence[str], control: int, alternative: str, differences: Floats, verdicts: Verdicts
) -> Table:
    """`differences` are the control less each other object."""
    others = [name for j, name in enumerate(names) if j != control]
    columns = {"object": others, "difference": (0.0 - differences).tolist()}
    title = f"Which objects {_ASKED[alternative]} {names[control]}?"
    return _table(title, columns | verdicts.columns, verdicts)


def _square(objects: int, entries: list[Any], diagonal: Any) -> NDArray[Any]:
    matrix, (first, second) = np.full((objects, objects), diagonal), pairs_of(objects)
    matrix[first, second] = matrix[second, first] = np.array(entries, matrix.dtype)
    return matrix


def groups_of(objects: int, verdicts: Verdicts) -> list[list[int]] | None:
    return alike_groups(_square(objects, verdicts.columns["significant"], False))


def matrix_table(names: Sequence[str], verdicts: Verdicts) -> Table:
    corner = "object"
    while corner in names:
        corner += "_"
    matrix = _square(len(names), verdicts.columns["pvalue_adjusted"], None).tolist()
    rows = ((name, *row) for name, row in zip(names, matrix, strict=True))
    return Table(f"Family-wise p-values: {verdicts.procedure}", (corner, *names), rows)
