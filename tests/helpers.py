import sys
from fractions import Fraction
from pathlib import Path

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
