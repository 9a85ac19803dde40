"""Exact null distributions and critical-value tables for rank tests.

>>> import tablegen as tg
>>> tg.critical_value("S", p=4, k=2, n=8, alpha=0.05).value
56
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .core.null import NullDistribution as _NullDistribution

__version__ = "2.0.0"

# Names load on first use, so that a lookup pays for nothing else.
_HOMES = {
    "api.lookups": ("critical_value", "distribution"),
    "api.sweeps": ("generate", "verify"),
    "api.books": ("show",),
    "api.comparisons": ("compare",),
    "api.designs.rankings": ("rankings_test",),
    "api.designs.mean_ranks": ("mean_ranks_test",),
    "api.designs.groups": ("groups_test",),
    "api.designs.ordered": ("ordered_test",),
    "api.designs.trend": ("trend_test",),
    "api.designs.triples": ("triples_test",),
    "api.designs.pairs": ("pairs_test",),
    "api.designs.paired": ("signed_rank_test", "correlation_test"),
    "api.planning.power": ("power", "PowerResult"),
    "api.result": ("TestResult",),
    "nulls.groups.normal_theory": ("level_probabilities",),
    "core.scores": ("linear_scores",),
    "analysis.rankings.approximations": ("approximations",),
    "analysis.planning.efficiency": (
        "score_efficiency",
        "ordered_efficiency",
        "triples_efficiency",
        "pairs_efficiency",
    ),
    "analysis.planning.asymptotic_power": ("triples_power", "triples_repetitions", "pairs_power"),
    "core.distribution": ("Distribution",),
    "core.approximate": ("Approximate",),
    "core.null": ("CriticalValue",),
    "core.errors": (
        "TablegenError",
        "InputError",
        "TooLargeError",
        "NotStoredError",
        "TableFileError",
        "MissingExtraError",
    ),
}


def _plot_distribution(*arguments: Any) -> Any:
    from .report.plots import plot_distribution

    return plot_distribution(*arguments)


_NullDistribution._plotter = _plot_distribution

if TYPE_CHECKING:
    from . import stats as stats
    from .analysis.planning.asymptotic_power import pairs_power as pairs_power
    from .analysis.planning.asymptotic_power import triples_power as triples_power
    from .analysis.planning.asymptotic_power import triples_repetitions as triples_repetitions
    from .analysis.planning.efficiency import ordered_efficiency as ordered_efficiency
    from .analysis.planning.efficiency import pairs_efficiency as pairs_efficiency
    from .analysis.planning.efficiency import score_efficiency as score_efficiency
    from .analysis.planning.efficiency import triples_efficiency as triples_efficiency
    from .analysis.rankings.approximations import approximations as approximations
    from .api.books import show as show
    from .api.comparisons import compare as compare
    from .api.designs.groups import groups_test as groups_test
    from .api.designs.mean_ranks import mean_ranks_test as mean_ranks_test
    from .api.designs.ordered import ordered_test as ordered_test
    from .api.designs.paired import correlation_test as correlation_test
    from .api.designs.paired import signed_rank_test as signed_rank_test
    from .api.designs.pairs import pairs_test as pairs_test
    from .api.designs.rankings import rankings_test as rankings_test
    from .api.designs.trend import trend_test as trend_test
    from .api.designs.triples import triples_test as triples_test
    from .api.lookups import critical_value as critical_value
    from .api.lookups import distribution as distribution
    from .api.planning.power import PowerResult as PowerResult
    from .api.planning.power import power as power
    from .api.result import TestResult as TestResult
    from .api.sweeps import generate as generate
    from .api.sweeps import verify as verify
    from .core.approximate import Approximate as Approximate
    from .core.distribution import Distribution as Distribution
    from .core.errors import InputError as InputError
    from .core.errors import MissingExtraError as MissingExtraError
    from .core.errors import NotStoredError as NotStoredError
    from .core.errors import TableFileError as TableFileError
    from .core.errors import TablegenError as TablegenError
    from .core.errors import TooLargeError as TooLargeError
    from .core.null import CriticalValue as CriticalValue
    from .core.scores import linear_scores as linear_scores
    from .nulls.groups.normal_theory import level_probabilities as level_probabilities
else:
    __all__ = [name for names in _HOMES.values() for name in names]

    def __getattr__(name: str) -> object:
        if name == "stats":
            return import_module(f"{__name__}.stats")
        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"{__name__}.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module 'tablegen' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
