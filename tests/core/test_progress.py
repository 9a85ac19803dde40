"""What the bar says, on a clock that the test moves."""

import sys
import types

import numba
import pytest

import tablegen_kernels.jit  # noqa: F401 (It listens to Numba.)
from tablegen.core import progress
from tablegen_kernels.compiling import announce


@pytest.fixture
def clock(monkeypatch):
    clock = types.SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr(progress, "time", clock)
    return clock


def test_a_log_is_told_once_of_compiling(capsys):
    with progress.progress_bar("Generating", True):
        assert [numba.njit(lambda x: x + 1)(x) for x in (1, 1.5)] == [2, 2.5]
    assert capsys.readouterr().err.count("Generating: compiling") == 1


def test_the_time_left_leaves_out_compiling_and_early_guesses(capsys, clock, monkeypatch):
    def shown(share):
        advance(share)
        advance.__self__._bar.refresh()
        return capsys.readouterr().err.split("\r")[-1].strip()

    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    with progress.progress_bar("Generating", None, delay=0) as advance:
        announce(True)
        clock.now = 18
        assert "compiling" in shown(0.0005)
        announce(False)
        clock.now = 19
        assert "<" not in shown(0.001)
        clock.now = 23
        assert shown(0.25).endswith("<00:15")  # 5 s did a quarter
