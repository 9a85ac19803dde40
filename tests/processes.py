"""Sweeps in processes of their own."""

import subprocess
import time

from helpers import COMMAND

FIRST_FILE = "critical_values/S.parquet"


def start(arguments, out, **options):
    command = [*COMMAND, "generate", *arguments.split(), "--out", str(out)]
    return subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options
    )


def wait_for(process, condition):
    """However slow the machine, for as long as the process runs."""
    while not condition():
        assert process.poll() is None, process.communicate()
        time.sleep(0.05)
