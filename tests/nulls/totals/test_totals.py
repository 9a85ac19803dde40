import csv
import random
from fractions import Fraction

import pytest

import naive
import tablegen as tg
from helpers import counts_of, fresh, probabilities_of
from tablegen.nulls.totals.counted import STATISTICS


@pytest.mark.parametrize(
    ("scores", "n"),
    [
        ([2, 1], 5),
        ([3, 2, 1], 1),
        ([3, 3, 1, 0], 1),
        ([2, 1, 0, 0], 4),
        ([Fraction(7, 2), 1, Fraction(-1, 3)], 4),
        ([10**6, 1, 0, 0], 4),  # by the hash table
        ([30, 20, 20, 10, 10], 3),
    ],
)
def test_every_statistic_against_a_naive_count(scores, n):
    vectors = naive.totals([scores] * n)
    for name in naive.STATISTICS if max(scores) < 1000 else STATISTICS:
        found = fresh(name, p=len(scores), scores=scores, n=n)
        expected = naive.histogram(vectors, naive.STATISTICS[name])
        assert probabilities_of(found) == naive.probabilities(expected)
        assert name not in STATISTICS or counts_of(found) == expected


@pytest.mark.parametrize(
    ("statistic", "value", "level"),
    [
        ("S", 56, 0.045066),
        ("r_max", 12, 0.045104),
        ("range", 11, 0.022191),
        ("control", 9, 0.034289),
        ("control_two_sided", 10, 0.029358),
        ("difference", 8, 0.048132),
    ],
)
def test_five_percent_points_from_an_independent_count(statistic, value, level):
    for found in (
        fresh(statistic, p=4, k=2, n=8).critical_value(0.05),
        tg.critical_value(statistic, p=4, k=2, n=8),
    ):
        assert (found.value, round(float(found.level), 6), found.method) == (value, level, "exact")


def test_shipped_tables_against_suppdists(shared_data):
    with open(shared_data / "friedman_suppdists_tails.csv") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) > 1000
    for row in rows:
        stored = tg.distribution("S", p=int(row["p"]), n=int(row["n"]), compute=False)
        assert stored.pvalue(row["S"]) == pytest.approx(float(row["P_ge"]), rel=1e-9, abs=0), row


def test_the_poll_of_example_1_3_has_a_bound_that_a_plain_convolution_confirms():
    scores = tg.linear_scores(10, 1, 0, 5, 2, 10)
    counts = {0: 1}
    for _ in range(55):
        new = {total: 115 * count for total, count in counts.items()}
        for total, count in counts.items():
            for score in scores:
                new[total + score] = new.get(total + score, 0) + count
        counts = new
    found = tg.critical_value("r_max_bound", p=130, scores=scores, n=55)
    assert found.level == 130 * naive.tail(counts, found.value) <= Fraction(1, 20)
    assert 130 * naive.tail(counts, found.value - 1) > Fraction(1, 20)
    assert (found.method, found.level_lower) == ("bound", found.level - found.level**2 / 2)


@pytest.mark.parametrize("seed", range(6))
def test_shifting_and_scaling_scores_acts_as_theory_says(seed):
    rng = random.Random(seed)
    p = rng.randint(3, 5)
    n = rng.randint(2, 6)
    scale = Fraction(rng.randint(1, 9), 4)
    shift = rng.randint(-3, 3)
    # Top-2 scores are served from a shipped table, and the others computed.
    scores = [7, *rng.choices(range(6), k=p - 1)] if seed % 2 else [2, 1] + [0] * (p - 2)
    for name in naive.STATISTICS:
        plain = fresh(name, p=p, scores=scores, n=n)
        moved = tg.distribution(name, p=p, scores=[scale * s + shift for s in scores], n=n)
        factor, origin = scale ** (1 + (name == "S")), n * shift * name.startswith("r_")
        assert counts_of(moved) == {factor * x + origin: c for x, c in counts_of(plain).items()}


@pytest.mark.parametrize("name", naive.STATISTICS)
def test_tails_are_monotone_and_critical_values_round_trip(name):
    null = tg.distribution(name, p=5, k=3, n=6)
    values = null.support[::-1] if null.lower_tail else null.support
    tails = [null.pvalue(x, exact=True) for x in values]
    assert tails[0] == 1
    assert tails == sorted(set(tails), reverse=True)
    for value, tail in zip(values[1:], tails[1:], strict=True):
        assert tuple(null.critical_value(tail))[:2] == (value, tail)


@pytest.mark.parametrize(
    ("statistic", "parameters", "cause"),
    [
        ("S", {"p": 3, "k": 4, "n": 2}, "k must be at most p"),
        ("S", {"p": 3, "n": 0}, "n must be at least 1"),
        ("S", {"p": 3.5, "n": 2}, "p must be a whole number"),
        ("S", {"p": 3}, "needs the parameter n"),
        ("S", {"p": 3, "n": 2, "alpha": 1}, "alpha must lie strictly"),
        ("S", {"p": 3, "n": 2, "scores": [1, 1, 1]}, "all equal"),
        ("S", {"p": 3, "n": 2, "scores": [4, 3, 2, 1]}, "4 scores"),
        ("S", {"p": 3, "n": 2, "k": 1, "scores": [2]}, "not both"),
        ("S", {"p": 3, "n": 2, "sizes": [2, 3]}, "does not take the parameter sizes"),
        ("S", {"p": 3, "n": 2, "tables": "nowhere"}, "not a folder of tables"),
        ("Q", {}, "unknown statistic"),
        ("T_k", {"k": 3, "n": 1}, "2 or more observations"),
        ("chi_bar", {"k": 3, "n": 4}, "does not take the parameter n"),
        ("triples", {"p": 2, "n": 1}, "p must be at least 3"),
        ("durbin", {"blocks": [[1, 1]]}, "each once"),
    ],
)
def test_bad_requests_name_their_cause(statistic, parameters, cause):
    with pytest.raises(tg.InputError, match=cause):
        tg.critical_value(statistic, **parameters)


@pytest.mark.parametrize("statistic", ["S", "r_j", "r_max_bound", "difference", "L", "triples"])
@pytest.mark.parametrize(("p", "n"), [(1000, 10**9), (3, 10**30)])
def test_absurd_requests_are_refused_with_what_can_be_had(statistic, p, n):
    with pytest.raises(tg.TooLargeError, match="; use "):
        tg.distribution(statistic, p=p, n=n)


def test_a_refusal_names_an_n_that_fits(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("TABLEGEN_MEMORY", "2MB")
    with pytest.raises(tg.TooLargeError, match=r"2 MB is allowed; use n up to \d+") as refusal:
        tg.distribution("S", p=4, scores=[4, 2, 1], n=60, method="exact")
    n = int(str(refusal.value).split("n up to ")[1].split(",")[0])
    assert tg.distribution("S", p=4, scores=[4, 2, 1], n=n, method="exact").total == 24**n
