"""Pendergrass' analysis of triple comparisons."""

import math
from collections.abc import Sequence

import numpy as np

from ...core.errors import TooLargeError
from ...core.names import plural
from ...nulls.registry import make_request
from ..data import OrderedTriples
from ..inference import concluded
from ..options import Options
from ..outcome import Outcome
from ..permutation import chi_square_details, permutation_test
from .goodness import model_tests
from .groups import equal_groups
from .model import as_permutation_test, fit, tabulate
from .panels import panel_tests
from .tables import long_tables, ratings_table, tiers_table

_MAX_TREATMENTS = 300
_MAX_PANELS = 1000


def analyse_triples(
    triples: OrderedTriples, groups: Sequence[Sequence[object]] | None, options: Options
) -> Outcome:
    names = triples.treatments
    if len(names) > _MAX_TREATMENTS or len(triples.panels) > _MAX_PANELS:
        raise TooLargeError(f"the limits are {_MAX_TREATMENTS} treatments and {_MAX_PANELS} panels")
    data = tabulate(triples.order, triples.times, len(names))
    model, tabled = fit(data), None
    reading = (
        f"They cover {len(data.members):,} of the {math.comb(len(names), 3):,} possible triples."
    )
    if len(data.members) == math.comb(len(names), 3) and np.ptp(data.times) == 0:
        tabled = make_request("triples", {"p": len(names), "n": int(data.times[0])}), None
        reading = f"They form {plural(int(data.times[0]), 'complete repetition')}."
    T, found = permutation_test(*as_permutation_test(data, model, symmetric=True), options, tabled)
    details = chi_square_details(T, model.df)
    notes, dominance = [], bool(model.tiers.max() > 1)
    if dominance:
        notes.append(
            "Some treatments dominate: those of a lower tier never beat them. "
            "T and the ratings are limiting values, and there are no standard errors."
        )
    if model.sets.max():
        notes.append("The treatments form sets that never meet; ratings sum to 1 within each.")
    tables = {"ratings": ratings_table(names, data, model)}
    if dominance:
        tables["tiers"] = tiers_table(names, model)
    tables["fit"] = model_tests(data, model, options)
    if groups is not None:
        tables |= equal_groups(names, data, model, groups, options)
    if len(triples.panels) > 1:
        tables |= panel_tests(triples, model, options)
    sizes = {"treatments": len(names), "triples": int(data.times.sum())}
    return Outcome(
        test="Pendergrass' likelihood-ratio test",
        symbol="T",
        statistic=T,
        **concluded(found, options.alpha, "the treatments differ"),
        reading=[reading],
        notes=notes,
        details={**sizes, **details, "dominance": dominance},
        tables=tables | long_tables(names, data, model),
    )
