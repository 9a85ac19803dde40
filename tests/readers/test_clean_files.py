"""Known data, written in each layout under usual and unusual headings. The right statistic is
SciPy's, on the data itself. TABLEGEN_CLEAN_FILES sets how many files, and prints the shares."""

import os
from collections import Counter
from typing import NamedTuple

import numpy as np
import pytest
from scipy import stats

from readers.offers import readings_of
from readers.panels import as_csv

FILES = int(os.environ.get("TABLEGEN_CLEAN_FILES", "500"))


class Headings(NamedTuple):
    judge: str
    item: str
    value: str
    group: str
    names: str


HEADINGS = [
    Headings("judge", "product", "score", "group", "Oak Elm Fir Ash Yew"),
    Headings("subject", "condition", "value", "dose", "control treatment sham diet both"),
    Headings("u", "v", "w", "g", "A B C D E"),
    Headings("Prüfer", "Probe", "Note", "Klasse", "Eiche Ulme Tanne Esche Eibe"),
    Headings("評価者", "試料", "得点", "群", "松 竹 梅 桜 杉"),
    Headings("ppt", "phase", "recalled", "site", "Low Expert Text Second Last"),
]
KINDS = {
    "measurements": lambda merit, rng: (50 + 5 * merit).round(rng.integers(3)),
    "skewed": lambda merit, rng: np.exp(1 + 0.8 * merit).round(2),
    "ratings": lambda merit, rng: (3 + merit).round().clip(1, rng.choice([5, 7])),
    "counts": lambda merit, rng: rng.poisson(rng.choice([2, 6, 30]) * np.exp(0.3 * merit)),
    "ranks": lambda merit, rng: stats.rankdata(merit, axis=1),
}


def ids_of(rng, n):
    names = ["".join(rng.choice(list("bdfgklmnprst"), 6)).title() for _ in range(n)]
    kinds = range(1, n + 1), range(101, n + 101), [f"P{i:02}" for i in range(n)], names
    return list(kinds[rng.integers(4)])


def data_of(rng, kind, n, p):
    merit = rng.normal(size=(n, p)) + 0.6 * rng.normal(size=p) + 0.6 * rng.normal(size=(n, 1))
    return KINDS[kind](merit, rng).astype(float)


def by_judge(rng, heads, values, is_long, needs_ids=False):
    (n, p), ids = values.shape, ids_of(rng, len(values))
    names = heads.names.split()[:p]
    if is_long:
        cells = [(i, j) for i in range(n) for j in range(p)]
        cells = sorted(cells, key=lambda cell: cell[::-1]) if rng.integers(2) else cells
        return [list(heads[:3]), *([ids[i], names[j], values[i, j]] for i, j in cells)]
    if needs_ids or rng.integers(3):
        return [[heads.judge, *names], *([i, *row] for i, row in zip(ids, values, strict=True))]
    return [names, *map(list, values)]


def rankings(rng, heads, kind, is_long):
    values = data_of(rng, kind, rng.integers(6, 25), rng.integers(3, 6))
    totals = stats.rankdata(values, axis=1).sum(axis=0)
    return "rankings", by_judge(rng, heads, values, is_long), ((totals - totals.mean()) ** 2).sum()


def paired(rng, heads, kind, is_long):
    values = data_of(rng, kind, rng.integers(8, 25), 2)
    rows, differences = by_judge(rng, heads, values, is_long), -np.diff(values)[:, 0].round(6)
    if rng.integers(2):
        return "correlation", rows, stats.spearmanr(*values.T).statistic
    return "signed-rank", rows, stats.rankdata(abs(differences))[differences > 0].sum()


def groups(rng, heads, kind, is_long):
    k = rng.integers(2, 5)
    sizes = rng.integers(5, 15, k) if rng.integers(2) else np.full(k, rng.integers(5, 15))
    values = data_of(rng, kind, 15 * k, k)
    samples = [values[15 * j :, j][:size] for j, size in enumerate(sizes)]
    right = stats.mannwhitneyu(*samples) if k == 2 else stats.kruskal(*samples)
    names = heads.names.split()[:k]
    if not is_long:
        rows = [[own[i] if i < len(own) else "" for own in samples] for i in range(sizes.max())]
        return "groups", [names, *rows], right.statistic
    names = [names, names, range(1, k + 1), range(0, 10 * k, 10)][rng.integers(4)]
    rows = [[name, x] for name, own in zip(names, samples, strict=True) for x in own]
    if rng.integers(3) == 0:
        rows[1:] = [rows[i] for i in 1 + rng.permutation(len(rows) - 1)]
    if rng.integers(3) == 0:
        numbered = [[i, *row] for i, row in enumerate(rows, 1)]
        return "groups", [[heads.judge, heads.group, heads.value], *numbered], right.statistic
    return "groups", [[heads.group, heads.value], *rows], right.statistic


def clean_file(seed):
    rng = np.random.default_rng(seed)
    make = [rankings, paired, groups][seed % 3]
    kind = rng.choice(list(KINDS) if make is rankings else list(KINDS)[:-1])
    command, rows, right = make(rng, HEADINGS[rng.integers(len(HEADINGS))], kind, rng.integers(2))
    delimiter = str(rng.choice([",", ";", "\t"]))
    mark = "," if delimiter == ";" and rng.integers(2) else "."
    rows = [
        [f"{x:g}".replace(".", mark) if isinstance(x, float) else x for x in row] for row in rows
    ]
    return command, as_csv(rows, delimiter), right


def test_clean_files_are_read_at_once_and_none_wrongly(cli, saved, capsys):
    outcomes, faults = Counter(), []
    for seed in range(FILES):
        command, content, right = clean_file(seed)
        first = cli("test", command, saved(content), "--method asymptotic --format json")
        found = readings_of(cli, command, first)
        is_right = any(each.json["statistic"] == pytest.approx(right) for each in found)
        outcomes["at once" if first.status == 0 else "by a printed command"] += is_right
        if not is_right:
            faults.append((seed, command, content, first.err))
    if "TABLEGEN_CLEAN_FILES" in os.environ:
        with capsys.disabled():
            print(f"\nOf {FILES} files: {dict(outcomes)}")
    assert faults == []
    assert outcomes["at once"] >= 0.95 * FILES
