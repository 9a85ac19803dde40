"""Check a folder of tables against theory, against itself, and against fresh counts."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ..core.discrete import TIE_TOLERANCE
from ..core.distribution import Distribution
from ..core.errors import InputError, TableFileError
from ..core.limits import Progress, Resources, memory_budget, no_progress
from ..core.null import NullDistribution, is_counted
from ..core.request import Request
from ..nulls.feasibility import compute_job
from ..nulls.registry import FAMILIES, model_of
from .estimates import dropped_count_faults, estimate_faults, seeded_sample
from .layout import CRITICAL_VALUES, DISTRIBUTIONS, Folder, relative_path, table_files
from .plan import plan_tasks
from .reading import TableFile, open_table, parse_critical_values, parse_distribution
from .writing import Rows, critical_value_rows, distribution_rows

# Counts are made afresh where that takes about this many additions, or fewer.
_SMALL_WORK = 3e7
_WORK_WITHOUT_COUNTS = 1e10  # Where none are stored, computing afresh is the only check.


class Fault(NamedTuple):
    file: str
    entry: str
    problem: str


class Verification(NamedTuple):
    """What `verify` found. `recomputed` of the entries were also computed afresh."""

    files: int
    entries: int
    recomputed: int
    faults: list[Fault]

    @property
    def ok(self) -> bool:
        return not self.faults


def _same(stored: Any, expected: Any) -> bool:
    """Floats from special functions or a fit may differ in their last digits between machines."""
    if isinstance(stored, float) and isinstance(expected, float):
        return math.isclose(stored, expected, rel_tol=10 * TIE_TOLERANCE, abs_tol=1e-300)
    return bool(stored == expected)


def _differing_columns(stored: Rows, expected: Rows) -> list[str]:
    return [
        name
        for name, values in stored.items()
        if values != expected[name]
        and (len(values) != len(expected[name]) or not all(map(_same, values, expected[name])))
    ]


def count_faults(request: Request, counts: Distribution) -> Iterator[str]:
    """Where a count contradicts its known total, or theory that the counting does not use."""
    model = model_of(request)
    if counts.total != model.outcomes():
        yield "the counts do not sum to the number of outcomes"
    if not counts.is_well_formed():
        yield "the values are not ascending, each with a positive count"
    else:
        yield from model.faults(counts)


def _distribution_faults(
    request: Request, rows: Rows, fresh: NullDistribution | None
) -> Iterator[str]:
    stored = parse_distribution(request, rows)
    yield from count_faults(request, stored)
    for column in _differing_columns(rows, distribution_rows(request, stored)):
        yield f"the column {column} does not follow from the counts"
    if isinstance(fresh, Distribution) and _differing_columns(
        rows, distribution_rows(request, fresh)
    ):
        yield "it differs from a fresh computation"


def _dropped(rows: Rows) -> list[bool]:
    """Whether each critical value was counted, and its distribution not kept."""
    return [pair == ("exact", 0) for pair in zip(rows["method"], rows["error"], strict=True)]


def _critical_value_faults(
    request: Request, rows: Rows, source: NullDistribution | None, sampled: bool
) -> Iterator[str]:
    values = list(parse_critical_values(rows).values())
    counted = [row for row in values if is_counted(row)]
    errors, dropped = rows["error"], _dropped(rows)
    # The mark of a dropped distribution is no part of what a row should say.
    rows = rows | {"error": [None if d else e for d, e in zip(dropped, errors, strict=True)]}
    if source is not None:
        fresh = [source.critical_value(row.alpha) if is_counted(row) else row for row in values]
        if columns := _differing_columns(rows, critical_value_rows(request, fresh)):
            yield f"{', '.join(columns)} do not follow from the distribution"
    elif None in errors and FAMILIES[request.statistic].stores_counts:
        yield "its distribution is missing or unreadable"
    else:
        for column in _differing_columns(rows, critical_value_rows(request, values)):
            yield f"the column {column} does not follow from the others"
        if any(dropped):
            yield from dropped_count_faults(request, counted, sampled)
    if len(counted) < len(values):
        yield from estimate_faults(request, values, sampled)


def _fresh(requests: list[Request], small_only: bool) -> dict[Request, NullDistribution]:
    memory = memory_budget()
    found: dict[Request, NullDistribution] = {}
    for task in plan_tasks(
        requests, 1, memory, _SMALL_WORK if small_only else _WORK_WITHOUT_COUNTS
    )[0]:
        found.update(compute_job(task.job, Resources(1, memory, no_progress)))
    return found


def _stored_counts(folder: Path, request: Request) -> Distribution | None:
    try:
        file = open_table(str(folder / relative_path(DISTRIBUTIONS, request)))
        rows = file.rows(request) if file else None
        return parse_distribution(request, rows) if rows else None
    except (TableFileError, ValueError, ArithmeticError):
        return None


def _check_file(folder: Path, name: str) -> Verification:
    kind, *rest = name.removesuffix(".parquet").split("/")
    if kind not in (DISTRIBUTIONS, CRITICAL_VALUES) or not rest or rest[0] not in FAMILIES:
        raise TableFileError("tablegen would not have written a file here")
    file = TableFile(str(folder / name), kind, whole=True)
    requests, has_counts = file.requests(rest[0]), FAMILIES[rest[0]].stores_counts
    from_counts = kind == CRITICAL_VALUES and has_counts
    fresh = {} if from_counts else _fresh(requests, small_only=has_counts)
    sample = set()
    if from_counts:
        dropped = [r for r in requests if (rows := file.rows(r)) and any(_dropped(rows))]
        fresh = _fresh(dropped, small_only=True)
        sample = seeded_sample(file, [request for request in requests if request not in fresh])
    faults = []
    for request in requests:
        rows = file.rows(request)
        try:
            if rows is None or relative_path(kind, request) != name:
                problems = ["it is in the wrong file, or under the wrong label"]
            elif kind == DISTRIBUTIONS:
                problems = list(_distribution_faults(request, rows, fresh.get(request)))
            else:
                stored = _stored_counts(folder, request) if from_counts else None
                source = stored or fresh.get(request)
                problems = list(_critical_value_faults(request, rows, source, request in sample))
        except (ValueError, ArithmeticError) as error:
            problems = [str(error)]
        faults += [Fault(name, request.label, problem) for problem in problems]
    return Verification(1, len(requests), len(fresh) + len(sample), faults)


def verify_folder(folder: Folder, progress: Progress) -> Verification:
    root, paths = Path(folder), table_files(folder)
    if not paths:
        raise InputError(f"there are no tables in {folder}")
    entries, recomputed, faults = 0, 0, []
    for done, path in enumerate(paths):
        name = path.relative_to(root).as_posix()
        try:
            checked = _check_file(root, name)
        except TableFileError as error:
            checked = Verification(1, 0, 0, [Fault(name, "", str(error).replace(str(path), "it"))])
        entries, recomputed = entries + checked.entries, recomputed + checked.recomputed
        faults += checked.faults
        progress((done + 1) / len(paths))
    return Verification(len(paths), entries, recomputed, faults)
