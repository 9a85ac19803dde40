"""A command on a machine that has compiled nothing, and then again."""

import os
import resource
import tempfile
from pathlib import Path

from .timing import python

EXAMPLES = Path(__file__).parents[2] / "examples"
COMMANDS = (
    "generate",
    "generate S r_max --p 4..6 --k 1,2 --n 3..10",
    "compare stephens",
    "test rankings tasting.csv",
    "test rankings weeks.csv",
    "test groups doses.csv",
    "test ordered doses.csv",
    "test signed-rank pain.csv",
    "test correlation pain.csv",
    "test trend weeks.csv",
    "test triples triples.csv",
    "test pairs pairs.csv",
    "power S --p 5 --shifts 1.2,0,0,0,0 --power 0.8",
    "lookup S --p 20 --n 30",
    "lookup kruskal --sizes 20,20,20,20",
    "lookup mann_whitney --sizes 300,300",
    "generate S --p 7 --n 2..12",
)
CALLS = (
    "stats.mannwhitneyu([1, 2, 2, 3], [2, 4, 5, 5, 6])",
    "stats.kendalltau([1, 2, 3, 4] * 6, [1, 2, 3] * 8)",
    "stats.wilcoxon(range(-190, 210))",
)


def _cpu_seconds(command: str, cache: str) -> float:
    words = [str(EXAMPLES / word) if word.endswith(".csv") else word for word in command.split()]
    call = ["-c", f"from tablegen import stats; {command}"]
    arguments = call if command in CALLS else ["-m", "tablegen", *words]
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    with tempfile.TemporaryDirectory() as folder:
        python(*arguments, cwd=folder, env=os.environ | {"NUMBA_CACHE_DIR": cache})()
    return float(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)


def first_runs(slow: bool) -> None:
    print("CPU seconds: first run, second run, ratio")
    for command in COMMANDS + CALLS:
        with tempfile.TemporaryDirectory() as cache:
            first, second = _cpu_seconds(command, cache), _cpu_seconds(command, cache)
        print(f"{first:5.1f} {second:5.1f} {first / second:5.1f}  {command}", flush=True)


PARTS = (first_runs,)
