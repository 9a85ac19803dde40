"""SciPy's seven rank tests, with p-values that are exact given the ties.

>>> from tablegen import stats
>>> statistic, pvalue = stats.mannwhitneyu([1, 2, 2, 3], [2, 4, 5, 5, 6])
>>> float(statistic), round(float(pvalue), 4)
(2.0, 0.0635)

The arguments and the statistics are SciPy's. Every other name is passed on to `scipy.stats`.
"""

import math
import sys
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache, partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from itertools import combinations_with_replacement
from types import ModuleType
from typing import Any, NamedTuple, Self

import numpy as np

from tablegen_kernels.arrays import Floats, Ints
from tablegen_kernels.rows import Flags, Rows

from .analysis.inference import Observed
from .analysis.options import Options, planned_draws
from .analysis.ranks import places_within, pooled_ranks
from .analysis.rounding import tied_differences
from .api.slices import Sample, Slices, as_sample
from .core.errors import InputError, check_choice
from .core.request import ALTERNATIVES
from .designs.correlation import rank_correlation
from .designs.groups import kruskal_wallis, mann_whitney
from .designs.rankings.panel import Panel, friedman
from .designs.signed_rank import wilcoxon as rank_sums
from .designs.trend import page
from .store.methods import Effort
from .store.rows import in_row_batches, repeated_pvalue, row_pvalues

__all__ = [
    "friedmanchisquare",
    "kendalltau",
    "kruskal",
    "mannwhitneyu",
    "page_trend_test",
    "spearmanr",
    "wilcoxon",
]

_Row = tuple[float, float, str, float]  # a statistic, its p-value, the method and the error
_UNDEFINED: _Row = (math.nan, math.nan, "undefined", math.nan)


def __getattr__(name: str) -> Any:
    if name.startswith("__"):
        raise AttributeError(name)
    return _scipy(name)


def _scipy(name: str) -> Any:
    import scipy.stats

    return getattr(scipy.stats, name)


class _SciPyModules(MetaPathFinder, Loader):
    """Imports such as `tablegen.stats.mstats`, which do not pass through `__getattr__`."""

    @staticmethod
    def _theirs(name: str) -> str:
        return name.replace(__name__, "scipy.stats", 1)

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        is_theirs = name.startswith(f"{__name__}.") and find_spec(self._theirs(name))
        return ModuleSpec(name, self) if is_theirs else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(self._theirs(module.__name__))


__path__: list[str] = []
sys.meta_path.append(_SciPyModules())


class _Pair(NamedTuple):
    statistic: Any
    pvalue: Any


class RankTestResult(_Pair):
    """It unpacks into the statistic and the p-value. Along an axis, each attribute is an array.

    Attributes
    ----------
    statistic, pvalue : float
    method : str
        'exact', 'inversion', 'series' or 'monte-carlo'; 'bound', where `pvalue` is only an upper
        limit; 'asymptotic', which is SciPy's approximation; or 'undefined', where it is NaN.
    error : float
        How far `pvalue` may be from the truth: 0 if it was counted, and NaN if that is unknown.
    correlation : float
        For `spearmanr` and `kendalltau`, the statistic.
    zstatistic : float
        For `wilcoxon` with the method 'asymptotic'.
    """

    method: Any
    error: Any
    correlation: Any
    zstatistic: Any

    @classmethod
    def _of(cls, rows: Sequence[_Row], shape: tuple[int, ...]) -> Self:
        return cls._of_columns(zip(*rows, strict=True) if rows else ((),) * 4, shape)

    @classmethod
    def _of_columns(cls, columns: Iterable[Any], shape: tuple[int, ...]) -> Self:
        statistic, pvalue, method, error = (
            np.array(column, kind).reshape(shape)[()]
            for column, kind in zip(columns, (float, float, object, float), strict=True)
        )
        result = cls(statistic, pvalue)
        result.method, result.error = method, error
        return result

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}, method={self.method!r}, error={self.error!r})"


class _Test(NamedTuple):
    """A test of one set of samples."""

    observe: Callable[..., Observed | None]
    name: str  # SciPy's function serves 'asymptotic', and data in which nothing can differ.
    effort: Effort
    arguments: dict[str, Any]  # for SciPy's function

    def of(self, samples: Sequence[Sample] | None) -> _Row:
        if samples is None:
            return _UNDEFINED
        counts = self.effort.method != "asymptotic"
        if counts and (seen := self.observe(*samples)):
            alternative = self.arguments.get("alternative", "greater")
            found = repeated_pvalue(seen.model, seen.value, self.effort, alternative)
            return seen.statistic, found.pvalue, found.method, found.error or 0.0
        theirs = _scipy(self.name)(*samples, **self.arguments)
        if counts and theirs.pvalue == 1:
            return theirs.statistic, 1.0, "exact", 0.0
        how = "undefined" if np.isnan(theirs.pvalue) else "asymptotic"
        return theirs.statistic, theirs.pvalue, how, math.nan

    def of_each(self, samples: Callable[[int], Sequence[Sample] | None], count: int) -> list[_Row]:
        """Quick rows are shared among the threads. Others may each need all the memory."""
        if count == 1:
            return [self.of(samples(0))]
        effort, rows = self.effort, []
        with effort._replace(progress=None).resources("Testing") as resources:
            if effort.quick and effort.method == "auto":
                alone = self._replace(effort=effort._replace(threads=1))
                return list(resources.in_threads(lambda i: alone.of(samples(i)), range(count)))
            for i in range(count):
                rows.append(self.of(samples(i)))
                resources.progress(len(rows) / count)
        return rows

    def along(self, slices: Slices) -> RankTestResult:
        rows = self.of_each(lambda i: slices.block(slice(i, i + 1)).row(0), len(slices))
        return RankTestResult._of(rows, slices.shape)


def _of_rank_sums(
    rank: Callable[..., tuple[Any, Rows]], theirs: _Test, slices: Slices
) -> RankTestResult:
    """All rows at once, on all threads. Those with no statistic are left to SciPy."""
    if theirs.effort.method == "asymptotic" or not (len(slices) and slices.width):
        return theirs.along(slices)
    effort, alternative = Effort(theirs.effort.method), theirs.arguments["alternative"]
    quietly = Effort(effort.method, progress=False, threads=1 if len(slices) > 1 else None)

    def run(some: slice) -> tuple[Any, ...]:
        block = slices.block(some)
        present = [flags & ~block.undefined[:, None] for flags in block.present]
        statistics, rows = rank(block.values, present)
        pvalues, methods, errors = row_pvalues(rows, alternative, quietly)
        for i in np.isnan(statistics).nonzero()[0].tolist():
            statistics[i], pvalues[i], methods[i], errors[i] = theirs.of(block.row(i))
        return statistics, pvalues, methods, errors

    columns = in_row_batches(run, len(slices), slices.width, effort, "Testing")
    return RankTestResult._of_columns(columns, slices.shape)


def _choice(name: str, value: Any, choices: tuple[Any, ...]) -> Any:
    value = value.lower() if isinstance(value, str) else value
    if not ((np.isscalar(value) or np.ndim(value) == 0) and value in choices):
        raise InputError(f"`{name}` must be one of {', '.join(map(repr, choices))}; got {value!r}")
    return value


def _method(method: Any) -> str:
    if hasattr(method, "n_resamples") and method.n_resamples == math.inf:
        return "exact"
    if hasattr(method, "n_resamples"):
        raise InputError("resampling is not offered; leave `method` out for the exact p-value")
    return str(_choice("method", method, ("auto", "exact", "asymptotic")))


def _effort(method: Any, quick: bool) -> Effort:
    return _usual_effort(_method(method), bool(_choice("quick", quick, (True, False))))


@cache
def _usual_effort(method: str, quick: bool) -> Effort:
    options = Options(method=method, tables=(), progress=False)
    return options.effort._replace(quick=quick, draws=partial(planned_draws, options=options))


def _as_written(values: Sample) -> Sample:
    """Doubles. A shorter float stands for its shortest decimal."""
    is_short = values.dtype.kind == "f" and values.itemsize < 8
    return (values.astype(str) if is_short else values).astype(float, copy=False)


def _differences(first: Sample, second: Sample, present: Flags) -> Floats:
    """In each row equal sizes stay equal, though the subtraction may round them apart."""
    if first.dtype.kind in "biu" and second.dtype.kind in "biu":
        long = any(abs(each.astype(float)).max(initial=0) >= 2**53 for each in (first, second))
        return np.asarray(np.subtract(first, second, dtype=object if long else float), float)
    first, second = _as_written(first), _as_written(second)
    with np.errstate(invalid="ignore"):  # Infinity less itself is NaN, as in SciPy.
        differences = first - second
    for row, finite in enumerate(np.isfinite(differences) & present):
        if finite.any():
            differences[row, finite] = tied_differences(first[row, finite], second[row, finite])[0]
    return np.asarray(differences)


def _signed_ranks(
    samples: list[Sample], present: list[Flags], zero_method: str, two_sided: bool
) -> tuple[Floats, Rows]:
    """As `mann_whitney`. SciPy's two-sided statistic is the smaller of the two sums."""
    differences = (
        _differences(samples[0], samples[1], present[0]) if samples[1:] else 1.0 * samples[0]
    )
    differences = np.where(present[0], differences, 0)
    zeros = ((differences == 0) & present[0]).sum(axis=1) * (zero_method != "wilcox")
    undefined = np.isnan(differences).any(axis=1) | ~differences.any(axis=1)
    differences[undefined] = 0
    positive, negative, rows = rank_sums(differences, zeros)
    statistic = np.minimum(positive, negative) if two_sided else positive
    statistic += zeros * (zeros + 1) / 4 * (zero_method == "zsplit")
    return np.where(undefined, np.nan, statistic), rows


def _ranks_within_rows(values: Sample) -> Ints:
    """Twice the midranks."""
    rows = np.repeat(np.arange(len(values)), values.shape[1])
    return places_within(rows, values.ravel()).doubled.reshape(values.shape)


def _kruskal(*groups: Sample) -> Observed | None:
    return kruskal_wallis(pooled_ranks(*groups))


def _friedman(*conditions: Sample) -> Observed | None:
    values = np.column_stack(conditions)
    if (values == values[:, :1]).all():
        return None
    return friedman(Panel(_ranks_within_rows(values), Fraction(1, 2)))


def _correlation(x: Sample, y: Sample, variant: str) -> Observed | None:
    """Spearman's 'rho', or Kendall's tau 'b' or 'c'."""
    ranks = pooled_ranks(x), pooled_ranks(y)
    if (seen := rank_correlation(*ranks, kendall=variant != "rho")) and variant == "c":
        n, classes = len(x), min(len(each.ties) for each in ranks)
        return seen._replace(statistic=float(seen.value * (n - 1) * classes / (n * (classes - 1))))
    return seen


def friedmanchisquare(
    *samples: Any,
    axis: Any = 0,
    nan_policy: str = "propagate",
    keepdims: bool = False,
    method: Any = "auto",
    quick: bool = False,
) -> RankTestResult:
    """Friedman's test of three or more conditions, each measured on the same subjects.

    Parameters
    ----------
    *samples, axis, nan_policy, keepdims
        As for `scipy.stats.friedmanchisquare`.
    method, quick
        As for `mannwhitneyu`.

    Returns
    -------
    RankTestResult
        The statistic is chi-square, corrected for ties.

    References
    ----------
    .. [1] Friedman, M. (1937). Journal of the American Statistical Association 32, 675-701.
    """
    if len(samples) < 3:
        raise InputError(f"At least 3 samples must be given for Friedman test, got {len(samples)}.")
    slices = Slices(list(map(as_sample, samples)), axis, nan_policy, keepdims, paired=True)
    return _Test(_friedman, "friedmanchisquare", _effort(method, quick), {}).along(slices)


def kruskal(
    *samples: Any,
    nan_policy: str = "propagate",
    axis: Any = 0,
    keepdims: bool = False,
    method: Any = "auto",
    quick: bool = False,
) -> RankTestResult:
    """Kruskal and Wallis' test of two or more independent groups.

    Parameters
    ----------
    *samples, nan_policy, axis, keepdims
        As for `scipy.stats.kruskal`.
    method, quick
        As for `mannwhitneyu`.

    Returns
    -------
    RankTestResult
        The statistic is H, corrected for ties.

    References
    ----------
    .. [1] Kruskal, W. H. and Wallis, W. A. (1952). Journal of the American Statistical
       Association 47, 583-621.
    """
    if len(samples) < 2:
        raise InputError("Need at least two groups in stats.kruskal()")
    slices = Slices(list(map(as_sample, samples)), axis, nan_policy, keepdims, paired=False)
    return _Test(_kruskal, "kruskal", _effort(method, quick), {}).along(slices)


def mannwhitneyu(
    x: Any,
    y: Any,
    use_continuity: bool = True,
    alternative: str = "two-sided",
    axis: Any = 0,
    method: Any = "auto",
    *,
    nan_policy: str = "propagate",
    keepdims: bool = False,
    quick: bool = False,
) -> RankTestResult:
    """Mann and Whitney's test of two independent groups.

    Parameters
    ----------
    x, y, alternative, axis, nan_policy, keepdims
        As for `scipy.stats.mannwhitneyu`.
    method : {'auto', 'exact', 'asymptotic'}
        'auto' counts if that is quick, or else inverts or estimates. 'exact' counts or raises.
    quick : bool
        For many rows: 'auto' then spends milliseconds on each, more where p is small, and gives p
        to 10%. This test and `wilcoxon` are that quick without it, and keep their digits.
    use_continuity : bool
        As in SciPy, it concerns 'asymptotic' alone.

    Returns
    -------
    RankTestResult
        The statistic is U of `x`.

    References
    ----------
    .. [1] Mann, H. B. and Whitney, D. R. (1947). Annals of Mathematical Statistics 18, 50-60.
    """
    arguments = {
        "use_continuity": _choice("use_continuity", use_continuity, (True, False)),
        "alternative": _choice("alternative", alternative, ALTERNATIVES),
        "method": _method(method),
    }
    slices = Slices([as_sample(x), as_sample(y)], axis, nan_policy, keepdims, paired=False)
    theirs = _Test(lambda *_: None, "mannwhitneyu", _effort(method, quick), arguments)
    return _of_rank_sums(mann_whitney, theirs, slices)


def wilcoxon(
    x: Any,
    y: Any = None,
    zero_method: str = "wilcox",
    correction: bool = False,
    alternative: str = "two-sided",
    method: Any = "auto",
    *,
    axis: Any = 0,
    nan_policy: str = "propagate",
    keepdims: bool = False,
    mode: Any = None,
    quick: bool = False,
) -> RankTestResult:
    """Wilcoxon's signed-rank test of the differences x - y, or of x alone.

    Parameters
    ----------
    x, y, zero_method, alternative, axis, nan_policy, keepdims
        As for `scipy.stats.wilcoxon`.
    method, quick
        As for `mannwhitneyu`. `mode` is SciPy's older name for `method`.
    correction : bool
        As in SciPy, it concerns 'asymptotic' alone.

    Returns
    -------
    RankTestResult
        The statistic is the sum of the positive ranks; if two-sided, the smaller of the two sums.

    References
    ----------
    .. [1] Wilcoxon, F. (1945). Biometrics Bulletin 1, 80-83.
    """
    if mode is not None and method != "auto":
        raise TypeError("wilcoxon() got multiple values for argument now known as `method`")
    method = method if mode is None else mode
    arguments = {
        "zero_method": _choice("zero_method", zero_method, ("wilcox", "pratt", "zsplit")),
        "correction": _choice("correction", correction, (True, False)),
        "alternative": _choice("alternative", alternative, ALTERNATIVES),
        "method": _method("asymptotic" if method == "approx" else method),
    }
    theirs = _Test(lambda *_: None, "wilcoxon", _effort(arguments["method"], quick), arguments)
    if arguments["method"] == "asymptotic":
        arguments["method"] = "approx"  # the name that every release of SciPy knows
    two_sided = arguments["alternative"] == "two-sided"
    rank = partial(_signed_ranks, zero_method=arguments["zero_method"], two_sided=two_sided)
    samples = [as_sample(sample) for sample in (x, y) if sample is not None]
    slices = Slices(samples, axis, nan_policy, keepdims, paired=True)
    result = _of_rank_sums(rank, theirs, slices)
    if arguments["method"] == "approx":
        layout = {"axis": axis, "nan_policy": nan_policy, "keepdims": keepdims}
        result.zstatistic = _scipy("wilcoxon")(x, y, **arguments, **layout).zstatistic
    return result


def spearmanr(
    a: Any,
    b: Any = None,
    axis: int | None = 0,
    nan_policy: str = "propagate",
    alternative: str = "two-sided",
    *,
    method: Any = "auto",
    quick: bool = False,
) -> RankTestResult:
    """Spearman's rank correlation of two variables, or of every pair of several.

    Parameters
    ----------
    a, b, axis, nan_policy, alternative
        As for `scipy.stats.spearmanr`.
    method, quick
        As for `mannwhitneyu`.

    Returns
    -------
    RankTestResult
        The statistic is rho. With more than two variables, each attribute is a square matrix.

    References
    ----------
    .. [1] Spearman, C. (1904). American Journal of Psychology 15, 72-101.
    """
    arguments = {"alternative": _choice("alternative", alternative, ALTERNATIVES)}
    given = [as_sample(sample, labels=True) for sample in (a, b) if sample is not None]
    if axis is None:
        given = [sample.ravel() for sample in given]
    if axis not in (0, 1, None) or max(sample.ndim for sample in given) > 2:
        raise InputError("spearmanr only handles 1-D or 2-D arrays, and the axes 0, 1 and None")
    variables = [v for s in given for v in ([s] if s.ndim == 1 else s if axis else s.T)]
    if len(variables) < 2:
        raise InputError("`spearmanr` needs at least 2 variables to compare")
    if len(set(map(len, variables))) > 1:
        raise InputError("the variables must have the same number of observations")
    test = _Test(
        partial(_correlation, variant="rho"), "spearmanr", _effort(method, quick), arguments
    )
    every = range(len(variables))
    pairs = list(combinations_with_replacement(every, 2)) if len(every) > 2 else [(0, 1)]

    def samples(number: int) -> Sequence[Sample] | None:
        [pair] = Slices([variables[i] for i in pairs[number]], 0, nan_policy, False, paired=True)
        return pair

    rows = dict(zip(pairs, test.of_each(samples, len(pairs)), strict=True))
    if len(variables) == 2:
        result = RankTestResult._of([rows[0, 1]], ())
    else:
        matrix = [rows[min(i, j), max(i, j)] for i in every for j in every]
        result = RankTestResult._of(matrix, (len(every), len(every)))
    result.correlation = result.statistic
    return result


def kendalltau(
    x: Any,
    y: Any,
    *,
    nan_policy: str = "propagate",
    method: str = "auto",
    variant: str = "b",
    alternative: str = "two-sided",
    axis: Any = None,
    keepdims: bool = False,
    quick: bool = False,
) -> RankTestResult:
    """Kendall's rank correlation.

    Parameters
    ----------
    x, y, nan_policy, variant, alternative, axis, keepdims
        As for `scipy.stats.kendalltau`.
    method, quick
        As for `mannwhitneyu`.

    Returns
    -------
    RankTestResult
        The statistic is tau-b or tau-c.

    References
    ----------
    .. [1] Kendall, M. G. (1938). Biometrika 30, 81-93.
    """
    check_choice("variant", variant, ("b", "c"))
    arguments = {"method": _method(method), "variant": variant}
    arguments["alternative"] = _choice("alternative", alternative, ALTERNATIVES)
    samples = [as_sample(sample, labels=True) for sample in (x, y)]
    test = _Test(
        partial(_correlation, variant=variant), "kendalltau", _effort(method, quick), arguments
    )
    result = test.along(Slices(samples, axis, nan_policy, keepdims, paired=True))
    result.correlation = result.statistic
    return result


def page_trend_test(
    data: Any,
    ranked: bool = False,
    predicted_ranks: Any = None,
    method: str = "auto",
    *,
    quick: bool = False,
) -> RankTestResult:
    """Page's test of a trend along the columns, where a row is a subject.

    Parameters
    ----------
    data, ranked, predicted_ranks
        As for `scipy.stats.page_trend_test`. Ranks must be whole numbers or halves.
    method, quick
        As for `mannwhitneyu`.

    Returns
    -------
    RankTestResult
        The statistic is L.

    References
    ----------
    .. [1] Page, E. B. (1963). Journal of the American Statistical Association 58, 216-230.
    """
    if np.ndim(data) != 2:
        raise InputError("`data` must be a 2d array.")
    values = as_sample(data)
    if len(values) < 2 or (columns := values.shape[1]) < 3:
        raise InputError(
            "Page's L is only appropriate for data with two or more rows and three or more columns."
        )
    if np.isnan(np.ma.filled(1.0 * values, np.nan)).any():
        raise InputError("`data` contains NaNs, which cannot be ranked meaningfully")
    if not isinstance(ranked, bool):
        raise TypeError("`ranked` must be boolean.")
    if ranked and (values.min() < 1 or values.max() > columns or (2 * values % 1).any()):
        raise InputError("`data` is not properly ranked. Rank the data or pass `ranked=False`.")
    if predicted_ranks is not None:
        if sorted(np.ravel(predicted_ranks).tolist()) != list(range(1, columns + 1)):
            raise InputError(
                f"`predicted_ranks` must include each integer from 1 to {columns} exactly once."
            )
        values = values[:, np.argsort(predicted_ranks)]

    def observe(rows: Sample) -> Observed | None:
        doubled = (2 * rows).astype(np.int64) if ranked else _ranks_within_rows(rows)
        seen = page(doubled, np.broadcast_to(np.arange(1, columns + 1), rows.shape))
        return seen and seen._replace(statistic=seen.statistic / 2)

    test = _Test(
        observe,
        "page_trend_test",
        _effort(method, quick),
        {"ranked": ranked, "method": _method(method)},
    )
    return RankTestResult._of([test.of([np.asarray(values)])], ())
