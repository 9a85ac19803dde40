"""Rankings in which judges saw only some objects (Stephens, sections 2.8 and 2.9)."""

from fractions import Fraction

import numpy as np
from scipy import sparse, special

from tablegen_kernels.arrays import Floats, Ints

from ...analysis.data import Ratings
from ...analysis.inference import chi_square_details, permutation_test
from ...analysis.options import Options
from ...analysis.posthoc import Posthoc
from ...analysis.ranks import invert_covariance
from ...analysis.scoring import Scheme, orientation
from ...core.errors import InputError
from ...core.names import index_of
from ...core.numbers import Number
from ...core.reference import floored
from ...core.request import Request
from ...core.table import Table
from ...nulls.blocks.permutation import BlockDesign, quadratic_form
from ...nulls.blocks.schedules import MAX_BLOCKS
from ...nulls.registry import make_request
from ...report.findings import Outcome, TestResult
from ...report.pictures import Axis, vocabulary
from ...report.sentences import rankings as words
from .comparisons import IncompleteComparison, Selection, check_posthoc
from .own_figures import mean_values, shortened, with_own_figures
from .pooled import PooledTotals, rank_sum_deviation


def _meetings(sizes: Ints, cells: sparse.csr_array) -> int | None:
    """How often each pair meets, if the design is balanced."""
    together = (cells.T @ cells).toarray()[np.triu_indices(cells.shape[1], 1)]
    balanced = np.ptp(sizes) == 0 and cells.max() == 1 and np.ptp(together) == 0
    return int(together[0]) if balanced else None


def _durbin_table(design: BlockDesign) -> tuple[Request, Number]:
    members = [block.tolist() for block in np.split(design.targets, design.starts[1:-1])]
    doubled = np.bincount(design.targets, design.scores).astype(np.int64)
    return make_request("durbin", {"blocks": members}), Fraction(int(doubled @ doubled), 4)


def _concordance(design: BlockDesign, covariance: Floats, meetings: int) -> dict[str, float]:
    """Durbin's W for a balanced design without ties, and the beta with its first two moments."""
    p, k, blocks = design.objects, int(design.starts[1]), len(design.starts) - 1
    most = meetings**2 * p * (p**2 - 1) / 12
    W, mean = float((design.totals() ** 2).sum()) / most, float(np.trace(covariance)) / most
    # S varies only through the products of different blocks' ranks.
    alone = blocks * (k - 1) * (k * (k + 1) / 12) ** 2
    variance = 2 * (float((covariance**2).sum()) - alone) / most**2
    if not 1e-300 < variance < (1 - 1e-9) * mean * (1 - mean) or blocks == 1 or W > 1 - 1e-12:
        return {"W": W}
    size = mean * (1 - mean) / variance - 1
    tail = float(special.betaincc(mean * size, (1 - mean) * size, W))
    return {"W": W, "pvalue_beta": floored(tail)}


def analyse_incomplete(
    ratings: Ratings,
    scheme: Scheme,
    weighting: str,
    asked: Posthoc,
    select: Selection | None,
    options: Options,
) -> TestResult:
    if asked.control is not None:
        index_of(asked.control, ratings.objects, "object")  # Refuse before any counting.
    oriented = orientation(ratings, scheme.best, scheme.needs_best)
    places, terms = oriented.places, vocabulary(oriented.best)
    p, doubled = len(ratings.objects), places.size + 1 - places.doubled  # centred; best is highest
    kept = np.flatnonzero(places.size > 1)
    kept = kept[np.lexsort((ratings.item[kept], ratings.judge[kept]))]
    if not doubled.any():
        raise InputError("no judge tells two objects apart, so there is nothing to test")
    _, sizes = np.unique(ratings.judge[kept], return_counts=True)
    weights = np.sqrt(12 / (sizes + 1)) if weighting == "skillings-mack" else np.ones(len(sizes))
    design = BlockDesign(
        np.append(0, sizes.cumsum()), doubled[kept], ratings.item[kept], p, weights / 2
    )
    cells = design.cells()
    covariance, meetings = design.covariance(), _meetings(sizes, cells)
    check_posthoc(asked.test, balanced=bool(meetings))
    inverse, sets = invert_covariance(covariance)
    unconnected, tabled, concordance = int(sets.max()) + 1, None, {}
    if meetings and weighting == "none":
        name, df = "Durbin's test", p - 1
        inverse = np.eye(p) * df / np.trace(covariance)
        if (places.first == places.last).all():
            concordance = _concordance(design, covariance, meetings)
            tabled = _durbin_table(design) if len(sizes) <= MAX_BLOCKS else None
    else:
        name = (
            "Benard and van Elteren's test" if weighting == "none" else "Skillings and Mack's test"
        )
        df = p - unconnected
    if df == 0:
        raise InputError("no judge compares two different objects, so there is nothing to test")
    statistic, found = permutation_test(design, quadratic_form(inverse, df), options, tabled)
    totals, shown = design.totals(), np.bincount(design.targets, minlength=p)
    effects = inverse @ totals  # These allow for the company that each object met.
    order = np.lexsort((-effects.round(12), sets))
    rows = [
        (ratings.objects[j], int(sets[j]) + 1, int(shown[j]), float(totals[j]), float(effects[j]))
        for j in order
    ]
    objects = Table(
        f"Objects, {terms.top} first",
        ("object", "set", "times_ranked", "total", "effect"),
        rows,
        f"Rank 1 is the {terms.top}. {words.EFFECT}",
    ).hide_uniform("set")
    scale = "effect within its set" if unconnected > 1 else "effect"
    axis = Axis(scale, effects[order].tolist(), False, None, terms)
    rank_sums = np.bincount(design.targets, places.doubled[kept], p)[order] / 2
    comparable = None
    if meetings:
        size, times = int(sizes[0]), int(shown[0])
        deviation = rank_sum_deviation(size, times, meetings)
        on_axis = float(inverse[0, 0]) if weighting == "none" else None
        comparable = PooledTotals(-rank_sums, deviation, times * (size - 1), "rank sums", on_axis)
    comparison = IncompleteComparison(oriented, order, comparable, asked, options)
    compared, posthoc_details = comparison.compare(objects, axis, found, select)
    mean_ranks = rank_sums / np.maximum(shown[order], 1)
    ranking = with_own_figures(compared.ranking, rank_sums, mean_values(ratings)[order], mean_ranks)
    figures = ("times_ranked", "rank_sum", "mean_value", "effect")
    ranking.brief = [shortened(ranking, "object", "set", *figures, "letters")]
    details = {
        "judges": len(sizes),
        "objects": p,
        "design": "balanced" if meetings else "unbalanced",
        "S": float(totals @ totals),
        **chi_square_details(statistic, df),
        **concordance,
        **posthoc_details,
    }
    tables = {"objects": ranking, **compared.tables}
    outcome = Outcome(statistic, found, options.alpha, details, tables, compared.picture)
    blocks = words.blocks(sizes, meetings, cells.max() > 1, ratings.judges, unconnected)
    return words.incomplete(outcome, name, oriented, blocks, compared.notes)
