"""An argument that is a list may be an iterator. Expected values: what the list gives."""

import math

import pytest

import tablegen as tg

RANKS = "a,b,c,d\n1,2,3,4\n2,1,3,4\n1,3,2,4\n4,1,2,3\n"
LIMIT = {"statistic": "S", "p": 4, "n": [4, math.inf]}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("function", "text", "others", "name", "values"),
    [
        ("rankings_test", f"{RANKS}3,1,2,-99\n", {"missing": "drop"}, "na", [-99]),
        ("rankings_test", RANKS, {"order": [*"abcd"]}, "scores", [5, 2, 1]),
        ("mean_ranks_test", RANKS, {}, "groups", [["a", "b"]]),
        ("triples_test", "first,second,third\na,b,c\nb,a,c\n", {}, "groups", [["a", "b"]]),
        ("show", None, LIMIT, "p", [3, 4]),
        ("show", None, LIMIT, "scores", [5, 2]),
        ("triples_repetitions", None, {}, "ratings", [1, 2, 3]),
    ],
)
def test_an_iterator_is_not_used_up(saved, function, text, others, name, values):
    def result(given):
        data = [saved(text)] if text else []
        return str(getattr(tg, function)(*data, **others | {name: given}))

    assert result(iter(values)) == result(values)
