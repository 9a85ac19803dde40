"""Independent groups, triples and pairs."""

from collections.abc import Sequence
from itertools import combinations, permutations
from typing import Any

import numpy as np
from scipy import special

import tablegen as tg

from .judges import seen
from .rates import ALPHA, Alarms

_DRAWS = 99


def ordered(random: np.random.Generator, means: Sequence[float], n: int) -> Alarms:
    """The means never fall, so a warning that the data contradicts the order is false too."""
    values, alarms = seen(random, means, n).T, {}
    result = tg.ordered_test(values)
    if len(set(means)) == 1:
        alarms["`H_bar`"] = result.pvalue <= ALPHA
        alarms["`T_k`"] = tg.ordered_test(values, normal=True).pvalue <= ALPHA
        alarms["`chi_bar`"] = tg.ordered_test(values, sigma=1).pvalue <= ALPHA
    return alarms | {"warning of the order": any(s.startswith("Warning") for s in result.reading)}


def skewed(random: np.random.Generator, sizes: Sequence[int]) -> Alarms:
    values = [random.lognormal(size=size) for size in sizes]
    tests = {"`H_bar`": False, "`T_k`": True}
    return {name: tg.ordered_test(values, normal=n).pvalue <= ALPHA for name, n in tests.items()}


def triples(random: np.random.Generator, logs: Sequence[float], panels: int, each: int) -> Alarms:
    """Every panel follows Pendergrass' model with these log ratings, in two groups of equals."""
    rows = []
    for number in range(panels * each):
        orders = np.array(list(permutations(random.choice(len(logs), 3, replace=False))))
        order = random.choice(orders, p=special.softmax(np.take(logs, orders) @ [2, 1, 0]))
        rows.append({"order": ">".join(f"t{j}" for j in order), "panel": number // each})
    group = [f"t{j}" for j in range(len(logs) // 2)]
    seed = int(random.integers(2**32))
    options = {"method": "monte-carlo", "draws": _DRAWS, "seed": seed, "jobs": 1}
    result = tg.triples_test(rows, panel="panel", groups=[group], **options)
    pooled, within = result.tables["fit"], result.tables["group_tests"][1]
    by_panel = {row["test"]: row for row in result.tables["panels"]}
    tests = {"agreement": by_panel["agreement"], "panels' fit": by_panel["fit, Pearson"]}
    tests |= {"fit": pooled[1], "within groups": within}
    if len(set(logs)) == 1:
        tests |= {"T": {"pvalue": result.pvalue}, "one panel": by_panel["panel 0"]}
        tests |= {"combined": by_panel["combined"], "multinomial": pooled[2]}
    alarms = {name: row["pvalue"] <= ALPHA for name, row in tests.items()}
    return alarms | {"agreement by chi-square": tests["agreement"]["pvalue_chi_square"] <= ALPHA}


def pairs(random: np.random.Generator, treatments: int, each: int) -> Alarms:
    met = list(combinations(range(treatments), 2)) * each
    rows = [(f"t{a}", f"t{b}", random.normal()) for a, b in met]
    return {"L": tg.pairs_test(rows).pvalue <= ALPHA}


def groups(
    random: np.random.Generator,
    sizes: Sequence[int],
    means: Sequence[float],
    spreads: Sequence[float],
    step: float = 0,
) -> Alarms:
    """Normal groups, rounded to `step`. The first is the control.

    Two groups count as equal if their means are, so unequal spreads show what they alone can do.
    """
    values = [random.normal(*each) for each in zip(means, spreads, sizes, strict=True)]
    values = [np.round(group / step) for group in values] if step else values
    if len(sizes) == 2:
        result = tg.groups_test(values, jobs=1)
        misses = not result.details["low"] <= 0 <= result.details["high"]
        covers = result.details["superiority_low"] < 0.5 < result.details["superiority_high"]
        named = result.pvalue <= ALPHA and "tends to be" in result.conclusion
        return {
            "U": result.pvalue <= ALPHA,
            "shift's interval misses": misses,
            "Brunner-Munzel": not covers,
            "direction named": named,
        }

    def differ(tested: tg.TestResult, name: str, *columns: str) -> bool:
        return any(
            row["significant"] and all(means[int(row[c]) - 1] == means[0] for c in columns)
            for row in tested.tables[name]
        )

    equal = len(set(means)) == 1  # Otherwise H is not wanted, and a few draws are the quickest.
    overall: dict[str, Any] = {} if equal else {"method": "monte-carlo", "draws": _DRAWS}
    result = tg.groups_test(values, control=1, jobs=1, **overall)
    dunn = tg.groups_test(values, posthoc="dunn", method="asymptotic")
    alarms = {"H": result.pvalue <= ALPHA} if equal else {}
    return alarms | {
        "pairs": differ(result, "pairs", "higher", "lower"),
        "control": differ(result, "control", "group"),
        "`dunn`": differ(dunn, "pairs", "higher", "lower"),
    }
