"""Parameters of the statistics of column totals: n judges hand the same scores to p objects."""

import math
from collections.abc import Hashable, Mapping
from functools import lru_cache
from typing import Any

from ...core.errors import InputError
from ...core.numbers import Exact, exact, listed, simplest, whole
from ...core.request import Request, known
from ...core.scores import Scores, padded, to_lattice, top_k_scores
from ..family import Family, required
from ..model import Equivalent, NullModel

MAX_OBJECTS = 10**5
# Statistics that move with the scores' origin. The others depend on differences alone.
LOCATED = ("r_max", "r_min", "r_j", "r_max_bound")


def scores_of(request: Request) -> Scores:
    p = known(request.p)
    return padded(request.scores, p) if request.scores else top_k_scores(p, known(request.k))


def _as_top_k(scores: Scores) -> int | None:
    k = sum(score != 0 for score in scores)
    return k if scores == top_k_scores(len(scores), k) else None


def request_for(statistic: str, scores: Scores, n: int) -> Request | None:
    """For descending scores that are not all equal; None if a table could not have them."""
    if max(scores[0], -scores[-1]) > 10**100:
        return None
    if top_k := _as_top_k(scores):
        return Request(statistic, len(scores), top_k, n=n)
    return Request(statistic, len(scores), scores=tuple(score for score in scores if score), n=n)


def entry_for(
    statistic: str, judges: Mapping[Any, int], scale: Exact, shift: Exact
) -> Equivalent | None:
    """A table's entry, if all the judges give the same steps."""
    request = request_for(statistic, *next(iter(judges.items()))) if len(judges) == 1 else None
    return request and Equivalent(request, scale, shift)


class ScoreFamily(Family):
    parameters = ("p", "k", "scores", "n")

    def request(self, statistic: str, given: Mapping[str, Any]) -> Request:
        p, n = required(statistic, given, "p", 2), required(statistic, given, "n", 1)
        if p > MAX_OBJECTS:
            raise InputError(f"p must be at most {MAX_OBJECTS:,}; got {p}")
        if "scores" not in given:
            k = whole("k", given.get("k", p), 1)
            if k > p:
                raise InputError(f"k must be at most p: {k} of {p} objects cannot be ranked")
            return Request(statistic, p, k, n=n)
        if "k" in given:
            raise InputError("give k or scores, not both")
        values = [exact("a score", score) for score in listed("scores", given["scores"])]
        if len(values) > p:
            raise InputError(f"there are {len(values)} scores for only p={p} objects")
        scores = padded(values, p)
        if scores[0] == scores[-1]:
            raise InputError("the scores are all equal, so they cannot tell objects apart")
        if (request := request_for(statistic, scores, n)) is None:
            raise InputError("a score must lie between -1e100 and 1e100")
        return request

    def tied_model(self, statistic: str, judges: Mapping[tuple[int, ...], int]) -> NullModel:
        """For judges given as descending whole steps, the lowest 0, and how many gave them."""
        raise NotImplementedError(f"{statistic} has no test on data")

    def passes_over(self, given: Mapping[str, Any]) -> bool:
        ranked = len(listed("scores", given["scores"])) if "scores" in given else given.get("k", 0)
        return bool(ranked > given.get("p", ranked) >= 2)

    def job_key(self, request: Request) -> Hashable:
        return request.series

    def equivalents(self, request: Request) -> list[Equivalent]:
        return _equivalents(request)


def spearman_entry(objects: int) -> Request:
    return Request("spearman", n=objects, alternative="two-sided")


@lru_cache(maxsize=4096)
def _equivalents(request: Request) -> list[Equivalent]:
    """The top-k requests whose scores are these, shifted and scaled; and any of Spearman's."""
    [steps], [lowest], unit = to_lattice([scores_of(request)])
    k, p = _as_top_k(steps), known(request.p)
    found = []
    for other in () if k is None else (k, p) if k == p - 1 else (k,):
        origin = lowest - unit * (other == p)
        shift = known(request.n) * origin if request.statistic in LOCATED else 0
        scale = unit**2 if request.statistic == "S" else unit
        if other != request.k:
            twin = request._replace(k=other, scores=None)
            found.append(Equivalent(twin, simplest(scale), simplest(shift)))
    if k == p - 1 and (request.statistic, request.n) == ("S", 2):
        # With two judges S is 2 v (1 + rho), where v is one judge's sum of squares.
        twice_v = simplest(unit**2 * math.comb(p + 1, 3))
        found.append(Equivalent(spearman_entry(p), twice_v, twice_v))
    return found
