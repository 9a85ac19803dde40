"""The words of Pendergrass' analysis."""

import math

from ...core.names import plural
from ..findings import Outcome, TestResult

PANELS = (
    "A panel's test asks whether the treatments differ for it, and 'combined' whether they do for "
    "any. A small p for 'agreement' says that the panels' ratings differ."
)


def rough(sparse: bool) -> str:
    return (
        "Some expected frequencies are small, so chi-square's p may be far off." if sparse else ""
    )


def pendergrass(outcome: Outcome, distinct: int, repetitions: int) -> TestResult:
    """`repetitions` is 0 unless every triple was ranked equally often."""
    p, notes = outcome.details["treatments"], []
    reading = f"They cover {distinct:,} of the {math.comb(p, 3):,} possible triples."
    if repetitions:
        reading = f"They form {plural(repetitions, 'complete repetition')}."
    if "tiers" in outcome.tables:
        notes.append(
            "Some treatments dominate: those of a lower tier never beat them. "
            "T and the ratings are limiting values, and there are no standard errors."
        )
    if outcome.details["df"] < p - 1:
        notes.append("The treatments form sets that never meet; ratings sum to 1 within each.")
    test = "Pendergrass' likelihood-ratio test"
    return outcome.worded(test, "T", "the treatments differ", notes, [reading])
