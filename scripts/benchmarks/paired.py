"""Signed ranks with ties beside R's coin, and Spearman's permanent."""

from functools import partial

import numpy as np

import tablegen as tg
from tablegen.core.limits import Resources, memory_budget, no_progress, thread_count
from tablegen.designs.signed_rank import wilcoxon
from tablegen.nulls.registry import make_request, model_of
from tablegen.store.methods import Effort, pvalue
from tablegen.store.rows import model_of_row
from tablegen_kernels.arrays import Floats

from .timing import in_r, median_times

_COIN = """
d <- scan("stdin", quiet = TRUE)
zero <- 0 * d
run <- function() coin::pvalue(coin::wilcoxsign_test(d ~ zero, distribution = "exact"))
p <- run()
cat(median(replicate(3, system.time(run())[["elapsed"]])), format(as.numeric(p), digits = 15))
"""


def _pvalue(differences: Floats) -> float:
    *_, rows = wilcoxon(differences[None], (differences[None] == 0).sum(axis=1))
    positive, model = model_of_row(rows, 0)
    return pvalue(model, positive, Effort("exact", progress=False), "two-sided").pvalue


def signed_rank(slow: bool) -> None:
    differences = np.random.default_rng(0).normal(0.05, 1, 1000).round(2)
    whole_test = partial(tg.signed_rank_test, differences, progress=False)
    alone, whole = median_times(5, partial(_pvalue, differences), whole_test)
    print(f"1,000 signed ranks with ties: p {alone:.3f} s; with the interval {whole:.3f} s")
    if coin := in_r(_COIN, differences):
        seconds, p = coin
        print(f"  coin's p takes {seconds / alone:.0f} and {seconds / whole:.0f} times as long")
        print(f"  and differs by {abs(p / _pvalue(differences) - 1):.0e} of itself")


def spearman(slow: bool) -> None:
    resources = Resources(thread_count(), memory_budget(), no_progress)
    for n in (15, 20, 22, 24) if slow else (15, 20, 22):
        count = partial(model_of(make_request("spearman", {"n": n})).count, resources)
        print(f"Spearman's counts for n={n}: {median_times(3 if n < 22 else 1, count)[0]:.2f} s")


PARTS = (signed_rank, spearman)
