"""Spearman's and Kendall's tests of independence."""

from typing import Any

import numpy as np

from ...core.errors import InputError
from ...core.table import Table
from ...nulls.correlation.kendall import KendallModel
from ...nulls.correlation.spearman import SpearmanModel
from ...store.methods import pvalue
from ..data import Paired
from ..inference import concluded, normal_details, shown_side, sidedness
from ..options import Options
from ..outcome import Outcome, ScatterPicture
from ..ranks import pooled_ranks


def _claim(names: list[str], side: str) -> str:
    x, y = (name[:60] for name in names)
    if side == "two-sided":
        return f"{x} and {y} are associated"
    return f"{y} tends to {'rise' if side == 'greater' else 'fall'} as {x} rises"


def analyse_correlation(data: Paired, kendall: bool, alternative: str, options: Options) -> Outcome:
    n = data.values.shape[1]
    if n < 2:
        raise InputError("at least 2 pairs are needed; the data has 1")
    (x, x_told), (y, y_told) = (pooled_ranks([column]) for column in data.values)
    ties = [np.unique(ranks, return_counts=True)[1].tolist() for ranks in (x, y)]
    for name, own in zip(data.names, ties, strict=True):
        if len(own) == 1:
            raise InputError(f"{name[:60]} has one value throughout, so it has no correlation")
    model = (KendallModel if kendall else SpearmanModel)(ties[0], ties[1])
    value = model.value_of(x, y)
    found, coefficient = pvalue(model, value, options.effort, alternative), model.coefficient(value)
    tied = [sum(tie for tie in own if tie > 1) for own in ties]
    symbol = "rho"
    own_scale: dict[str, Any] = {"D": float(((x - y) ** 2.0).sum() / 4)}
    if kendall:
        symbol, own_scale = "tau_b" if any(tied) else "tau", {"S": int(value * n * (n - 1) / 2)}
    side = shown_side(found, options.alpha, alternative, value > 0)
    rows = zip(
        data.names, np.median(data.values, axis=1).tolist(), map(len, ties), tied, strict=True
    )
    name = "Kendall's" if kendall else "Spearman's"
    caption = f"{name} {symbol.replace('_', '-')} = {coefficient:.3f}, n = {n:,}"
    return Outcome(
        test=f"{name} rank correlation",
        symbol=symbol,
        statistic=coefficient,
        **concluded(found, options.alpha, _claim(data.names, side)),
        reading=list(dict.fromkeys(x_told + y_told)),
        notes=[sidedness(alternative), "The test is of independence, given any ties."],
        details={
            "alternative": alternative,
            "n": n,
            **own_scale,
            **normal_details(model, value, alternative),
        },
        tables={"variables": Table("Variables", ("variable", "median", "distinct", "tied"), rows)},
        _picture=ScatterPicture(data.names, data.values, caption),
    )
