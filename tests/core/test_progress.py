"""What the bar says, on a clock that the test moves."""

import sys
import types

import numba

import tablegen_kernels.jit  # noqa: F401 (It listens to Numba.)
from tablegen.core.progress import progress_bar
from tablegen_kernels.compiling import announce


def test_a_log_is_told_once_of_compiling(capsys):
    with progress_bar("Generating", True):
        assert [numba.njit(lambda x: x + 1)(x) for x in (1, 1.5)] == [2, 2.5]
    assert capsys.readouterr().err.count("Generating: compiling") == 1


def test_the_time_left_leaves_out_compiling(capsys, monkeypatch):
    clock = types.SimpleNamespace(now=0.0)
    monkeypatch.setattr("tqdm.std.time", lambda: clock.now)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    with progress_bar("Generating", None) as advance:
        announce(True)
        clock.now = 9
        advance(0.001)
        assert "compiling" in capsys.readouterr().err.split("\r")[-1]
        clock.now = 18
        announce(False)
        clock.now = 23
        advance(0.25)
        assert capsys.readouterr().err.strip().endswith("<00:15")  # 5 s did a quarter
