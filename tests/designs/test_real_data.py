"""Public data sets, against the reference results that are kept beside them."""

from fractions import Fraction

import pytest

import tablegen as tg


@pytest.mark.parametrize(
    ("name", "S", "pvalue"),
    [
        ("rounding_first_base.csv", 234, 0.00314982728),
        ("conover_grass.csv", 152.5, 0.0400571837),
        ("demsar_2006_ranks.csv", 216.5, 0.0135928695),
        ("00032-00000002.soc", 1813.5, 8.91461551e-08),
        ("00032-00000002-old-format.soc", 1813.5, 8.91461551e-08),
        ("00007-00000025.soi", 522.75, 0.000597426685),
    ],
)
def test_exact_rankings(shared_data, name, S, pvalue):
    result = tg.rankings_test(shared_data / name, missing="last")
    assert (result.statistic, result.pvalue, result.method) == (
        S,
        pytest.approx(pvalue, rel=1e-8, abs=0),
        "exact",
    )


def test_approximations(shared_data):
    def details(name):
        return tg.rankings_test(shared_data / name, method="asymptotic").details

    grass = tg.rankings_test(shared_data / "conover_grass.csv", method="asymptotic")
    assert round(grass.tables["approximations"][-1]["statistic"], 6) == 3.192198  # F
    assert round(details("garcia_herrera_2008.csv")["chi_square"], 4) == 39.9128
    assert round(details("demsar_2006_ranks.csv")["chi_square"], 4) == 10.2283


def test_known_orders(shared_data):
    def order(name, **options):
        result = tg.rankings_test(shared_data / name, method="asymptotic", **options)
        return [row["object"] for row in result.tables["objects"]]

    assert order("00024-00000001.soc") == ["200", "203", "206", "209"]
    assert set(order("cd_diagram_example.csv")[:2]) == {"clf3", "clf5"}
    assert len(order("00034-00000001.soi", missing="absent")) == 36


def test_incomplete_blocks(shared_data):
    durbin = tg.rankings_test(shared_data / "conover_icecream.csv", missing="absent")
    assert (durbin.pvalue_exact, round(durbin.details["pvalue_chi_square"], 7)) == (
        Fraction(35, 1944),
        0.0619688,
    )
    weighted = tg.rankings_test(
        shared_data / "skillings_mack_assembly.csv", missing="absent", weighting="skillings-mack"
    )
    assert (round(weighted.statistic, 6), round(weighted.details["pvalue_chi_square"], 6)) == (
        15.493049,
        0.00144,
    )


def test_ordered_groups(shared_data):
    shirley = tg.ordered_test(shared_data / "shirley_reaction.csv", normal=True)
    assert (round(shirley.statistic, 8), round(shirley.pvalue, 10)) == (0.40198385, 3.64554e-05)
    assert (
        round(tg.ordered_test(shared_data / "liver_weights.csv", normal=True).statistic, 8)
        == 0.6223253
    )


def test_triples_and_pairs(shared_data):
    assert (
        round(
            tg.triples_test(shared_data / "nicabean_overall.csv", method="asymptotic").statistic, 6
        )
        == 17.614101
    )
    wheat = tg.triples_test(
        shared_data / "breadwheat.csv", trait="yield", method="asymptotic"
    ).details
    assert (wheat["triples"], wheat["treatments"]) == (493, 16)
    assert (
        tg.pairs_test(shared_data / "typewriter_ribbon.csv", draws=99).details["comparisons"] == 300
    )
