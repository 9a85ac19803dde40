"""Seeded requests from the whole promised range: an answer or one clear line, and no warning."""

from functools import partial

import numpy as np
import pytest

import tablegen as tg
from series_checks import panels
from tablegen.core.uncertain import UpperBound
from tablegen.nulls.registry import make_request, model_of
from tablegen.nulls.totals.counted import STATISTICS
from tablegen.store.methods import Effort, draws_within, estimate, null_distribution

pytestmark = pytest.mark.filterwarnings("error")

BRIEFLY = partial(draws_within, 20_000, 2e7)


def random_request(seed):
    generator = np.random.default_rng(seed)
    p, n = panels.log_uniform(generator, 2, 10**4), panels.log_uniform(generator, 2, 10**6)
    scores = max(panels.random_panel(generator, p, 2))
    if generator.random() < 0.15:
        scores = np.round(generator.uniform(-3, 3, min(p, 5)), generator.integers(1, 9)).tolist()
    return make_request(STATISTICS[seed % 6], {"p": p, "n": n, "scores": scores})


def estimates(model):
    for method in ("series", "monte-carlo"):
        if estimate(model, effort := Effort(method, progress=False, draws=BRIEFLY)):
            yield null_distribution(model, effort)


def check_request(request):
    model = model_of(request)
    nulls = list(estimates(model))
    if not estimate(model, Effort("auto")) and not model.counting(2).cost.fits(1e9):
        with pytest.raises(tg.TooLargeError, match=r"^[^\n]*scores with fewer digits$"):
            null_distribution(model, Effort("auto"))
        assert any(score != int(score) for score in request.scores)
    for null in nulls:
        assert null.error < 0.5
        try:
            found = null.critical_value(0.05)
        except tg.TooLargeError as error:
            assert str(error).endswith("use a larger alpha")  # noqa: PT017
            continue
        if found.value is None:
            continue
        assert 0 <= found.level <= 0.05
        for other in nulls:
            tail = other.pvalue(found.value)
            if not isinstance(found.level, UpperBound) and not isinstance(tail, UpperBound):
                assert abs(tail - found.level) <= tail.error + found.error


@pytest.mark.parametrize("seed", range(80, 100))
def test_some_method_answers_and_the_methods_agree(seed):
    check_request(random_request(seed))


@pytest.mark.parametrize("method", ["auto", "series", "monte-carlo"])
def test_a_refusal_does_not_advise_a_method_that_refuses(cli, method):
    asked = f"lookup S --p 12 --n 1000000 --method {method} --scores"
    refused = cli(asked, "3.1415927,2.7182818,1.4142136")
    assert (refused.status, refused.err.count("\n")) == (2, 1)
    assert refused.err.endswith("n up to 3 with the method exact, or scores with fewer digits\n")
    advised = cli("lookup S --p 12 --n 3 --method exact --scores 3.1415927,2.7182818,1.4142136")
    assert advised.status == 0


def test_scores_with_fewer_digits_are_served():
    assert tg.critical_value("S", p=12, n=10**6, scores=[3.14, 2.72, 1.41]).method == "series"


def test_first_choices_that_leave_an_object_out_have_no_critical_minimum():
    """About 1,350 of the objects get no vote, so the smallest total is all but surely 0."""
    assert tg.critical_value("r_min", p=10_000, k=1, n=20_000, method="auto").value is None


def test_a_few_short_ballots_among_many_objects():
    generator, ballots = np.random.default_rng(0), np.full((40, 1000), np.nan)
    for ballot in ballots:
        ballot[generator.choice(1000, 2, replace=False)] = 1, 2
    result = tg.rankings_test(ballots, missing="last", best="low", draws=999)
    assert 0.001 < result.pvalue <= 1
    assert tg.critical_value("r_max", p=1000, k=3, n=12, method="series").value == 7
