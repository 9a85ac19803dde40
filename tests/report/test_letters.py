from itertools import combinations

import numpy as np
import pytest

import tablegen as tg
from tablegen.report.letters import alike_groups, letters


def test_a_critical_difference_gives_the_longest_runs():
    positions = np.array([1, 1.5, 2, 2.2, 4])
    assert alike_groups(np.abs(positions - positions[:, None]) >= 1) == [[0, 1], [1, 2, 3], [4]]


@pytest.mark.parametrize("seed", range(20))
def test_objects_share_a_group_just_when_they_do_not_differ(seed):
    differs = np.triu(np.random.default_rng(seed).random((12, 12)) < (seed + 1) / 21, 1)
    differs |= differs.T
    groups = alike_groups(differs)
    assert set().union(*groups) == set(range(12))
    for a, b in combinations(range(12), 2):
        assert any({a, b} <= set(group) for group in groups) != differs[a, b]
    for group in groups:
        assert all(differs[j, group].any() for j in range(12) if j not in group)


def test_letters_go_on_past_the_alphabet():
    assert letters([[0, 1], [1]], 2) == ["a", "ab"]
    assert letters([[0], *[[1]] * 51, [0]], 2)[0] == "a a2"


def test_the_matrix_holds_the_deciding_p_values():
    result = tg.rankings_test({"object": [1] * 9, "b": [2] * 9, "c": [3] * 9}, posthoc="sign")
    adjusted = 3 * 2 / 2**9  # Holm's, for three sign tests
    row = {"object_": "b", "object": adjusted, "b": None, "c": adjusted}
    assert result.tables["matrix"][1] == row
    assert "0.01172 " in result.render(table="matrix")
