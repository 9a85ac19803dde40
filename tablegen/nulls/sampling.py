"""A family's Monte Carlo as a null distribution. The seed is fixed, so the question decides."""

from ..core.approximate import Approximate
from ..core.discrete import Scaled
from ..core.limits import Resources
from ..core.request import Request
from ..core.sampled import Sampled
from .family import Sampler
from .registry import FAMILIES


def simulate(request: Request, sampler: Sampler, draws: int, resources: Resources) -> Approximate:
    family = FAMILIES[request.statistic]
    lower_tail = family.lower_tail(request.statistic)
    drawn = Sampled(sampler.keys(draws, 0, resources), lower_tail)
    support = Scaled(drawn.keys, sampler.scale, sampler.shift)
    return Approximate(request, "monte-carlo", support, drawn, lower_tail, family.far_tail(request))
