"""Every statistic by name."""

from collections.abc import Mapping
from typing import Any

from ..core.errors import InputError, check_choice
from ..core.numbers import Number, simplest
from ..core.request import ALTERNATIVES, Job, Request
from .blocks import records as blocks
from .correlation import records as correlation
from .counting import Counting
from .family import Family
from .groups import records as groups
from .model import NullModel
from .passes import Computed
from .signs import records as signs
from .totals import records as totals

_RECORDS = (
    *totals.STATISTICS,
    *groups.STATISTICS,
    *signs.STATISTICS,
    *correlation.STATISTICS,
    *blocks.STATISTICS,
)
STATISTICS = {record.name: record for record in _RECORDS}
FAMILIES = {name: statistic.family for name, statistic in STATISTICS.items()}
# Power is simulated, or for these two designs comes from a large-sample formula.
WITH_POWER = [
    each.name for each in _RECORDS if each.evaluate or each.design in ("triples", "pairs")
]
_ALIASES = {alias: name for name, statistic in STATISTICS.items() for alias in statistic.aliases}


def canonical(statistic: str) -> str:
    """The name under which requests and tables know the statistic."""
    if isinstance(statistic, str):
        name = _ALIASES.get(statistic.lower(), statistic)
        if name in STATISTICS:
            return name
    names = ", ".join(" or ".join((each.name, *each.aliases)) for each in STATISTICS.values())
    raise InputError(f"unknown statistic {statistic!r}; choose from {names}")


def family_of(statistic: str) -> Family:
    return FAMILIES[canonical(statistic)]


def parameters_of(statistic: str) -> tuple[str, ...]:
    record = STATISTICS[canonical(statistic)]
    taken = record.family.parameters
    return (*taken, "alternative") if record.two_sided else taken


def make_request(statistic: str, parameters: Mapping[str, Any]) -> Request:
    """A checked request. A parameter that is None counts as not given."""
    record, taken = STATISTICS[canonical(statistic)], parameters_of(statistic)
    given = {name: value for name, value in parameters.items() if value is not None}
    for name in given:
        if name not in taken:
            raise InputError(
                f"{record.name} does not take the parameter {name}; it takes {', '.join(taken)}"
            )
    if not record.two_sided:
        return record.family.request(record.name, given)
    check_choice("alternative", alternative := given.pop("alternative", "two-sided"), ALTERNATIVES)
    return record.family.request(record.name, given)._replace(alternative=alternative)


def lower_tail(request: Request) -> bool:
    """Whether its critical value lies in the lower tail."""
    if request.alternative in ("less", "greater"):
        return request.alternative == "less"
    return STATISTICS[request.statistic].tail == "lower"


def mirror_image(request: Request, value: Number) -> Number:
    """The value of a two-sided statistic that is as extreme at the other end."""
    image = 2 * FAMILIES[request.statistic].centre(request) - value
    return image if isinstance(image, float) else simplest(image)


def model_of(request: Request) -> NullModel:
    """A table's entry is the model without ties."""
    return FAMILIES[request.statistic].model(request).facing(lower_tail(request))


def counting_of(job: Job, threads: int) -> Counting[Computed]:
    return FAMILIES[job[-1].statistic].model(job[-1]).sweep(job, threads)
