"""Exact null distributions and critical-value tables for rank tests.

>>> import tablegen as tg
>>> tg.critical_value("S", p=4, k=2, n=8, alpha=0.05).value
56
"""

from typing import Any

import lazy_loader

from .core.null import NullDistribution as _NullDistribution

__version__ = "2.0.0"

# The names are those of __init__.pyi. Each loads on first use, so a lookup pays for nothing else.
__getattr__, __dir__, _names = lazy_loader.attach_stub(__name__, __file__)
__all__ = [name for name in _names if name != "stats"]  # which would load SciPy


def _plot_distribution(*arguments: Any) -> Any:
    from .report.plots import plot_distribution

    return plot_distribution(*arguments)


_NullDistribution._plotter = _plot_distribution
