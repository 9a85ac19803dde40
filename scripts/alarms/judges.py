"""Judges who see each object's shift plus normal noise."""

from collections.abc import Sequence
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

import tablegen as tg
from tablegen_kernels.arrays import Floats

from .rates import ALPHA, Alarms


def seen(random: np.random.Generator, shifts: Sequence[float], n: int) -> Floats:
    return np.asarray(random.normal(shifts, size=(n, len(shifts))))


def _equal(shifts: Sequence[float], *names: Any) -> bool:
    return len({shifts[int(name) - 1] for name in names}) == 1


def _pair_alarm(result: tg.TestResult, shifts: Sequence[float]) -> bool:
    rows = result.tables["pairs"]
    return any(row["significant"] and _equal(shifts, row["better"], row["worse"]) for row in rows)


def rankings(
    random: np.random.Generator,
    shifts: Sequence[float],
    n: int,
    posthocs: Sequence[str] = (),
    shown: int | None = None,
    cut: float | None = None,
    **options: Any,
) -> Alarms:
    """Object 1 is the control and a best one. Judges see `shown` objects, or say yes over `cut`."""
    values = seen(random, shifts, n)
    if cut is not None:
        values = (values > cut).astype(float)
    if shown is not None:
        values[random.random(values.shape).argsort(axis=1) >= shown] = np.nan
        options |= {"missing": "absent"}
    options |= {"best": "high", "control": 1, "seed": int(random.integers(2**32))}
    result, alarms = tg.rankings_test(values, select=1 - ALPHA, **options), {}
    if len(set(shifts)) == 1:
        alarms["overall"] = result.pvalue <= ALPHA
        if shown is None:
            alarms["highest total"] = result.tables["extremes"][0]["significant"]
    alarms["pairs"] = _pair_alarm(result, shifts)
    control = result.tables["control"]
    alarms["control"] = any(r["significant"] and _equal(shifts, 1, r["object"]) for r in control)
    alarms["best lost"] = "1" not in result.details["selected"]
    if shifts[1] == shifts[0]:
        two = tg.rankings_test(values, select=1 - ALPHA, top=2, **options).details["selected"]
        alarms["one of the best two lost"] = not {"1", "2"} <= set(two)
    for posthoc in posthocs:
        options |= {"control": None, "posthoc": posthoc}
        alarms[f"`{posthoc}`"] = _pair_alarm(tg.rankings_test(values, **options), shifts)
    return alarms


def split_judges(random: np.random.Generator, n: int) -> Alarms:
    """Each judge puts one of objects 1 and 2 first and the other last, at the toss of a coin."""
    ranks = np.tile([1, 6, 2, 3, 4, 5], (n, 1))
    turned = random.random(n) < 0.5
    ranks[turned, :2] = 6, 1
    shifts, alarms = [0, 0, 1, 2, 3, 4], {}
    alarms["pairs"] = _pair_alarm(tg.rankings_test(ranks), shifts)
    for posthoc in ("range", "sign", "dunn", "lsd"):
        alarms[f"`{posthoc}`"] = _pair_alarm(tg.rankings_test(ranks, posthoc=posthoc), shifts)
    return alarms


def rank_sums(
    random: np.random.Generator, shifts: Sequence[float], n: int, shown: int | None = None
) -> Alarms:
    """With `shown`, every set of so many objects is ranked by `n` judges."""
    blocks = list(combinations(range(len(shifts)), shown or len(shifts))) * n
    values = np.full((len(blocks), len(shifts)), np.nan)
    for row, block, own in zip(values, blocks, seen(random, shifts, len(blocks)), strict=True):
        row[list(block)] = own[list(block)]
    # Neither test of pairs depends on the method, and labs refer the overall test to chi-square.
    run = partial(tg.rankings_test, values, best="high", missing="absent", method="asymptotic")
    lsd = run(posthoc="lsd")
    alarm = _pair_alarm(lsd, shifts)
    return {
        "`dunn`": _pair_alarm(run(posthoc="dunn"), shifts),
        "`lsd` for one pair": any(
            row["significant"] and {row["better"], row["worse"]} == {"1", "2"}
            for row in lsd.tables["pairs"]
        ),
        "`lsd`": alarm,
        "`lsd` after a significant overall test": alarm and lsd.pvalue <= ALPHA,
    }


def mean_ranks(random: np.random.Generator, shifts: Sequence[float], n: int) -> Alarms:
    """Objects 1 to 3 are equal."""
    values, alarms = seen(random, shifts, n), {}
    result = tg.mean_ranks_test(
        values, contrasts=[{"1": 1, "2": -1}], subset=[1, 2, 3], best="high"
    )
    if len(set(shifts)) == 1:
        alarms["overall"] = result.details["pvalue_all"] <= ALPHA
    robust = result.tables["contrasts"][0]["pvalue_robust"]
    return alarms | {
        "subset": result.pvalue <= ALPHA,
        "`pvalue_robust`": robust is not None and robust <= ALPHA,
        "pairs": _pair_alarm(result, shifts),
    }
