"""Distributions and critical values."""

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any, Literal, overload

from ..core.distribution import Bound, Distribution
from ..core.errors import InputError
from ..core.null import CriticalValue, NullDistribution
from ..core.numbers import Typed, probability
from ..core.options import ALPHA, PROGRESS, TABLES, option, with_options
from ..nulls.registry import STATISTICS, make_request
from ..store.layout import Folders, checked_folders
from ..store.lookup import find_critical_value, find_distribution
from ..store.methods import METHODS

if TYPE_CHECKING:
    from ..core.approximate import Approximate
    from ..nulls.groups.mixture import Mixture

Parameter = int | str | Sequence[Typed] | Sequence[Sequence[Hashable]] | None
METHOD = option(
    METHODS,
    "exact counts or refuses. auto counts if that is quick, and otherwise estimates.",
    "auto",
)
COMPUTE = option("bool", "Compute what no table holds.", True)


@overload
def distribution(statistic: Literal["r_max_bound"], **parameters: Any) -> Bound: ...
@overload
def distribution(statistic: Literal["T_k", "chi_bar"], **parameters: Any) -> "Mixture": ...
@overload
def distribution(
    statistic: str, *, method: Literal["inversion", "series", "monte-carlo"], **parameters: Any
) -> "Approximate": ...
@overload
def distribution(statistic: str, **parameters: Any) -> Distribution: ...
@with_options()
def distribution(
    statistic: str,
    *,
    method: str = METHOD,
    tables: Folders = TABLES,
    compute: bool = COMPUTE,
    progress: bool | None = PROGRESS,
    **parameters: Parameter,
) -> NullDistribution:
    """A statistic's null distribution: stored if possible, else computed.

    Parameters
    ----------
    statistic : str
        Such as 'S'. `tablegen lookup --help` lists and defines them all.
    **parameters
        p, k, n, scores, sizes or blocks, as the statistic takes them. A two-sided one also takes
        `alternative`: 'two-sided', 'less' or 'greater'.

    Returns
    -------
    Distribution or Approximate
        The first if it was counted. Each has `pvalue`, `critical_value` and `method`.

    References
    ----------
    .. [1] Stephens, L. J. (1972). A Partial Ordering of p Populations, chapters III and IV.

    Examples
    --------
    Stephens' Example 4.1:

    >>> distribution("S", p=4, k=2, n=8).pvalue(48, exact=True)
    Fraction(86273, 995328)
    """
    request = make_request(statistic, parameters)
    if statistic != request.statistic and (scales := STATISTICS[request.statistic].scales):
        raise InputError(
            f"{statistic} could mean {' or '.join(unit.name for unit in scales)}; ask for "
            f"{request.statistic!r}, or for a value on another scale use tablegen lookup --scale"
        )
    return find_distribution(request, checked_folders(tables), compute, progress, method)


@with_options()
def critical_value(
    statistic: str,
    *,
    alpha: Typed = ALPHA,
    method: str = METHOD,
    tables: Folders = TABLES,
    compute: bool = COMPUTE,
    progress: bool | None = PROGRESS,
    **parameters: Parameter,
) -> CriticalValue:
    """The least extreme attainable value whose tail is at most alpha.

    Parameters
    ----------
    statistic, **parameters
        As for `distribution`.

    Returns
    -------
    CriticalValue

    References
    ----------
    .. [1] Stephens, L. J. (1972). A Partial Ordering of p Populations, chapters III and IV.

    Examples
    --------
    >>> c = critical_value("S", p=4, k=2, n=8, alpha=0.05)
    >>> c.value, round(float(c.level), 6), c.method
    (56, 0.045066, 'exact')
    """
    request, level = make_request(statistic, parameters), probability("alpha", alpha)
    return find_critical_value(request, level, checked_folders(tables), compute, progress, method)
