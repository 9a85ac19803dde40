"""Independent groups within strata: van Elteren's test of two, and its form for more."""

from collections import Counter
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from tablegen_kernels.arrays import Floats, Ints

from ..analysis.data import Groups, Strata
from ..analysis.inference import Observed, chi_square_details, permutation_test
from ..analysis.options import Options
from ..analysis.posthoc import Posthoc, each_pair, pair_effort, pairs_of
from ..analysis.ranks import Places, invert_covariance, places_within
from ..analysis.rounding import merge_rounding
from ..core.errors import InputError
from ..core.names import index_of
from ..core.reference import exact_pvalue
from ..core.table import Table
from ..nulls.blocks.permutation import BlockDesign, quadratic_form
from ..nulls.strata.tails import Stratum
from ..nulls.strata.van_elteren import VanElterenModel
from ..report.comparisons import Verdicts, adjusted_verdicts, compare_groups
from ..report.findings import Outcome, TestResult
from ..report.pictures import GroupsPicture
from ..report.sentences import strata as words
from ..store.distance import sided_pvalue

MOST_PAIRED = 12  # groups


class _Ranked(NamedTuple):
    """Values that are ranked within their strata, in the order of the strata and of their ranks."""

    stratum: Ints
    group: Ints
    value: Floats
    places: Places
    adds: Ints  # the indices in the strata that have two groups and two distinct values

    def design(self, groups: int) -> BlockDesign:
        """Benard and van Elteren's, with the weights 1 / (N + 1) for the centred ranks."""
        sizes = np.unique(self.stratum[self.adds], return_counts=True)[1]
        scores = (self.places.doubled - self.places.size - 1)[self.adds]
        starts = np.append(0, sizes.cumsum())
        return BlockDesign(starts, scores, self.group[self.adds], groups, 0.5 / (sizes + 1))

    def pair(self, first: int, second: int) -> "_Ranked":
        kept = (self.group == first) | (self.group == second)
        return _ranked(self.stratum[kept], 1 * (self.group[kept] == second), self.value[kept])


def _ranked(stratum: Ints, group: Ints, value: Floats) -> _Ranked:
    order = np.lexsort((value, stratum))
    stratum, group, value = stratum[order], group[order], value[order]
    places, changes = places_within(stratum, value), stratum[1:] == stratum[:-1]
    mixed = np.isin(stratum, stratum[1:][changes & (group[1:] != group[:-1])])
    varies = places.last - places.first + 1 < places.size
    return _Ranked(stratum, group, value, places, np.flatnonzero(mixed & varies))


def _van_elteren(ranked: _Ranked) -> tuple[Observed, float]:
    """Of two groups: the first's weighted rank sum, and its weighted probability of superiority."""
    design = ranked.design(2)
    starts, is_first = design.starts[:-1], 1 - design.targets
    sizes, sums = (
        np.add.reduceat(x, starts).tolist() for x in (is_first, is_first * design.scores)
    )
    kinds, totals, scores = Counter[Stratum](), Counter[int](), design.scores.tolist()
    for (start, stop), size, total in zip(
        pairwise(design.starts.tolist()), sizes, sums, strict=True
    ):
        ties, values = tuple(Counter(scores[start:stop]).values()), stop - start
        kinds[Stratum(values, size, ties if len(ties) < values else ())] += 1
        totals[values] += total
    excess = sum((Fraction(total, 2 * n + 2) for n, total in totals.items()), Fraction(0))
    pairs = sum(copies * m * (n - m) / (n + 1) for (n, m, _), copies in kinds.items())
    seen = Observed(float(excess + Fraction(sum(sizes), 2)), excess, VanElterenModel(design, kinds))
    return seen, 0.5 + float(excess) / pairs


def _strata_table(ranked: _Ranked, names: list[str], strata: Strata, first: int | None) -> Table:
    """A row for each group that a stratum holds; or, of two groups, for the `first` alone."""
    k, cell = len(names), ranked.stratum * len(names) + ranked.group
    cells, which = np.unique(cell, return_inverse=True)
    n, sums = np.bincount(which), np.bincount(which, ranked.places.doubled) / 2
    others = np.bincount(ranked.stratum)[cells // k] - n
    shares = ((sums - n * (n + 1) / 2) / np.maximum(n * others, 1)).tolist()
    rows = (
        (strata.names[at // k], names[at % k], own, rest, share if rest else None)
        for at, own, rest, share in zip(
            cells.tolist(), n.tolist(), others.tolist(), shares, strict=True
        )
        if first is None or at % k == first or not rest
    )
    return Table("Strata", ("stratum", "group", "n", "others", "superiority"), rows, words.STRATA)


def _verdicts(
    ranked: _Ranked,
    asked: Posthoc,
    options: Options,
    order: list[int],
    control: int | None,
    alternative: str,
) -> Verdicts:
    """Each pair is ranked afresh within the strata."""
    first, second = np.take(order, pairs_of(len(order), control))
    effort, found, differences = pair_effort(options, len(first)), [], np.zeros(len(first))
    for i, pair in enumerate(map(ranked.pair, second, first)):
        found.append(exact_pvalue(1.0))
        if len(pair.adds):
            seen, superiority = _van_elteren(pair)
            found[i] = sided_pvalue(seen.model, seen.value, effort, alternative, asked.two_sided)
            differences[i] = 1 - 2 * superiority
    own = each_pair(found, differences)
    verdicts = adjusted_verdicts(words.TEST, own, differences, asked.adjust, options.alpha)
    return verdicts.with_remark(words.DIFFERENCE)


def _several_groups(
    ranked: _Ranked, table: Table, picture: GroupsPicture, asked: Posthoc, options: Options
) -> tuple[Outcome, list[str]]:
    k = len(table)
    if asked.control is not None and k > MOST_PAIRED:
        raise InputError(f"with strata, a control is compared among at most {MOST_PAIRED} groups")
    design = ranked.design(k)
    inverse, sets = invert_covariance(design.covariance())
    df = k - int(sets.max()) - 1
    statistic, found = permutation_test(design, quadratic_form(inverse, df), options)
    details, notes = chi_square_details(statistic, df), [words.unlinked(picture.names, sets)]
    if k > MOST_PAIRED:
        outcome = Outcome(statistic, found, options.alpha, details, {"groups": table}, picture)
        return outcome, [*notes, words.no_pairs(MOST_PAIRED)]
    verdicts_of = partial(_verdicts, ranked, asked, options)
    tables, told, shown = compare_groups(
        table, "relative_rank", picture, verdicts_of, asked, found, options.alpha
    )
    return Outcome(statistic, found, options.alpha, details, tables, shown), notes + told


def stratified(groups: Groups, asked: Posthoc, options: Options) -> TestResult:
    names, strata, k = groups.names, groups.strata, len(groups.names)
    assert strata is not None
    assert groups.values is not None
    if asked.test == "dunn":
        raise InputError("Dunn's test would pool the strata; leave out --posthoc")
    control = None if asked.control is None else index_of(asked.control, names, "group")
    stratum, group = np.concatenate(strata.codes), np.repeat(np.arange(k), groups.sizes)
    value, rounding = merge_rounding(stratum, np.concatenate(groups.values))
    ranked = _ranked(stratum, group, value)
    if not len(adds := ranked.adds):
        raise InputError("no stratum has two groups and two distinct values: nothing to test")
    relative = (ranked.places.doubled / (2 * ranked.places.size + 2))[adds]
    ranks = [relative[ranked.group[adds] == g] for g in range(k)]
    means = [float(each.mean()) if len(each) else 0.5 for each in ranks]
    rows = zip(names, map(len, ranks), means, strict=True)
    table = Table("Groups", ("group", "n", "relative_rank"), rows, words.RELATIVE_RANK)
    drawn = [each if len(each) else [np.nan] for each in ranks]
    picture = GroupsPicture(names, drawn, None, words.AXIS, groups.columns[0], "")
    held, used = (len(np.unique(each)) for each in (stratum, ranked.stratum[adds]))
    reading = [words.strata_used(held, used, len(value) - len(adds)), *rounding]
    details: dict[str, Any] = {"groups": k, "observations": len(adds), "strata": used}
    first = int(control == 0) if k == 2 else None
    by_stratum = {"strata": _strata_table(ranked, names, strata, first)}
    if first is None:
        outcome, notes = _several_groups(ranked, table, picture, asked.checked(), options)
        details |= outcome.details
        outcome = outcome._replace(details=details, tables=outcome.tables | by_stratum)
        return words.several_groups(outcome, notes, reading)
    seen, superiority = _van_elteren(ranked._replace(group=ranked.group ^ first))
    found = sided_pvalue(seen.model, seen.value, options.effort, asked.alternative, asked.two_sided)
    details |= {
        "alternative": asked.alternative,
        "two_sided": asked.two_sided,
        "first": names[first],
        "superiority": superiority,
        "rank_biserial": 2 * superiority - 1,
        **seen.normal_details(asked.alternative),
    }
    tables = {"groups": table} | by_stratum
    outcome = Outcome(seen.statistic, found, options.alpha, details, tables, picture)
    return words.two_groups(outcome, [names[first], names[1 - first]], reading)
