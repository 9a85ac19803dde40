"""A tiny kernel in a package of its own meets each way in which Numba's cache can fail."""

import os
import resource
import subprocess
import sys

import pytest

KERNEL = """
from tablegen_kernels.jit import lean_kernel
from .step import step

@lean_kernel
def run(x):
    return step(x)
"""
STEP = """
from tablegen_kernels.jit import helper
from .constants import ADDED

@helper
def step(x):
    return x + ADDED
"""
REPORT = "from tiny.kernel import run; print(run(1), len(run.stats.cache_hits))"


@pytest.fixture
def run(tmp_path):
    """Run the kernel in a new process; return its result and whether the cache gave it."""
    (tmp_path / "tiny").mkdir()
    files = {"__init__": "", "kernel": KERNEL, "step": STEP, "constants": "ADDED = 1"}
    for name, text in files.items():
        (tmp_path / "tiny" / f"{name}.py").write_text(text)

    def run(before="", **options):
        ran = subprocess.run(
            [sys.executable, "-B", "-c", f"{before}\n{REPORT}"],
            cwd=tmp_path,
            env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")},
            capture_output=True,
            text=True,
            **options,
        )
        assert ran.stderr == ""
        return tuple(map(int, ran.stdout.split()))

    return run


def flip_the_middle_byte(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


@pytest.mark.parametrize(
    ("files", "damage"), [("*.nbi", lambda content: b""), ("*.nbc", flip_the_middle_byte)]
)
def test_a_damaged_cache_is_passed_over_and_mended(run, tmp_path, files, damage):
    assert run() == (2, 0)
    [path] = tmp_path.rglob(files)
    path.write_bytes(damage(path.read_bytes()))
    assert [run(), run()] == [(2, 0), (2, 1)]


def test_an_upgrade_of_an_imported_file_runs_no_stale_code_even_if_saving_fails(run, tmp_path):
    def allow_only_the_index():
        resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))

    assert run() == (2, 0)
    [entry] = tmp_path.rglob("*.nbc")
    stale = entry.read_bytes()
    (tmp_path / "tiny" / "constants.py").write_text("ADDED = 5")
    assert run(preexec_fn=allow_only_the_index) == (6, 0)
    assert entry.read_bytes() == stale
    assert run() == (6, 0)


def test_kernels_compile_without_the_private_parts_of_numba(run):
    # Numba's own library uses the option, so that is loaded before the option goes.
    before = """
import numba.core.caching, numba.core.cpu, numba.core.registry
numba.core.registry.cpu_target.target_context.refresh()
del numba.core.cpu._options_mixin._nrt, numba.core.caching.FunctionCache
"""
    assert run(before) == (2, 0)
