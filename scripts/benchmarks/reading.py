"""Reading a large file, and refusing too large a one."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

# The readers alone.
_READ = """
import resource, sys, time
from tablegen.readers import RANKINGS, read
from tablegen import TooLargeError
started = time.process_time()
try:
    outcome = read(RANKINGS, sys.argv[1], {})[0].judges
except TooLargeError:
    outcome = 0
seconds = time.process_time() - started
print(seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3, outcome)
"""


def _write(path: Path, judges: int, objects: int, measured: bool) -> None:
    values = np.random.default_rng(0).random((1000, objects))
    cells = values.round(4) if measured else values.argsort(axis=1) + 1
    block = "".join(",".join(map(str, row)) + "\n" for row in cells.tolist())
    with path.open("w") as file:
        file.write(",".join(f"o{i}" for i in range(objects)) + "\n")
        file.writelines([block] * (judges // 1000))


def _cost(path: Path, judges: int) -> tuple[float, float]:
    """CPU seconds and the process's peak megabytes. No judges means a refusal."""
    command = [sys.executable, "-c", _READ, str(path)]
    seconds, megabytes, read = subprocess.check_output(command).split()
    if int(read) != judges:
        raise AssertionError(f"{int(read)} judges were read, not {judges}")
    return float(seconds), float(megabytes)


def reading(slow: bool) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data.csv")
        for measured in (False, True):
            _write(path, 100_000, 20, measured)
            seconds, megabytes = min(_cost(path, 100_000) for _ in range(2))
            kind = "measurements" if measured else "ranks"
            print(f"100,000 x 20 {kind}: {seconds:.2f} s and {megabytes:.0f} MB")


def refusing(slow: bool) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data.csv")
        for judges, objects in ((250_000, 100), (2_000_000, 5), (10_000, 1500)):
            _write(path, judges, objects, measured=False)
            seconds, megabytes = _cost(path, 0)
            print(f"{judges:,} x {objects:,} is refused in {seconds:.1f} s and {megabytes:.0f} MB")


PARTS = (reading, refusing)
