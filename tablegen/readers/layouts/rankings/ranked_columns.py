"""A row for each judge, where only some of the columns are the objects: a survey's question."""

from collections.abc import Iterator
from functools import partial
from itertools import groupby

from ....core.names import some_of
from ...table import words
from ...table.headings import short_names
from ...table.profile import Profile, titles
from ...table.table import Table
from ..choice import Fit, Strength
from ..wide_columns import Advice, Wide, id_columns, split_wide
from .cells import Cells
from .matrix import objects_flag, read_matrix
from .ranks import NEARLY_ALL, SURE, ranking_sets, verdict_on
from .request import Request
from .rows import question_name

_TELLING = 3  # In fewer rows or columns, measurements may well form rankings by chance.


def _tell_of_others(table: Table, request: Request, wide: Wide, others: list[Profile]) -> None:
    """Outside a survey, numbers that are left aside may have been wanted."""
    if table.is_export or request.question is not None:
        return
    counts = [c for c in others if c.word in words.COUNT | {"weight", "id"} and c.is_whole]
    unknown = [c for c in others if c.word not in words.DESCRIPTOR and len(c.present)]
    if counts and not any(request.taken):
        table.warn(f"column {counts[0].title} is not used; if it holds counts, see --count.")
    elif len(unknown) > 1:
        table.warn(
            f"the columns {some_of(titles(wide.columns), 5)} form rankings, so the numbers in "
            f"{some_of(titles(unknown), 5)} are not used; to choose the columns, see --objects."
        )
    elif not any(request.taken):
        table.tell_of_counts(unknown)


def _read(
    wide: Wide, columns: list[Profile], of_ranks: bool, request: Request, table: Table
) -> Cells:
    chosen = wide._replace(columns=columns, notes=wide.notes if wide.id else ())
    cells = read_matrix(chosen, request, table, of_ranks)
    _tell_of_others(table, request, chosen, [c for c in wide.columns if c not in columns])
    return cells


def _candidates(table: Table, request: Request, wide: Wide) -> list[Profile]:
    """The columns of numbers, and those of places in words."""
    taken = [wide.id, *request.taken, *id_columns(table, request.columns.judge, request.taken)]
    numeric = set(wide.columns)
    return [
        c
        for c in table.rest(taken)
        if c in numeric
        or (not c.is_numeric and c.places.text.mean() < 0.5 and c.places is not c.parsed)
    ]


def _sets(table: Table, columns: list[Profile]) -> Iterator[tuple[list[Profile], Strength]]:
    """First the questions that the headings mark; then whatever else forms rankings."""
    is_survey, rest = table.is_export or table.stacked, list(columns)
    questions = [[c for c in run if c in columns] for run in table.questions]
    for run in questions:
        if len(run) < 2:
            continue
        share, evidence = verdict_on(run)
        worded = all(c.holds_ordinals or c.is_empty for c in run) and not all(
            c.is_empty for c in run
        )
        if worded or (share >= NEARLY_ALL and evidence > (0 if is_survey else SURE)):
            rest = [c for c in rest if c not in run]
            yield run, Strength.CONTENT
    asked = {c for run in questions for c in run}
    for own in ranking_sets(rest):
        spans = len({c.heading.question if c in asked else None for c in own}) > 1
        if verdict_on(own).evidence > SURE or (table.is_export and not asked and len(own) > 2):
            rest = [c for c in rest if c not in own]
            yield own, Strength.CONTENT
        elif min(len(own), len(table.rows)) >= _TELLING and not spans:
            yield own, Strength.POSSIBLE
    for is_worded, group in groupby(rest, lambda column: column.holds_ordinals):
        if is_worded and len(run := list(group)) > 1 and verdict_on(run).share >= 0.5:
            yield run, Strength.CONTENT
    for run in questions if is_survey else ():
        if len(run) > 1 and set(run) <= set(rest) and not all(c.is_empty for c in run):
            yield run, Strength.SHAPE  # ratings


def _all_are_ranked(table: Table, columns: list[Profile]) -> bool:
    """Whether the rows as a whole are rankings, and no fewer columns are so more surely."""
    several = table.is_export and bool(table.questions)
    if several or (table.is_export and any(column.is_empty for column in columns)):
        return False
    share, evidence = verdict_on(columns)
    if share < 0.5 or not evidence:
        return False
    return share == 1 or all(verdict_on(own).evidence <= evidence for own in ranking_sets(columns))


def fits(table: Table, request: Request) -> Iterator[Fit[Cells]]:
    if not request.allows("wide") or (request.columns.judge is False and not table.is_export):
        return
    wide = split_wide(table, request.columns.judge, Advice(), request.taken)
    if len(columns := _candidates(table, request, wide)) < 2:
        return
    if not _all_are_ranked(table, columns):
        sets = list(_sets(table, columns))
    elif table.is_export or columns != wide.columns or request.question is not None:
        sets = [(columns, Strength.CONTENT)]
    else:
        return
    for own, strength in sets:
        others = [column for column in wide.columns if column not in own]
        if not (table.named or table.from_file):
            strength = Strength.POSSIBLE
        read = partial(_read, wide, own, strength != Strength.SHAPE, request)
        if strength != Strength.POSSIBLE:
            names = short_names([c.heading for c in own], table.is_export or table.stacked)
            name = question_name(own[0].heading.question, names)
            yield Fit(strength, read, question=name, position=own[0].position)
        elif others and not request.columns.layout:
            doubt = (
                f"column {some_of(titles(others), 5)} is taken as an object, but the rows are "
                "rankings without it; if it is none"
            )
            yield Fit(strength, read, objects_flag(own), doubt)
        else:  # All the columns are ranked, and some in words.
            yield Fit(Strength.PLAIN if own != wide.columns and not others else strength, read)
