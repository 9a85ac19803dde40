"""Known data, written in each layout under headings that help, say nothing or mislead."""

from typing import NamedTuple

import numpy as np
from scipy.stats import rankdata

from readers.panels import as_csv


class Headings(NamedTuple):
    judge: str
    item: str
    value: str
    group: str
    extra: str
    place: str
    objects: str


HEADINGS = {
    "usual": Headings("judge", "product", "score", "group", "age", "choice", "Oak Elm Fir Ash Yew"),
    "neutral": Headings("u", "v", "w", "g", "z", "c", "A B C D E"),
    "German": Headings(
        "Prüfer", "Probe", "Note", "Dosis", "Alter", "Stelle", "Eiche Ulme Tanne Esche Eibe"
    ),
    "Japanese": Headings("評価者", "試料", "得点", "群", "年齢", "順位", "松 竹 梅 桜 杉"),
    "misleading": Headings(
        "sample", "source", "y1", "run", "result", "week", "Low Expert Text Frequency Last"
    ),
}
RANKINGS = ("wide", "bare", "transposed", "long", "choices", "listed")
GROUPS = ("long", "numbered", "wide")
FLAWS = (None, "extra column", "typo")


class Case(NamedTuple):
    command: str
    content: str
    right: dict  # each object's total of ranks with the best highest, or each group's mean
    odd_row: int | None = None


def _judges(rng, n):
    kinds = [range(1, n + 1), [f"P{i:02}" for i in range(1, n + 1)], 100 + rng.permutation(900)[:n]]
    kinds.append(["".join(rng.choice(list("bdfgklmnprst"), 5)).title() for _ in range(n)])
    return list(kinds[rng.integers(4)])


def _values(rng, n, p, kind):
    """With the merit of each value, high being best."""
    merit = rng.normal(size=(n, p)) + rng.normal(size=p) + rng.normal(size=(n, 1))
    if kind == "ranks":
        return rankdata(-merit, axis=1).astype(int), merit
    values = (5 + 1.2 * merit).round().clip(1, 9).astype(int)
    values = values if kind == "ratings" else (50 + 5 * merit).round(2)
    return values, values


def rankings(rng, layout, names, flaw):
    n, p = rng.integers(8, 21), rng.integers(3, 6)
    by_name = layout in ("choices", "listed")
    kind = "ranks" if by_name or flaw == "typo" else rng.choice(["ranks", "ratings", "measures"])
    objects, judges = names.objects.split()[:p], _judges(rng, n)
    values, merit = _values(rng, n, p, kind)
    odd = None
    if flaw == "typo" and not by_name:
        odd = rng.integers(n)
        values[odd, values[odd].argmin()] = p
        merit = -values
    right = dict(zip(objects, rankdata(merit, axis=1).sum(axis=0), strict=True))
    extra = rng.integers(18, 70, n)
    orders = [[objects[j] for j in np.argsort(row)] for row in values]
    if layout == "long":
        header = [names.judge, names.item, names.value]
        rows = [[judges[i], objects[j], values[i, j]] for i in range(n) for j in range(p)]
        extra = np.repeat(extra, p) if rng.integers(2) else rng.normal(30, 5, n * p).round(1)
    elif layout == "transposed":
        header = [
            names.item,
            *(judges if isinstance(judges[0], str) else map("J{}".format, judges)),
        ]
        rows = [[name, *column] for name, column in zip(objects, values.T, strict=True)]
        extra = rng.integers(200, 900, p)
    else:
        header, cells = objects, values.tolist()
        if layout == "choices":
            header, cells = [f"{names.place} {k + 1}" for k in range(p)], orders
        elif layout == "listed":
            separator = rng.choice([";", " > ", " "])
            header, cells = [names.value], [[separator.join(order)] for order in orders]
        rows = cells
        if layout != "bare":
            header = [names.judge, *header]
            rows = [[judge, *row] for judge, row in zip(judges, cells, strict=True)]
    if flaw == "extra column":
        at = len(header) if rng.integers(2) else int(layout != "bare")
        header = [*header[:at], names.extra, *header[at:]]
        rows = [[*row[:at], own, *row[at:]] for row, own in zip(rows, extra, strict=True)]
    if layout == "long" and rng.integers(2):
        rows = [rows[i] for i in rng.permutation(len(rows))]
    odd_row = odd + 2 if odd is not None and layout in ("wide", "bare") else None
    return Case("rankings --method asymptotic", as_csv([header, *rows]), right, odd_row)


def groups(rng, layout, names, flaw):
    k = rng.integers(2, 5)
    sizes = rng.integers(4, 10, k) if rng.integers(2) else np.full(k, rng.integers(4, 10))
    labels = [10 * (i + 1) for i in range(k)] if layout == "numbered" else names.objects.split()[:k]
    digits = rng.integers(2)
    samples = [(5 + 1.5 * rng.normal(size=size)).round(digits) for size in sizes]
    right = {str(label): own.mean() for label, own in zip(labels, samples, strict=True)}
    if layout == "wide":
        header = list(labels)
        rows = [[own[i] if i < len(own) else "" for own in samples] for i in range(sizes.max())]
    else:
        header = [names.group, names.value]
        rows = [[label, x] for label, own in zip(labels, samples, strict=True) for x in own]
        if rng.integers(2):
            rows = [rows[i] for i in rng.permutation(len(rows))]
        if rng.integers(2):
            header, rows = header[::-1], [row[::-1] for row in rows]
    if flaw == "extra column":
        header, rows = [names.judge, *header], [[i, *row] for i, row in enumerate(rows, 1)]
    return Case("ordered --normal", as_csv([header, *rows]), right)
