"""Chacko's T_k and chi_bar, for groups in an expected order."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from ...core.errors import InputError
from ...core.limits import Cost, Resources
from ...core.numbers import whole
from ...core.request import Request
from ..family import Computed, Family, Job, known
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
    from .mixture import equal_levels, unequal_levels

    if (k is None) == (sizes is None):
        raise InputError("give k or sizes, but not both")
    if sizes is None:
        return list(equal_levels(check_groups(whole("k", k, 1))))
    checked = checked_sizes(sizes, _MAX_UNEQUAL_GROUPS)
    if len(set(checked)) == 1:
        return list(equal_levels(len(checked)))
    return list(unequal_levels(checked))


class NormalTheory(Family):
    stores_counts = False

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

    def cost(self, job: Job, threads: int) -> Cost:
        k = len(job[0].sizes or ())
        return Cost(0, 1e6 + 4000 * k**2, 1e6 * len(job) + 1000 * k**3)

    def compute(self, job: Job, resources: Resources) -> Computed:
        from .mixture import Mixture

        for request in job:
            sizes = request.sizes or (request.n or 1,) * known(request.k)
            observations = sum(sizes) if "n" in self.parameters else None
            yield request, Mixture(request, level_probabilities(sizes=sizes), observations)
