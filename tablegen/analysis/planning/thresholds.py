"""Critical values for a plan, which may need dozens and so can spend little on each."""

from ...core.null import CriticalValue, NullDistribution
from ...core.request import Request
from ...nulls.registry import FAMILIES
from ...store.computing import QUICK_SIMULATION, ways_to_compute
from ...store.lookup import stored_critical_value, stored_distribution
from ...store.methods import answer
from ..options import Options

_COUNTING_WORK = 2e8
_FEWEST_DRAWS, _FEWEST_HITS = 2000, 100


def critical_value(request: Request, share: float, draws: int, options: Options) -> CriticalValue:
    """If simulated, it gets this share of a lookup's effort, but at least `draws` draws."""
    if stored := stored_critical_value(request, options.alpha, options.folders):
        return stored
    most_draws, most_work = QUICK_SIMULATION
    sampler = FAMILIES[request.statistic].sampler(request)
    each = sampler.work if sampler else most_work
    affordable = min(most_draws, most_work / each)
    least = max(draws, _FEWEST_DRAWS, int(_FEWEST_HITS / options.alpha))
    taken = int(min(affordable, max(share * affordable, least)))
    ways = ways_to_compute(request, options.progress, simulation=(taken, most_work))

    def unless_counting_is_quicker() -> NullDistribution:
        return answer("auto", ways._replace(series=lambda: None), taken * each)

    chosen = ways._replace(
        stored=lambda: stored_distribution(request, options.folders),
        simulated=unless_counting_is_quicker if ways.simulated else None,
    )
    return answer("auto", chosen, _COUNTING_WORK).critical_value(options.alpha)
