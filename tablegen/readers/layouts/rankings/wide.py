"""Every column of numbers is an object, or with --layout transposed a judge."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import permutations

import numpy as np

from ....core.errors import InputError
from ....core.names import some_of
from ...table import words
from ...table.profile import titles
from ...table.table import DataTable
from ..choice import Candidate, Strength
from ..wide_columns import FOR_OBJECTS, Wide, best_id, id_columns, sample_of, split_wide, with_id
from .cells import Cells
from .matrix import objects_flag, read_matrix, read_transposed
from .ranks import NEARLY_ALL, are_rankings_in_full, codes_among_ranks, ranking_evidence
from .request import RankingRequest
from .warning_signs import CLEAR, SURELY, UNCLEAR, descriptors, taken_as

_JUDGES = (words.SUBJECT | words.TASK) - {"id"}


def chosen_columns(table: DataTable, request: RankingRequest) -> Wide:
    """The columns that --objects names, and the ids."""
    columns = [table.find(column) for column in request.columns.objects or ()]
    ids = [c for c in id_columns(table, request.columns.judge, request.taken) if c not in columns]
    return with_id(best_id(table, request.columns.judge, ids), columns)


def _without_runs(wide: Wide) -> Wide:
    """Where ids repeat, leave out a column such as `fold`, which numbers their runs."""
    runs = [column for column in wide.columns if column.word in words.RUN]
    if not runs or wide.id is None or not wide.id.repeats:
        return wide
    return wide._replace(columns=[column for column in wide.columns if column not in runs])


def _read_every_column(wide: Wide, request: RankingRequest, table: DataTable) -> Cells:
    unaided = request.columns.objects is None and request.columns.judge is None and table.named
    for key, other in permutations(wide.columns) if unaided and len(wide.columns) == 2 else ():
        is_key = key.is_in_turn and key.is_whole and key.repeats and len(table.rows) > 5
        are_values = not other.is_in_turn and (not other.is_whole or key.is_run)
        if is_key and are_values and key.distinct > 2:
            raise InputError(
                f"column {key.title[:60]} seems to label the values in {other.title[:60]}, which "
                "suits `tablegen test groups`; if both are objects, give "
                f"{objects_flag(wide.columns)}"
            )
    cells = read_matrix(wide, request, table)
    if table.is_export and not request.columns.layout and request.columns.objects is None:
        table.warn(
            "no ranking question was found in this survey, so the numbers in "
            f"{some_of(cells.objects, 5)} are compared; to choose the columns, see --objects."
        )
    return cells


def _stem(names: Sequence[str]) -> str | None:
    """What the names share, if they are numbered as j1, j2 or Taster A, Taster B are."""
    stems = {re.sub(r"\d+$| [a-z]$", "", name.casefold()) for name in names}
    return words.role_word(stems.pop()) if len(stems) == 1 < len(names) else None


def _with_codes(wide: Wide) -> Wide:
    """Before numbered judges, a column with another heading holds the objects' codes."""
    names = titles(wide.columns)
    if wide.id is None and len(names) > 3 and _stem(names[1:]) is not None and _stem(names) is None:
        return with_id(wide.columns[0], wide.columns[1:])
    return wide


def _are_among(known: frozenset[str], names: list[str]) -> bool:
    found = [known.intersection(words.words_in(re.sub(r"\d", " ", name))) for name in names]
    return sum(map(bool, found)) >= len(names) / 2 and len(set(filter(None, found))) > 1


def _columns_seem_judges(table: DataTable, wide: Wide) -> bool:
    """Where the headings do not tell, judges tend to be numbered and to outnumber objects."""
    names, ids = titles(wide.columns), wide.id
    stem = _stem(names[1:] if ids is None and len(names) > 3 else names)
    if stem in _JUDGES:
        return True
    if _are_among(words.MODEL, names) or (ids and ids.word in _JUDGES):
        return False
    if ids and (ids.word in words.RIVAL or _are_among(words.MODEL, ids.labels.names)):
        return True
    signs = (len(names) > len(table.rows)) + (len(names) >= 2 * len(table.rows))
    if stem in words.OBJECT | words.OCCASION:
        signs -= 1
    elif stem is not None and len(names) > max(3, len(table.rows) / 2):
        signs += 1
    if ids is None or ids.is_numeric:
        return signs > 2 and table.named
    signs += (ids.word in words.OBJECT) - 2 * (ids.word == "id") - (_stem(ids.sample) is not None)
    # With plain names both ways and no known heading, only many more rows mark the judges.
    are_names = stem is None and all(len(name) > 1 for name in [ids.name, *names])
    is_open = are_names and table.from_file and max(len(table.rows), 4) < 2 * len(names)
    return signs + is_open > 0 or _are_among(words.DATA_SET, names)


def _transposed(
    table: DataTable, request: RankingRequest, wide: Wide
) -> Iterator[Candidate[Cells]]:
    rows = np.nan_to_num(sample_of(wide.columns))
    share, evidence, _ = ranking_evidence(wide.columns)
    if len(rows) < len(table.rows) or (min(rows.shape) > 2 and share >= NEARLY_ALL and evidence):
        return
    sign, strength = f"the columns {some_of(titles(wide.columns), 3)} are", Strength.POSSIBLE
    reason = f"{sign} taken as objects; if a row is an object and a column a judge"
    if min(rows.shape) > 2 and are_rankings_in_full(rows.T).mean() >= 0.75:
        sign = "each column is a ranking and the rows are not"
        reason = f"{sign}; if a row is an object and a column a judge"
        if rows.size >= 16 and wide.id and wide.id.word not in _JUDGES:
            reason = f"{sign}, so each is taken as a judge (see --layout); if that is meant"
            strength = Strength.SHAPE
    elif not _columns_seem_judges(table, wide):
        return
    read = partial(read_transposed, _with_codes(wide), request)
    yield Candidate(strength, read, "--layout transposed", reason)


def candidates(table: DataTable, request: RankingRequest) -> Iterator[Candidate[Cells]]:
    """--layout settles which way round the table is, and --objects which columns it has."""
    layout, objects = request.columns.layout, request.columns.objects
    if request.says_long or layout not in (None, "wide", "transposed"):
        return
    turned = layout == "transposed"
    every = split_wide(table, request.columns.judge, None if turned else FOR_OBJECTS, request.taken)
    every = _with_codes(every) if turned else _without_runs(every)
    wide = every if objects is None else chosen_columns(table, request)
    read = read_transposed if turned else _read_every_column
    yield Candidate(Strength.PLAIN, partial(read, wide, request))
    if layout is None and len(wide.columns) > 1 and not table.is_export:
        yield from _transposed(table, request, wide)
    if len(wide.columns) < 3 or table.is_bare or (layout and objects):
        return
    if objects is None:
        odd = descriptors(wide.columns, CLEAR)
    else:  # Leaving the clear descriptors out does not answer for the one beside them.
        odd = [c for c in descriptors(every.columns, UNCLEAR) if c in wide.columns]
        settled = descriptors(every.columns, SURELY) or descriptors(every.columns, CLEAR)
        odd = [c for c in odd if c not in settled]
    if not odd or codes_among_ranks(sample_of(wide.columns)):
        return
    others = [column for column in wide.columns if column not in odd]
    # Judges that are data sets may each have a scale of their own.
    sizes = np.abs(np.nan_to_num(sample_of(others))).mean(axis=0)
    if sizes.max() < 3 * sizes.min() if turned else ranking_evidence(wide.columns).share < 0.5:
        without = partial(read, wide._replace(columns=others), request)
        reason = taken_as("judge" if turned else "object", odd)
        flags, sure = objects_flag(others), descriptors(wide.columns, SURELY)
        if objects is None and sure and (doubtful := [c for c in odd if c not in sure]):
            flags += f", or {objects_flag([c for c in wide.columns if c not in sure])} "
            flags += f"if you mean to keep {some_of(titles(doubtful))}"
        yield Candidate(Strength.POSSIBLE, without, flags, reason)
