import io

import numpy as np
import pytest

import tablegen as tg
from tablegen import readers

BEFORE, AFTER = [7, 8.5, 6, 9, 5], [3, 4, 7, 4.5, 5]


def read(data, x=None, y=None, differences=True, **options):
    data = io.StringIO(data) if isinstance(data, str) else data
    reader = readers.SIGNED_RANK if differences else readers.CORRELATION
    paired, told = readers.read(reader, data, options, x=x, y=y)
    return paired.values.tolist(), " ".join(told)


def text(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


@pytest.mark.parametrize(
    "data",
    [
        text("before,after", BEFORE, AFTER),
        text("patient,before,after", range(1, 6), BEFORE, AFTER),
        text("name,before,after", "abcde", BEFORE, AFTER),
        text("code,before,after", range(1, 6), BEFORE, AFTER),
        text("id,time,score", [*range(5)] * 2, [1] * 5 + [2] * 5, BEFORE + AFTER),
        text("who,when,pain", "abcde" * 2, ["pre"] * 5 + ["post"] * 5, BEFORE + AFTER),
        {"before": BEFORE, "after": AFTER},
        (BEFORE, AFTER),
        list(zip(BEFORE, AFTER, strict=True)),
        np.column_stack([BEFORE, AFTER]),
        np.array([BEFORE, AFTER]),
    ],
)
def test_two_values_for_each_subject(data):
    assert read(data)[0] == [BEFORE, AFTER]


@pytest.mark.parametrize(
    "data",
    [
        BEFORE,
        np.array(BEFORE),
        text("change", BEFORE),
        text("id,score", range(5), BEFORE),
    ],
)
def test_one_column_of_differences(data):
    assert read(data)[0] == [BEFORE]


def test_a_count_from_one_is_a_variable_where_it_is_needed():
    data = text("week,weight", range(1, 11), BEFORE + AFTER)
    assert read(data, differences=False)[0] == [list(range(1, 11)), BEFORE + AFTER]
    with pytest.raises(tg.InputError, match="week may hold ids"):
        read(data)


def test_the_roles_of_a_long_table_can_be_named():
    data = text("k,when,y,z", [*range(5)] * 2, "a" * 5 + "b" * 5, BEFORE + AFTER, AFTER + BEFORE)
    assert read(data, id="k", occasion="when", value="y")[0] == [BEFORE, AFTER]
    assert read(data, occasion="when", value="z")[0] == [AFTER, BEFORE]


def test_missing_values_are_dropped_and_told():
    values, told = read("a,b\n5,2\n,3\n9,NA\n4,7\n8,NA")
    assert values == [[5, 4], [2, 7]]
    assert "3 pairs dropped" in told


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (text("arm,score", [1, 2] * 5, BEFORE + AFTER), "groups_test"),
        (text("kind,score", "ab" * 5, BEFORE + AFTER), "groups_test"),
        (text("patient,a,b", [1, 1, 1, 2, 2], BEFORE, AFTER), "to be independent"),
        (text("a,b", BEFORE, [3, 4, -99, 4, 5]), "-99"),
    ],
)
def test_doubtful_readings_are_questions(data, cause):
    with pytest.raises(tg.InputError, match=cause):
        read(data)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ("a,b\n5,2\n9,4\n4,", {}, "a has 3 values and column b has 2"),
        ({"a": BEFORE, "b": AFTER[:3]}, {}, "needs pairs"),
        ((BEFORE, AFTER[:3]), {}, "needs pairs"),
        (text("a,b,c", BEFORE, AFTER, BEFORE), {}, "any two of a, b, c"),
        (BEFORE, {"differences": False}, "two columns of values"),
        (text("a,b", BEFORE, AFTER), {"y": "a"}, "give both"),
        (text("a,b", BEFORE, AFTER), {"x": "a", "y": 1}, "different columns"),
        ("a,b\n5,2\n9,x\n4,1", {}, "not a number"),
        ("a,b\n5,NA\nNA,4", {}, "no row"),
    ],
)
def test_refusals(data, options, message):
    with pytest.raises(tg.InputError, match=message):
        read(data, **options)
