"""Chacko's tests of equal means against means in a given order."""

import math
from typing import NamedTuple

import numpy as np
from scipy import optimize

from tablegen_kernels.arrays import Floats, Ints

from ...core.errors import InputError
from ...core.names import warning
from ...core.numbers import Typed, finite
from ...core.reference import PValue, or_floor
from ...core.table import Table
from ...nulls.groups.h_bar import HBarModel
from ...nulls.registry import make_request
from ...store.lookup import find_distribution
from ...store.methods import pvalue
from ..data import Groups
from ..direction import order_warnings
from ..inference import concluded
from ..options import Options
from ..outcome import IsotonicPicture, Outcome
from ..ranked_groups import check_two_or_more, rank_groups

_MOST_GROUPS_FOR_LIMIT = 20  # With more, and unequal sizes, it is slow.
_ROUNDING = 16 * 2.0**-52


class IsotonicFit(NamedTuple):
    estimates: Floats
    pool: Ints  # each group's, counted from 1
    squares: float  # of the estimates about the grand mean
    total_squares: float


def _fit(groups: Groups, decreasing: bool) -> IsotonicFit:
    weights = groups.sizes.astype(float)
    fitted = optimize.isotonic_regression(
        groups.means, weights=weights, increasing=not decreasing
    ).x
    # Means that differ by rounding alone are one pool, or p would drop from 1 for no reason.
    noise = _ROUNDING * float(np.abs(groups.means).max())
    pool = np.append(1, 1 + (np.abs(np.diff(fitted)) > noise).cumsum())
    grand = float(np.average(groups.means, weights=weights))
    squares = float(weights @ (fitted - grand) ** 2) if pool[-1] > 1 else 0.0
    between = float(weights @ (groups.means - grand) ** 2) if np.ptp(groups.means) > noise else 0.0
    return IsotonicFit(fitted, pool, squares, between + groups.within)


def _mixture_pvalue(statistic: str, sizes: Ints, value: float, options: Options) -> PValue:
    request = make_request(statistic, {"sizes": sizes.tolist()})
    null = find_distribution(request, [], progress=options.progress)
    return or_floor(PValue(float(null.pvalue(value)), null.method, error=null.error))


def _check(groups: Groups, sigma: Typed | None, ranks: bool, options: Options) -> None:
    check_two_or_more(groups)
    if not ranks and options.method != "auto":
        raise InputError("the method can be chosen only for the rank tests, not for normal data")
    if not ranks and sigma is None and math.isnan(groups.within):
        raise InputError("summary figures need each group's sd, or a known sigma (--sigma)")
    if sigma is not None and not 1e-100 < finite("sigma", sigma) < 1e100:
        raise InputError(f"sigma must be positive; got {sigma}")


def analyse_ordered(
    groups: Groups, sigma: Typed | None, ranks: bool, decreasing: bool, options: Options
) -> Outcome:
    _check(groups, sigma, ranks, options)
    group_column, value_column = groups.columns
    observations, reading = int(groups.sizes.sum()), list[str]()
    direction, opposite = ("fall", "rise") if decreasing else ("rise", "fall")
    notes = [
        f"The test assumes that the true values never {opposite} along the order, and does not "
        f"show that they {direction} at every step."
    ]
    details: dict[str, float] = {}
    if ranks:
        ranked = rank_groups(groups)
        groups, reading = ranked.ranks, ranked.reading
    fit = _fit(groups, decreasing)
    if fit.total_squares == 0:
        raise InputError("the values have no spread at all, so there is nothing to test")
    if ranks:
        name, symbol = "Chacko's rank test for ordered groups", "H_bar"
        statistic = (observations - 1) * fit.squares / fit.total_squares
        sizes = groups.sizes.tolist()[:: -1 if decreasing else 1]
        model = HBarModel(sizes, ranked.ties)
        found = pvalue(model, statistic, options.effort)
        if found.method != "exact" and len(sizes) <= _MOST_GROUPS_FOR_LIMIT:
            details["pvalue_asymptotic"] = model.limit().test(statistic).pvalue
        if len(ranked.ties) < observations:
            notes.append("Ties get midranks, and H_bar is corrected for them.")
    else:
        name = "Chacko's test for ordered means"
        if sigma is None:
            symbol, statistic = "T_k", min(1.0, fit.squares / fit.total_squares)
        else:
            symbol, statistic = "chi_bar", fit.squares / finite("sigma", sigma) ** 2
        found = _mixture_pvalue(symbol, groups.sizes, statistic, options)
        notes.append("The p-value assumes normal data with one variance.")
        if sigma is None and groups.within == 0 and observations > len(groups.names):
            text = "no group's values vary, as normal data would, so p is too small."
            reading.append(warning(text))
    means, estimates = groups.means.tolist(), fit.estimates.tolist()
    columns = (groups.names, groups.sizes.tolist(), means, estimates, fit.pool.tolist())
    table = Table(
        "Isotonic estimates of the mean ranks" if ranks else "Isotonic estimates",
        ("group", "n", "mean", "estimate", "pool"),
        zip(*columns, strict=True),
        "Neighbours that break the order are pooled, and share an estimate.",
    )
    values = [group.tolist() for group in groups.values or ()]
    known_sigma = None if sigma is None else finite("sigma", sigma)
    claim = f"the values {direction} somewhere along this order"
    return Outcome(
        test=name,
        symbol=symbol,
        statistic=statistic,
        **concluded(found, options.alpha, claim),
        reading=reading + order_warnings(groups, decreasing, known_sigma),
        notes=notes,
        details={
            "order": groups.names,
            "observations": observations,
            "pools": int(fit.pool[-1]),
            **details,
        },
        tables={"groups": table},
        _picture=IsotonicPicture(
            groups.names,
            values,
            means,
            estimates,
            f"rank of {value_column}" if ranks else value_column,
            group_column,
        ),
    )
