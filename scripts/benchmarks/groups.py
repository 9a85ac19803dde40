"""Independent groups, beside R's kSamples and coin where they are installed."""

from functools import partial

import numpy as np

import tablegen as tg
from tablegen.core.limits import Resources, memory_budget, no_progress
from tablegen.nulls.groups.kruskal import KruskalModel
from tablegen.nulls.groups.mann_whitney import MannWhitneyModel
from tablegen.store import lookup
from tablegen.store.methods import Effort, pvalue

from .counts import measured
from .timing import in_r, median_times, python

_KSAMPLES = """
groups <- as.list(as.data.frame(matrix(scan("stdin", quiet = TRUE), ncol = 3)))
time <- system.time(found <- kSamples::qn.test(groups, test = "KW", method = "exact", Nsim = 1e9))
cat(time[["elapsed"]], format(found$qn[3], digits = 15))
"""
_COIN = """
value <- scan("stdin", quiet = TRUE)
group <- gl(2, length(value) / 2)
run <- function() coin::pvalue(coin::wilcox_test(value ~ group, distribution = "exact"))
time <- system.time(p <- run())
cat(min(time[["elapsed"]], system.time(run())[["elapsed"]]), format(as.numeric(p), digits = 15))
"""
_LONG_COUNT = """
import resource, sys, time
from tablegen.core.limits import Resources, no_progress
from tablegen.nulls.registry import make_request, model_of
for n in (2, int(sys.argv[2])):
    started = time.perf_counter()
    model = model_of(make_request("kruskal", {"k": int(sys.argv[1]), "n": n}))
    model.count(Resources(2, 8e9, no_progress)).critical_value()
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
print(time.perf_counter() - started, peak, *model.counting(2).cost[1:])
"""


def _beside(peer: str, found: list[float], seconds: list[float], p: float) -> None:
    if found:
        ratios = " and ".join(f"{found[0] / each:,.0f}" for each in seconds)
        print(f"  {peer} takes {found[0]:.1f} s, {ratios} times as long")
        print(f"  and its p differs by {abs(found[1] / p - 1):.0e} of itself")


def kruskal_peer(slow: bool) -> None:
    """Three groups of 6; with --slow of 7, which takes kSamples minutes. Nothing is cached."""
    n = 7 if slow else 6
    values = np.random.default_rng(0).normal(size=(3, n))
    resources = Resources(2, memory_budget(), no_progress)
    test = partial(tg.groups_test, values)
    p = test().pvalue
    seconds = median_times(21, lambda: KruskalModel([n] * 3).count(resources), test)
    print(f"H, three groups of {n}: counts {seconds[0]:.4f} s; the whole test {seconds[1]:.4f} s")
    _beside("kSamples", in_r(_KSAMPLES, values.ravel()), seconds, p)


def kruskal_counts(slow: bool) -> None:
    """On two threads, each in a process of its own."""
    for k, n in [(3, 35), (4, 10)] + ([(5, 5), (6, 3), (4, 11), (3, 40)] if slow else []):
        printed = python("-c", _LONG_COUNT, str(k), str(n))().stdout  # type: ignore[attr-defined]
        seconds, peak, memory, work = map(float, printed.split())
        print(
            f"H, {k} groups of {n}: {seconds:.1f} s and {peak / 1e9:.1f} GB; "
            f"predicted {work / 1e9:.0f} s of one core and {memory / 1e9:.1f} GB"
        )


def mann_whitney(slow: bool) -> None:
    values = np.random.default_rng(0).normal([[0.2], [0.0]], 1, (2, 200)).round(1)
    test = partial(tg.groups_test, values, progress=False)
    result, ties = test(), np.unique(values, return_counts=True)[1].tolist()

    def alone() -> None:
        pvalue(MannWhitneyModel(200, 200, ties), result.statistic, Effort("exact"), "two-sided")

    def whole() -> None:
        lookup._computed.cache_clear()
        test()

    seconds = median_times(5, alone, whole)
    print(f"U, 200 and 200 with ties: p {seconds[0]:.3f} s; with the interval {seconds[1]:.3f} s")
    _beside("coin", in_r(_COIN, values.ravel()), seconds, result.pvalue)


def h_bar(slow: bool) -> None:
    [found] = measured([("H_bar", {"k": 4, "n": 8})], threads=2)
    print(f"H_bar, four groups of 8: {found.seconds:.2f} s, and {found.cpu:.2f} s of CPU time")


PARTS = (kruskal_peer, kruskal_counts, mann_whitney, h_bar)
