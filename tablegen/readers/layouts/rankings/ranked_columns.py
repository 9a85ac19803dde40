"""A row for each judge, where only some of the columns are the objects: a survey's question."""

from collections.abc import Iterator
from functools import partial
from itertools import groupby

from ...table import words
from ...table.headings import short_names
from ...table.ordinals import ordinal_of
from ...table.profile import Profile, titles
from ...table.table import DataTable
from ..choice import Candidate, Strength
from ..wide_columns import FOR_OBJECTS, Wide, sample_of, split_wide
from .cells import Cells
from .matrix import objects_flag, read_matrix
from .ranks import NEARLY_ALL, SURE, are_untied, depend_as_ranks, ranking_evidence, ranking_sets
from .request import RankingRequest
from .rows import question_name
from .warning_signs import LARGEST_RATING, taken_as

_TELLING = 3  # In fewer rows or columns, measurements may well form rankings by chance.


def _read(wide: Wide, columns: list[Profile], request: RankingRequest, table: DataTable) -> Cells:
    chosen = wide._replace(columns=columns, notes=wide.notes if wide.id else ())
    cells = read_matrix(chosen, request, table)
    if len(table.unaccounted()) == 1:  # Several may well be ratings, and the ones to test.
        table.account_for(table.columns)
    return cells


def _is_foreign(column: Profile, own: list[Profile], columns: int) -> bool:
    """Whether its name or its values set it apart from the ranked columns."""
    values = column.present
    if column.word in words.DESCRIPTOR or not len(values):
        return True
    has_gaps = not (sample_of(own) > 0).all()
    odd = (values > max(columns, LARGEST_RATING)) | (2 * values % 1 > 0) | (values < 0)
    return bool(odd.mean() >= 0.5 or (not has_gaps and set(values) == {0, 1}))


def _strength(table: DataTable, own: list[Profile], others: list[Profile]) -> Strength | None:
    """How surely `own` are the objects. Ratings and tied ranks may form rankings by chance."""
    _, evidence, perfect = ranking_evidence(own)
    alike = [c for c in others if not _is_foreign(c, own, len(own) + len(others))]
    if not alike and evidence > (0 if table.is_export and len(own) >= _TELLING else SURE):
        return Strength.CONTENT
    if alike and ranking_evidence([*own, *alike]).share == 1:
        return None
    if evidence > SURE and len(own) >= _TELLING and depend_as_ranks(own):
        return Strength.CONTENT if perfect or evidence > 5 * SURE else Strength.POSSIBLE
    whole = perfect and (sample_of(own) > 0).all() and min(len(own), len(table.rows)) >= _TELLING
    return Strength.POSSIBLE if whole and len(alike) <= 1 else None


def _sets(table: DataTable, columns: list[Profile]) -> Iterator[tuple[list[Profile], Strength]]:
    """First the questions that the headings mark; then whatever else forms rankings."""
    rest = list(columns)
    questions = [[c for c in run if c in columns] for run in table.questions]
    for run in questions:
        if len(run) < 2:
            continue
        share, evidence, _ = ranking_evidence(run)
        answered = [c for c in run if not c.is_empty]
        worded = answered and all(c.holds_ordinals for c in answered)
        ranked = share >= NEARLY_ALL or are_untied(run)
        if worded or (ranked and (evidence > 0 if table.is_survey else depend_as_ranks(run))):
            rest = [c for c in rest if c not in run]
            yield run, Strength.CONTENT
    sets = ranking_sets(rest)
    others = [c for c in rest if not any(c in own for own in sets)]
    for own in sets:
        if (strength := _strength(table, own, others)) is not None:
            rest = [c for c in rest if c not in own or strength == Strength.POSSIBLE]
            yield own, strength
    for is_worded, group in groupby(rest, lambda column: column.holds_ordinals):
        if is_worded and len(run := list(group)) > 1 and ranking_evidence(run).share >= 0.5:
            yield run, Strength.CONTENT
    for run in questions if table.is_survey else ():
        if len(run) > 1 and set(run) <= set(rest) and not all(c.is_empty for c in run):
            yield run, Strength.SHAPE  # ratings


def _all_are_ranked(table: DataTable, columns: list[Profile]) -> bool:
    """Whether the rows as a whole are rankings, and no fewer columns are so more surely."""
    several = table.is_export and bool(table.questions)
    if several or (table.is_export and any(column.is_empty for column in columns)):
        return False
    share, evidence, perfect = ranking_evidence(columns)
    if perfect or share < 0.5 or not evidence:
        return perfect and share > 0
    return all(ranking_evidence(own).evidence <= evidence for own in ranking_sets(columns))


def _has_unknown_places(run: list[Profile]) -> bool:
    """Whether places such as '2nd' stand beside words that cannot be read."""
    said = [text for column in run if not column.is_numeric for text in set(column.sample)]
    known = sum(ordinal_of(text) is not None for text in said)
    return 3 * known >= len(said) > 0 and any(column.places.text.any() for column in run)


def candidates(table: DataTable, request: RankingRequest) -> Iterator[Candidate[Cells]]:
    if not request.allows("wide") or (request.columns.judge is False and not table.is_export):
        return
    wide = split_wide(table, request.columns.judge, FOR_OBJECTS, request.taken)
    unread = []
    for run in table.questions if table.is_export else ():
        if _has_unknown_places(run):  # Its reading names the cell.
            unread += run
            name = question_name(run[0].heading.question, titles(run))
            read = partial(_read, wide, run, request)
            yield Candidate(Strength.CONTENT, read, question=name, position=run[0].position)
    rest = table.rest([wide.id, *request.taken, *unread])
    if len(columns := [c for c in rest if c in wide.columns or c.holds_places]) < 2:
        return
    if not _all_are_ranked(table, columns):
        sets = list(_sets(table, columns))
    elif table.is_export or columns != wide.columns or request.question is not None:
        sets = [(columns, Strength.CONTENT)]
    else:
        return
    for own, strength in sets:
        others = [column for column in wide.columns if column not in own]
        if table.is_bare:
            strength = Strength.POSSIBLE
        read = partial(_read, wide, own, request)
        if strength != Strength.POSSIBLE:
            names = short_names([c.heading for c in own], table.is_survey)
            name = question_name(own[0].heading.question, names)
            yield Candidate(strength, read, question=name, position=own[0].position)
        elif others and not request.columns.layout:
            reason = taken_as("object", others, ", but the rows are rankings without")
            yield Candidate(strength, read, objects_flag(own), reason)
        else:  # All the columns are ranked, and some in words.
            yield Candidate(
                Strength.PLAIN if own != wide.columns and not others else strength, read
            )
