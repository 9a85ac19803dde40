import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq

import tablegen as tg
from tablegen.core.limits import Resources, no_progress
from tablegen.nulls.feasibility import compute_one
from tablegen.nulls.registry import make_request

COMMAND = [sys.executable, "-m", "tablegen"]
RESOURCES = Resources(2, 4e9, no_progress)


def fresh(statistic, **parameters):
    """Computed, whatever the shipped tables hold."""
    return compute_one(make_request(statistic, parameters), RESOURCES)


def counts_of(distribution):
    return dict(zip(distribution.support, distribution.counts, strict=True))


def probabilities_of(distribution):
    return {x: Fraction(c, distribution.total) for x, c in counts_of(distribution).items()}


def rows_in(folder):
    files = sorted(Path(folder).rglob("*.parquet"))
    return {str(file.relative_to(folder)): pq.read_table(file).to_pylist() for file in files}


def by(table, column):
    return {row[column]: row for row in table}


def totals(data, **options):
    result = tg.rankings_test(data, method="asymptotic", **options)
    return {row["object"]: row["total"] for row in result.tables["objects"]}


def latex_overruns(body, folder, options=""):
    """Compile it in an article, and list what does not fit."""
    opening = rf"\documentclass[{options}]{{article}}\usepackage{{booktabs}}\begin{{document}}"
    # A table's real width would be hidden by the box that centres it.
    text = opening + body.replace(r"\makebox[\linewidth]", r"\mbox") + r"\end{document}"
    (folder / "all.tex").write_text(text)
    command = ["pdflatex", "-halt-on-error", "-draftmode", "all.tex"]
    log = subprocess.run(command, cwd=folder, capture_output=True, text=True, input="")
    assert log.returncode == 0, log.stdout[-600:]
    return re.findall(r"Overfull.*|Float too large.*", log.stdout)


def from_integers(counts, digits):
    data = b"".join(count.to_bytes(4 * digits, "little") for count in counts)
    return np.frombuffer(data, "<u4").astype(np.uint64).reshape(-1, digits)
