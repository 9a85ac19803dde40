"""Each published table, recomputed. No stored table is used."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import combinations

import numpy as np
from scipy import special

from ..analysis.theory.approximations import approximations
from ..analysis.theory.efficiency import score_efficiency
from ..core.distribution import Distribution
from ..core.limits import Resources, memory_budget, no_progress
from ..core.null import NullDistribution
from ..core.table import Table
from ..nulls.feasibility import compute_one
from ..nulls.groups.normal_theory import level_probabilities
from ..nulls.registry import make_request
from .cells import AGREES, DIFFERS, PrintedCell, loose_cell, place, printed_rows, rounded_cell

# Stephens cut alpha_L down and raised alpha_U, each by up to this much.
_BOUND_PRECISION = Fraction(11, 100_000)


@cache
def _null(statistic: str, **parameters: int) -> NullDistribution:
    return compute_one(
        make_request(statistic, parameters), Resources(1, memory_budget(), no_progress)
    )


def _counted(statistic: str, **parameters: int) -> Distribution:
    null = _null(statistic, **parameters)
    assert isinstance(null, Distribution)
    return null


def _sizes(row: dict[str, str], names: str) -> dict[str, int]:
    return {name: int(row[name]) for name in names}


def _tail(row: dict[str, str]) -> Fraction | float:
    return Fraction(_counted("S", **_sizes(row, "pkn")).pvalue(row["x"], exact=True))


def stephens_1() -> Iterator[PrintedCell]:
    for row in printed_rows("stephens_1972_table_1"):
        yield rounded_cell("P", place(row, "p", "k", "n", "x"), row["P"], _tail(row))


def approximation_errors() -> Table:
    rows = []
    for row in printed_rows("stephens_1972_table_2"):
        p, k, n = _sizes(row, "pkn").values()
        exact, near = float(_tail(row)), approximations(row["x"], p=p, k=k, n=n)
        errors = [
            100 * ((tail or 0) - exact) / exact
            for tail in (near.pvalue_chi_square, near.pvalue_beta)
        ]
        rows.append((p, k, n, float(row["x"]), exact, *errors))
    columns = ("p", "k", "n", "x", "probability", "chi_square_error", "beta_error")
    return Table("Errors of the approximations to P(S >= x), in percent", columns, rows)


def stephens_2() -> Iterator[PrintedCell]:
    for row, errors in zip(
        printed_rows("stephens_1972_table_2"), approximation_errors(), strict=True
    ):
        where = place(row, "p", "k", "n", "x")
        printed = row["error_percent"]
        error = errors["chi_square_error"]
        yield rounded_cell("P", where, row["P"], _tail(row))
        if printed == ">100":
            yield PrintedCell("error", where, printed, error, AGREES if error > 100 else DIFFERS)
        else:
            yield loose_cell("error", where, printed, error, Fraction(1))


def stephens_3() -> Iterator[PrintedCell]:
    for row in printed_rows("stephens_1972_table_3"):
        at_zero, c, at_c = score_efficiency(int(row["p"]), int(row["k"]), row["distribution"])
        for quantity, exact in (("c", c or 0), ("E_c", at_c), ("E_0", at_zero)):
            yield rounded_cell(quantity, place(row, "p", "k", "distribution"), row[quantity], exact)


def stephens_4() -> Iterator[PrintedCell]:
    for row in printed_rows("stephens_1972_table_4"):
        where = place(row, "p", "k", "n", "alpha")
        found = _null("r_max_bound", **_sizes(row, "pkn")).critical_value(row["alpha"])
        same = row["R"] == str(found.value or "")
        yield PrintedCell("R", where, row["R"], found.value, AGREES if same else DIFFERS)
        if same and found.level and found.level_lower:
            yield loose_cell("alpha_L", where, row["alpha_L"], found.level_lower, _BOUND_PRECISION)
            yield loose_cell("alpha_U", where, row["alpha_U"], found.level, _BOUND_PRECISION)


def chacko_1() -> Iterator[PrintedCell]:
    for row in printed_rows("chacko_1963_table_1"):
        exact = level_probabilities(int(row["k"]))[int(row["m"]) - 1]
        yield rounded_cell("p_mk", place(row, "k", "m"), row["p_mk"], exact)


def chacko_2() -> Iterator[PrintedCell]:
    for row in printed_rows("chacko_1963_table_2"):
        found = _null("T_k", **_sizes(row, "kn")).critical_value(row["alpha"])
        yield rounded_cell("T_k", place(row, "k", "n", "alpha"), row["T_k"], found.value or 0)


def pendergrass_2() -> Iterator[PrintedCell]:
    from tablegen_kernels.block_fit import blocks_of, fit_blocks

    one_repetition = blocks_of(np.array(list(combinations(range(4), 3))), np.ones(4))
    for row in printed_rows("pendergrass_1957_table_2"):
        sums = [int(row[f"r{i}"]) for i in range(1, 5)]
        [T], [theta], _ = fit_blocks(one_repetition, 9.0 - np.array([sums]))
        where = "rank sums " + ",".join(map(str, sums))
        for i, rating in enumerate(special.softmax(theta).tolist(), 1):
            if row[f"p{i}"]:
                yield rounded_cell("rating", f"{where}, p{i}", row[f"p{i}"], rating)
        yield rounded_cell("T", where, row["T"], T)
        yield rounded_cell(
            "P", where, row["P_le"], _counted("triples", p=4, n=1).cdf(f"{T:.6f}", True)
        )


def pendergrass_3() -> Iterator[PrintedCell]:
    for row in printed_rows("pendergrass_1957_table_3"):
        null = _counted("triples", p=3, n=int(row["n"]))
        yield rounded_cell("mean", place(row, "n"), row["mean"], null.mean())
        yield rounded_cell("variance", place(row, "n"), row["variance"], null.var())


def pendergrass_4() -> Iterator[PrintedCell]:
    for row in printed_rows("pendergrass_1957_table_4"):
        null, where = _counted("triples", p=3, n=int(row["n"])), place(row, "n", "T")
        nearest = null.support[np.abs(np.array(null.support) - float(row["T"])).argmin()]
        yield rounded_cell("T", where, row["T"], nearest)
        yield rounded_cell("P", where, row["P_le"], null.cdf(nearest, True))
        yield rounded_cell(
            "chi-square P", where, row["P_chi2_le"], float(special.chdtr(2, float(row["T"])))
        )
