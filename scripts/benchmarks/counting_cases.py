"""Time counts in whichever release is on the path: counting_cases.py THREADS CASES_AS_JSON.

It prints a line of JSON for each: seconds, CPU seconds, predicted seconds and a digest of counts.
"""

import hashlib
import json
import sys
import time
from typing import Any

Case = tuple[str, dict[str, Any]]

# Between them these compile every kernel that is timed.
WARM_UP: list[Case] = [
    ("S", {"p": 2, "n": 200}),
    ("S", {"p": 12, "k": 3, "n": 8}),
    ("H_bar", {"k": 3, "n": 8}),
    ("triples", {"p": 3, "n": 2}),
]


def measure(case: Case, threads: int) -> tuple[float, float, float, str]:
    from tablegen.core.limits import Resources, memory_budget, no_progress
    from tablegen.nulls.feasibility import compute_one
    from tablegen.nulls.registry import FAMILIES, make_request

    request = make_request(*case)
    started, cpu = time.perf_counter(), time.process_time()
    null: Any = compute_one(request, Resources(threads, memory_budget(), no_progress))
    seconds, cpu = time.perf_counter() - started, time.process_time() - cpu
    predicted = FAMILIES[request.statistic].cost([request], threads).work / 1e9
    return seconds, cpu, predicted, hashlib.sha256(repr(list(null.counts)).encode()).hexdigest()


if __name__ == "__main__":
    for case in WARM_UP:
        measure(case, 1)
    for case in json.loads(sys.argv[2]):
        print(json.dumps(measure(case, int(sys.argv[1]))))
