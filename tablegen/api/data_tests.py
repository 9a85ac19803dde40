"""The five tests on data: each reads, analyses and wraps the outcome."""

from collections.abc import Sequence
from typing import Any, Unpack

from ..analysis import mean_ranks
from ..analysis.incomplete import analyse_incomplete
from ..analysis.inference import checked_options
from ..analysis.ordered import analyse_ordered
from ..analysis.pairs import analyse_pairs
from ..analysis.rankings import analyse_rankings
from ..analysis.scoring import Scheme, score
from ..analysis.triples import analyse_triples
from ..core.errors import InputError
from ..core.numbers import Typed
from ..readers import groups as group_reader
from ..readers import pairs, rank_summary, rankings, rating_table, triple_blocks, triples
from ..readers.sheet import Column
from ..readers.source import FileOptions
from ..readers.wide import IdColumn
from ..store.layout import Folders
from .result import TestResult, result_of


def rankings_test(
    data: Any,
    *,
    best: str | None = None,
    missing: str | None = None,
    k: int | None = None,
    scores: Sequence[Typed] | None = None,
    unranked: Typed = 0,
    control: str | int | None = None,
    alternative: str = "two-sided",
    weighting: str = "none",
    layout: str | None = None,
    judge: IdColumn = None,
    object: Column | None = None,
    value: Column | None = None,
    objects: Sequence[Column] | None = None,
    count: Column | None = None,
    alpha: Typed = 0.05,
    method: str = "auto",
    draws: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    tables: Folders = None,
    progress: bool | None = None,
    **file_options: Unpack[FileOptions],
) -> TestResult:
    """Do judges rank the objects differently from chance, and which objects differ?

    Parameters
    ----------
    data : path, open file, frame, array, list of rows or dict of columns
        Wide (a row a judge) or long (judge, object, value).
    best : {'high', 'low'}, optional
        By default 1 is best where every row is a ranking, and otherwise high is.
    missing : {'last', 'absent'}, optional
        An object without a value was ranked below the rest, or was never shown.
    k, scores, unranked
        Score only the best k; or give the places these scores; and the score of the rest.
    control : str, optional
        Compare each object with this one. `alternative` is 'two-sided', 'greater' (better than
        the control) or 'less'.
    weighting : {'none', 'skillings-mack'}
        For incomplete blocks.
    layout, judge, object, value, objects
        'wide', 'long', 'transposed' or 'choices', and the columns, where they are not found
        unaided. `judge=False` says that a wide table has no id column.
    count : column, optional
        How many judges gave each row's ranking.
    method : {'auto', 'exact', 'monte-carlo', 'asymptotic'}
        'auto' takes a stored table, else counts if that is quick, else simulates.
    draws, seed, jobs, tables, progress
        Monte Carlo's draws and seed, threads, folders of tables, and the progress bar.
    **file_options
        header, footer, delimiter, decimal, encoding and sheet.

    Examples
    --------
    >>> rankings_test([[23, 58, 11, 24, 34], [23, 53, 10, 20, 40], [23, 54, 22, 21, 22]])
    <Friedman's test: S = 67.5, p = 0.0268056 (exact)>
    """
    options = checked_options(method, alpha, draws, seed, jobs, tables, progress)
    columns = rating_table.Layout(layout, judge, object, value, objects)
    ratings, reading = rankings.read_rankings(data, columns, count, missing, file_options)
    incomplete = not rankings.is_complete(ratings)
    if weighting == "none" and not (incomplete and missing == "absent"):
        scheme = Scheme(best, k, scores, unranked, missing == "last")
        return result_of(analyse_rankings(ratings, scheme, control, alternative, options), reading)
    if incomplete and missing != "absent":
        raise InputError("a weighting is for objects that were never shown (--missing absent)")
    rescored = k is not None or scores is not None or unranked
    if rescored or control is not None or alternative != "two-sided":
        raise InputError(
            "k, scores, unranked and a control are not available for incomplete blocks"
        )
    return result_of(analyse_incomplete(ratings, best, weighting, options), reading)


def mean_ranks_test(
    data: Any = None,
    *,
    means: Any = None,
    dispersion: Any = None,
    n: int | None = None,
    subset: Sequence[str | int] | None = None,
    subset_method: str = "linhart",
    contrasts: Sequence[mean_ranks.Contrast] | None = None,
    groups: Sequence[Sequence[str | int]] | None = None,
    best: str | None = None,
    missing: str | None = None,
    layout: str | None = None,
    judge: IdColumn = None,
    object: Column | None = None,
    value: Column | None = None,
    objects: Sequence[Column] | None = None,
    count: Column | None = None,
    alpha: Typed = 0.05,
    **file_options: Unpack[FileOptions],
) -> TestResult:
    """Kanno's large-sample tests of equal mean ranks, for judges who need not rank at random.

    Parameters
    ----------
    data
        Rankings, as for `rankings_test`. With `n`, a table of summary figures instead: a row an
        object, with its name, its mean rank and its row of the dispersion matrix.
    means, dispersion, n
        Summary figures, in place of `data`.
    subset : list of objects, optional
        Test these alone, by `subset_method`: 'linhart', 'kanno' or 'equal-covariance'.
    contrasts : list, optional
        Each is a list with a coefficient for every object, or a dict by object.
    groups : list of lists of objects, optional
        Split the chi-square within and between them. The remaining objects form one more group.

    Examples
    --------
    >>> result = mean_ranks_test([[1, 2, 3]] * 12 + [[2, 1, 3]] * 8 + [[3, 2, 1]] * 4)
    >>> result.method, round(result.details["rho"], 3)
    ('chi-square', 1.4)
    """
    options = checked_options(alpha=alpha)
    if (data is None) == (means is None and dispersion is None):
        raise InputError("give data, or else means, dispersion and n")
    if data is None and (means is None or dispersion is None or n is None):
        raise InputError("summary figures need all of means, dispersion and n")
    if n is None:
        columns = rating_table.Layout(layout, judge, object, value, objects)
        ratings, reading = rankings.read_rankings(data, columns, count, missing, file_options)
        if missing == "absent" and not rankings.is_complete(ratings):
            raise InputError("Kanno's tests need every judge to have seen every object once")
        scored = score(ratings, Scheme(best, missing_last=missing == "last"))
        summary = mean_ranks.summarise(ratings.objects, scored.ranks)
        reading = reading + scored.reading
    else:
        if data is None:
            summary, notes = rank_summary.from_figures(means, dispersion, n), list[str]()
        else:
            summary, notes = rank_summary.read_rank_summary(data, n, file_options)
        reading = [f"Summary figures for {n:,} judges and {len(summary.objects)} objects.", *notes]
    questions = mean_ranks.Questions(subset, subset_method, contrasts, groups)
    return result_of(mean_ranks.analyse_mean_ranks(summary, questions, options), reading)


def ordered_test(
    groups: Any,
    *,
    sigma: Typed | None = None,
    ranks: bool = False,
    decreasing: bool = False,
    order: Sequence[str | float] | None = None,
    layout: str | None = None,
    group: Column | None = None,
    value: Column | None = None,
    alpha: Typed = 0.05,
    method: str = "auto",
    draws: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    tables: Folders = None,
    progress: bool | None = None,
    **file_options: Unpack[FileOptions],
) -> TestResult:
    """Chacko's tests: do the groups' values rise along their order?

    Parameters
    ----------
    groups : list of groups, dict of groups, frame or path
        A table is long (`group`, `value`), has a column a group, or has columns n, mean and sd.
    sigma : float, optional
        A known standard deviation: use chi_bar in place of T_k.
    ranks : bool
        Use H_bar, which does not assume normal data. `method` applies to it alone.
    order : list, optional
        By default numbers go by value, and other labels as they first appear.

    The other arguments are those of `rankings_test`.

    Examples
    --------
    >>> ordered_test([[1, 2, 3], [4, 5, 6], [7, 8, 9]], ranks=True).pvalue_exact
    Fraction(1, 1680)
    """
    options = checked_options(method, alpha, draws, seed, jobs, tables, progress)
    columns = group_reader.Layout(layout, group, value, order)
    data, reading = group_reader.read_groups(groups, columns, file_options)
    return result_of(analyse_ordered(data, sigma, ranks, decreasing, options), reading)


def triples_test(
    data: Any,
    *,
    groups: Sequence[Sequence[str | int]] | None = None,
    panel: Column | None = None,
    trait: str | None = None,
    items: Sequence[Column] | None = None,
    count: Column | None = None,
    judge: Column | None = None,
    object: Column | None = None,
    value: Column | None = None,
    best: str | None = None,
    alpha: Typed = 0.05,
    method: str = "auto",
    draws: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    tables: Folders = None,
    progress: bool | None = None,
    **file_options: Unpack[FileOptions],
) -> TestResult:
    """Pendergrass' analysis of treatments ranked three at a time.

    Parameters
    ----------
    data : path, frame, list of (first, second, third[, count]), or dict of counts by triple
        A table holds ordered triples, rankings as for `rankings_test`, or three items with the
        best and the worst.
    groups : list of lists of treatments, optional
        Also test with equal ratings in each group. The remaining treatments form one more.
    panel : column, optional
        Groups of judges, for the combined analysis and the test of agreement.
    trait, items, count
        The trait to analyse, the three columns of items, and the column of counts.

    The other arguments are those of `rankings_test`.

    Examples
    --------
    Pendergrass' Table 8, group one:

    >>> counts = {"123": 62, "132": 17, "213": 29, "312": 6, "231": 15, "321": 8}
    >>> round(triples_test(counts).statistic, 3)
    74.539
    """
    options = checked_options(method, alpha, draws, seed, jobs, tables, progress)
    columns = triple_blocks.Layout(judge, object, value, best, items, count, trait, panel)
    ordered, reading = triples.read_triples(data, columns, file_options)
    return result_of(analyse_triples(ordered, groups, options), reading)


def pairs_test(
    data: Any,
    *,
    first: Column | None = None,
    second: Column | None = None,
    value: Column | None = None,
    block: Column | None = None,
    count: Column | None = None,
    scale: Sequence[Column] | None = None,
    alpha: Typed = 0.05,
    method: str = "auto",
    draws: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    progress: bool | None = None,
    **file_options: Unpack[FileOptions],
) -> TestResult:
    """Mehra's signed-rank test for paired comparisons with measured differences.

    Parameters
    ----------
    data : path, frame or list of (first, second, difference)
        A positive difference favours the first.
    first, second, value, block, count : column, optional
        Differences are ranked within each block.
    scale : list of columns, optional
        In place of `value`: counts at equal steps, from most for the first to most for the second.

    The other arguments are those of `rankings_test`.

    Examples
    --------
    Two treatments give the two-sided signed-rank test:

    >>> pairs_test([("a", "b", d) for d in (1, 2, 3, 4, 5)]).pvalue_exact
    Fraction(1, 16)
    """
    options = checked_options(method, alpha, draws, seed, jobs, None, progress)
    columns = pairs.Layout(first, second, value, block, count, scale)
    comparisons, reading = pairs.read_pairs(data, columns, file_options)
    return result_of(analyse_pairs(comparisons, options), reading)
