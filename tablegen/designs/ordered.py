"""Groups in an expected order: Chacko's tests, and Jonckheere and Terpstra's."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from tablegen_kernels.arrays import Floats, Ints

from ..analysis.data import Groups
from ..analysis.direction import isotonic
from ..analysis.inference import Observed
from ..analysis.options import Options, take_options
from ..analysis.ranks import RankedGroups, check_two_or_more, rank_groups
from ..core.errors import InputError
from ..core.numbers import Typed, finite
from ..core.options import option, switch
from ..core.reference import PValue, or_floor
from ..core.table import Table
from ..nulls.groups.h_bar import HBarModel
from ..nulls.groups.jonckheere import JonckheereModel
from ..nulls.groups.sizes import pairs_across
from ..nulls.registry import make_request
from ..readers import ORDERED, read
from ..report.findings import Outcome, TestResult
from ..report.pictures import IsotonicPicture
from ..report.sentences import trends as words
from ..store.lookup import find_distribution
from ..store.methods import pvalue
from .declaring import DECREASING, after_reading, design, sides

_MOST_GROUPS_FOR_LIMIT = 20  # With more, and unequal sizes, it is slow.
_ROUNDING = 16 * 2.0**-52


class IsotonicFit(NamedTuple):
    estimates: Floats
    pool: Ints  # each group's, counted from 1
    squares: float  # of the estimates about the grand mean
    total_squares: float


def _fit(groups: Groups, decreasing: bool) -> IsotonicFit:
    weights, fitted = groups.sizes.astype(float), isotonic(groups.means, groups.sizes, decreasing)
    # Means that differ by rounding alone are one pool, or p would drop from 1 for no reason.
    noise = _ROUNDING * float(np.abs(groups.means).max())
    pool = np.append(1, 1 + (np.abs(np.diff(fitted)) > noise).cumsum())
    grand = float(np.average(groups.means, weights=weights))
    squares = float(weights @ (fitted - grand) ** 2) if pool[-1] > 1 else 0.0
    between = float(weights @ (groups.means - grand) ** 2) if np.ptp(groups.means) > noise else 0.0
    if between + groups.within == 0:
        raise InputError("the values have no spread at all, so there is nothing to test")
    return IsotonicFit(fitted, pool, squares, between + groups.within)


def _with_fit(
    groups: Groups,
    fit: IsotonicFit,
    statistic: float,
    found: PValue,
    of_ranks: bool,
    alpha: Fraction,
) -> Outcome:
    means, estimates = groups.means.tolist(), fit.estimates.tolist()
    table = Table(
        "Isotonic estimates of the mean ranks" if of_ranks else "Isotonic estimates",
        ("group", "n", "mean", "estimate", "pool"),
        zip(groups.names, groups.sizes.tolist(), means, estimates, fit.pool.tolist(), strict=True),
        words.POOLS,
    )
    values, (across, up) = [group.tolist() for group in groups.values or ()], groups.columns
    up = f"rank of {up}" if of_ranks else up
    picture = IsotonicPicture(groups.names, values, means, estimates, up, across)
    details = {"order": groups.names, "observations": int(groups.sizes.sum())}
    return Outcome(statistic, found, alpha, details, {"groups": table}, picture)


def _by_ranks(ranked: RankedGroups, decreasing: bool, options: Options) -> TestResult:
    groups = ranked.ranks._replace(columns=ranked.groups.columns)
    fit, sizes = _fit(groups, decreasing), ranked.pooled.sizes[:: -1 if decreasing else 1]
    h_bar, model = (
        (sum(sizes) - 1) * fit.squares / fit.total_squares,
        HBarModel(sizes, ranked.pooled.ties),
    )
    found = pvalue(model, h_bar, options.effort)
    outcome = _with_fit(groups, fit, h_bar, found, True, options.alpha)
    if found.method != "exact" and len(sizes) <= _MOST_GROUPS_FOR_LIMIT:
        outcome.details["pvalue_asymptotic"] = model.limit().test(h_bar).pvalue
    return words.h_bar(outcome, ranked, decreasing)


def _as_normal(
    groups: Groups, sigma: Typed | None, decreasing: bool, options: Options
) -> TestResult:
    check_two_or_more(groups)
    if options.method != "auto":
        raise InputError("the method can be chosen only for the rank tests, not for normal data")
    if sigma is None and math.isnan(groups.within):
        raise InputError("summary figures need each group's sd, or a known sigma (--sigma)")
    if (
        known := None if sigma is None else finite("sigma", sigma)
    ) is not None and not 1e-100 < known < 1e100:
        raise InputError(f"sigma must be positive; got {sigma}")
    fit = _fit(groups, decreasing)
    if known is None:
        symbol, statistic = "T_k", min(1.0, fit.squares / fit.total_squares)
    else:
        symbol, statistic = "chi_bar", fit.squares / known**2
    request = make_request(symbol, {"sizes": groups.sizes.tolist()})
    null = find_distribution(request, [], progress=options.progress)
    found = or_floor(PValue(float(null.pvalue(statistic)), null.method, error=null.error))
    outcome = _with_fit(groups, fit, statistic, found, False, options.alpha)
    return words.normal_means(outcome, symbol, groups, decreasing, known)


def _jonckheere(
    ranked: RankedGroups, decreasing: bool, alternative: str, options: Options
) -> TestResult:
    """J counts the pairs that rise, or those that fall if `decreasing`."""
    step, earlier, doubled = -1 if decreasing else 1, np.zeros(0), 0
    for group in ranked.pooled.groups[::step]:
        doubled += int((earlier.searchsorted(group) + earlier.searchsorted(group, "right")).sum())
        earlier = np.sort(np.append(earlier, group), kind="stable")
    sizes = ranked.pooled.sizes[::step]
    seen = Observed(doubled / 2, Fraction(doubled, 2), JonckheereModel(sizes, ranked.pooled.ties))
    details = {
        "order": ranked.groups.names,
        "observations": sum(sizes),
        "pairs": pairs_across(sizes),
        **seen.normal_details(alternative),
        "alternative": alternative,
    }
    found, tables = seen.pvalue(options, alternative), {"groups": ranked.table()}
    outcome = Outcome(seen.statistic, found, options.alpha, details, tables)
    return words.jonckheere(outcome, ranked, decreasing)


@design(ORDERED, "examples/doses.csv", plot="the data and the isotonic fit")
def ordered_test(
    groups: Any,
    *,
    normal: bool = switch("Assume normal data: T_k in place of H_bar, as for summary figures."),
    sigma: Typed | None = option("number", "The known standard deviation of normal data: chi_bar."),
    ranks: bool | None = option("bool", "Insist on H_bar, and so refuse summary figures."),
    jonckheere: bool = switch("Use the Jonckheere-Terpstra rank test."),
    decreasing: bool = DECREASING,
    alternative: str = sides("the values follow the order. Others need `jonckheere`", "greater"),
    **shared: Any,
) -> TestResult:
    """Chacko's and Jonckheere's tests: do the groups' values rise along their order?

    Parameters
    ----------
    groups : list of groups, dict of groups, frame or path
        A table is long, has a column a group, or has columns n, mean and sd.

    Returns
    -------
    TestResult
        `statistic` is H_bar, T_k, chi_bar or Jonckheere's J, and `tables['groups']` has a row for
        each group.

    References
    ----------
    .. [1] Chacko, V. J. (1963). Testing homogeneity against ordered alternatives. Annals of
       Mathematical Statistics 34, 945-956.
    .. [2] Jonckheere, A. R. (1954). A distribution-free k-sample test against ordered
       alternatives. Biometrika 41, 133-145.

    Examples
    --------
    >>> ordered_test([[1, 2, 3], [4, 5, 6], [7, 8, 9]]).pvalue_exact
    Fraction(1, 1680)
    """
    options = take_options(shared)
    if alternative != "greater" and not jonckheere:
        raise InputError("Chacko's tests are one-sided; the alternative is for --jonckheere")
    normal = normal or sigma is not None
    if sum(map(bool, (normal, ranks, jonckheere))) > 1:
        raise InputError("give only one of ranks, jonckheere, and normal or sigma")
    data, reading = read(ORDERED, groups, shared)
    if jonckheere:
        result = _jonckheere(rank_groups(data), decreasing, alternative, options)
    elif ranks or (ranks is None and not normal and data.values is not None):
        result = _by_ranks(rank_groups(data), decreasing, options)
    else:
        result = _as_normal(data, sigma, decreasing, options)
    return after_reading(reading, result)
