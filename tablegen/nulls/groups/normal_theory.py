"""Chacko's T_k and chi_bar, for groups in an expected order."""

from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from ...core.errors import InputError
from ...core.numbers import whole
from ...core.request import Request
from ..family import Family
from ..model import NullModel
from .sizes import check_groups, checked_sizes, group_sizes

_MAX_UNEQUAL_GROUPS = 200


def level_probabilities(
    k: int | None = None, *, sizes: Sequence[int] | None = None
) -> list[Fraction] | list[float]:
    """The chance that the isotonic estimates of k means take m distinct values, m = 1..k.

    Parameters
    ----------
    k : int, optional
        The number of equal groups.
    sizes : list of int, optional
        In place of k.

    Returns
    -------
    list
        Exact fractions for equal sizes; otherwise floats, by numerical integration.

    References
    ----------
    .. [1] Chacko, V. J. (1963). Testing homogeneity against ordered alternatives, Theorem 2.

    Examples
    --------
    The first row of Chacko's Table I:

    >>> level_probabilities(k=3)
    [Fraction(1, 3), Fraction(1, 2), Fraction(1, 6)]
    """
    from .mixture import equal_levels, levels_of

    if (k is None) == (sizes is None):
        raise InputError("give k or sizes, but not both")
    if sizes is None:
        return list(equal_levels(check_groups(whole("k", k, 1))))
    return levels_of(checked_sizes(sizes, _MAX_UNEQUAL_GROUPS))


class NormalTheory(Family):
    stores_counts = estimates = False

    def __init__(self, known_variance: bool) -> None:
        self.parameters = ("k", "sizes") if known_variance else ("k", "sizes", "n")

    def request(self, statistic: str, given: Mapping[str, Any]) -> Request:
        takes_n = "n" in self.parameters
        sizes = group_sizes(statistic, given, takes_n, _MAX_UNEQUAL_GROUPS)
        if takes_n and max(sizes) == 1:
            raise InputError("T_k needs a group with 2 or more observations, to estimate variance")
        if len(set(sizes)) > 1:
            return Request(statistic, sizes=sizes)
        return Request(statistic, k=len(sizes), n=sizes[0] if takes_n else None)

    def job_key(self, request: Request) -> Hashable:
        return request.series

    def model(self, request: Request) -> NullModel:
        from .mixture import MixtureModel

        return MixtureModel(request)
