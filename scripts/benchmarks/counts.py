"""Predicted times of counts against real ones."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from tablegen.core.limits import Resources, memory_budget, no_progress
from tablegen.nulls.feasibility import compute_one
from tablegen.nulls.registry import counting_of, make_request

from .timing import timed

Case = tuple[str, dict[str, Any]]

# Between them these compile every kernel that is timed.
WARM_UP: list[Case] = [
    ("S", {"p": 2, "n": 200}),
    ("S", {"p": 12, "k": 3, "n": 8}),
    ("H_bar", {"k": 3, "n": 8}),
    ("triples", {"p": 3, "n": 2}),
]
LONG: list[Case] = [
    ("S", {"p": 12, "k": 4, "n": 10}),
    ("S", {"p": 20, "k": 3, "n": 13}),
    ("S", {"p": 11, "k": 4, "n": 7}),
    ("S", {"p": 6, "n": 20}),
    ("S", {"p": 8, "n": 8}),
    ("H_bar", {"k": 4, "n": 8}),
    ("L", {"p": 3, "n": 9}),
]
SHORT: list[Case] = [
    ("S", {"p": 12, "k": 4, "n": 8}),
    ("S", {"p": 20, "k": 3, "n": 11}),
    ("S", {"p": 6, "n": 15}),
    ("S", {"p": 8, "n": 5}),
    ("H_bar", {"k": 4, "n": 6}),
    ("L", {"p": 3, "n": 7}),
]
FEW_JUDGES: list[Case] = [("S", {"p": 12, "n": 2}), ("S", {"p": 10, "n": 3})]
OTHERS: list[Case] = [
    ("S", {"p": 3, "n": 400}),
    ("S", {"p": 5, "n": 30}),
    ("S", {"p": 15, "k": 8, "n": 2}),
    ("H_bar", {"k": 8, "n": 1}),
    ("triples", {"p": 5, "n": 4}),
]


class Measured(NamedTuple):
    seconds: float
    cpu: float
    predicted: float


def measured(cases: Sequence[Case], threads: int) -> Iterator[Measured]:
    resources = Resources(threads, memory_budget(), no_progress)
    for case in WARM_UP:
        compute_one(make_request(*case), resources)
    for case in cases:
        request = make_request(*case)
        _, seconds, cpu = timed(partial(compute_one, request, resources))
        yield Measured(seconds, cpu, counting_of([request], threads).cost.work / 1e9)


def label(case: Case) -> str:
    return " ".join([case[0], *(f"{name}={value}" for name, value in case[1].items())]).ljust(20)


def predictions(slow: bool) -> None:
    cases = [*(LONG if slow else SHORT), *FEW_JUDGES, *OTHERS]
    cases += [("S", {"p": 11, "n": 3})] * slow
    print("                     one thread s  predicted s  ratio")
    for case, found in zip(cases, measured(cases, threads=1), strict=True):
        ratio = found.predicted / found.cpu
        print(f"{label(case)} {found.cpu:12.2f} {found.predicted:12.2f} {ratio:6.2f}")


PARTS = (predictions,)
