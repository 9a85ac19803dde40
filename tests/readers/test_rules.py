"""The four rules of reading, on generated files whose right result SciPy's ranks give.

TABLEGEN_RULE_ROUNDS makes the run longer, and prints the shares.
"""

import os
import re
from collections import Counter
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tablegen as tg
from readers import generated
from readers.hints import offers
from readers.panels import as_csv

ROUNDS = int(os.environ.get("TABLEGEN_RULE_ROUNDS", "1"))
DESIGNS = [
    *product([generated.rankings], generated.RANKINGS, generated.FLAWS),
    *product([generated.groups], generated.GROUPS, generated.FLAWS[:2]),
]


def is_right(ran, case):
    if ran.status:
        return False
    rows = next(iter(ran.json["tables"].values()))
    found = {row.get("object", row.get("group")): row.get("total", row.get("mean")) for row in rows}
    return found == pytest.approx(case.right)


def ends(cli, file, case, flags=(), steps=3):
    """Where following the hints may lead: to a right result, a message, or a wrong result."""
    ran = cli("test", case.command, file, *flags, "--format json")
    messages = [line for line in ran.err.splitlines() if not re.search("th(is|e) order", line)]
    if is_right(ran, case):
        assert flags or case.odd_row is None or f"row {case.odd_row}" in ran.err
        yield "after a hint" if flags else "with a warning" if messages else "silently"
    elif not messages:
        yield "misled" if flags else "wrong"
    else:
        for offer in (each for line in messages for each in offers(line) if steps):
            yield from ends(cli, file, case, (*flags, *offer), steps - 1)
        yield "told"


def outcome(cli, file, case):
    """The first right result that the hints reach, or else the worst end."""
    reached = set()
    for end in ends(cli, file, case):
        if end not in ("wrong", "misled", "told"):
            return end
        reached.add(end)
    return next(end for end in ("wrong", "misled", "told") if end in reached)


def test_the_result_is_right_or_a_hint_leads_to_it(cli, saved, capsys):
    outcomes, clean, faults = Counter(), Counter(), []
    files = product(DESIGNS, generated.HEADINGS, range(ROUNDS))
    for seed, ((make, layout, flaw), language, _) in enumerate(files):
        case = make(np.random.default_rng(seed), layout, generated.HEADINGS[language], flaw)
        found = outcome(cli, saved(case.content), case)
        if found in ("wrong", "misled"):
            faults.append(case.content)
        outcomes[found] += 1
        if flaw is None and layout != "transposed":
            clean[language, found == "silently"] += 1
    if ROUNDS > 1:
        with capsys.disabled():
            print(f"\nAll files: {dict(outcomes)}\nClean files, silent or not: {dict(clean)}")
    assert len(faults) <= outcomes.total() // 150, faults  # The manual lists what cannot be told.
    # A tool that always warns is not read.
    assert clean["usual", False] <= 0.02 * clean["usual", True]
    assert sum(clean[language, True] for language in generated.HEADINGS) > 0.6 * clean.total()


def test_a_baseline_is_no_id():
    """The p-value is that of release 1.1.0 with judge=False."""
    columns = {"baseline": [3, 1, 6, 2, 5, 4], "week4": [5, 4, 6, 3, 7, 8]}
    with pytest.warns(UserWarning, match="baseline is taken as data.*--judge baseline"):
        result = tg.rankings_test(pd.DataFrame(columns | {"week8": [7, 9, 8, 9, 8, 7]}))
    assert round(result.pvalue, 4) == 0.0028


@pytest.mark.parametrize(
    ("content", "doubt"),
    [
        ("a,b,people\n5,7,2\n6,9,4\n8,8,3\n", "people is taken to count the judges"),
        ("id,Novice,Expert,Master\nx,50,61,70\ny,55,58,72\nz,52,66,64\n", "Expert is taken as ids"),
        ("a_1,a_2,a_3\n" + "5,6,2\n6,5,1\n5,1,6\n2,5,6\n" * 2, "--layout choices"),
    ],
)
def test_weak_evidence_is_told(saved, content, doubt):
    with pytest.warns(UserWarning, match=doubt):
        tg.rankings_test(saved(content), method="asymptotic")


@pytest.mark.filterwarnings("error::UserWarning")
def test_rows_that_tie_everything_show_no_direction():
    result = tg.rankings_test([[1, 0, 0]] * 4 + [[1, 1, 1]] * 5 + [[0, 1, 0]])
    assert result.tables["objects"][0]["object"] == "1"


@pytest.mark.parametrize("kind", ["rankings", "ordered"])
def test_an_id_and_a_value_are_not_two_objects(saved, kind):
    file = saved(as_csv([["Tier", "Gewicht"], *([i + 1, 3.5 + i % 3] for i in range(10))]))
    with pytest.raises(tg.InputError, match=r"--no-id|--group"):
        getattr(tg, f"{kind}_test")(file)


def test_a_dose_and_a_response_are_not_two_objects(root):
    with pytest.raises(tg.InputError, match=r"dose seems to label the values.*test groups"):
        tg.rankings_test(root / "examples/doses.csv")


def test_a_doubt_that_remains_after_a_hint_is_still_told(cli, root):
    file = root / "tests/readers/cases/second_descriptor.csv"
    lines = file.read_text().splitlines()[:7]
    (short := Path("short.csv")).write_text("\n".join(lines))
    [first] = offers(cli("test rankings", short).err.strip())
    assert "Noise Perc" in first[1]
    assert "give --objects Alder,Brook,Cliff,Delta" in cli("test rankings", short, *first).err
