"""Check that the series' stated errors cover its misses: python scripts/check_series.py [PART...]

The random cases come from a seed that scripts/fit_series.py does not use. `table` prints the table
of docs/validation.md. The exit status is 1 if any miss is not covered.
"""

import argparse
import random
import statistics
import sys
from collections.abc import Iterable, Iterator
from itertools import combinations, islice
from pathlib import Path

from series_checks import panels, truths
from series_checks.measuring import Miss, misses, misses_at_any_size
from tablegen.nulls.registry import make_request
from tablegen.store.search import stored_sizes

Found = Iterator[tuple[panels.Panel, list[Miss]]]

_TABLE = [(4, 3, 50), (5, 4, 30), (6, 5, 20), (7, 6, 15), (8, 7, 10), (9, 8, 6), (10, 9, 4)]
_TABLE += [(6, 3, 20), (10, 3, 20)]
_SHIPPED_CASES, _LARGE_CASES = 60, 60


def _measured(cases: Iterable[truths.Case]) -> Found:
    return ((panel, list(misses(panel, found))) for panel, found in cases)


def _table() -> Found:
    yield from _measured(truths.shipped(*sizes) for sizes in _TABLE)
    yield from _measured(truths.counted(panels.tied(5, 20, tied)) for tied in (1, 3, 20))


def _shipped(seed: int) -> Found:
    """The largest n for each p and k, and a sample of the rest."""
    largest, others = [], []
    for k, p in combinations(range(1, 16), 2):
        stored = stored_sizes(make_request("S", {"p": p, "k": k, "n": 1}).series, [])
        largest += [(p, k, n) for n in stored[-1:]]
        others += [(p, k, n) for n in stored[1:-1]]
    chosen = largest + random.Random(seed).sample(others, _SHIPPED_CASES)
    return _measured(truths.shipped(*sizes) for sizes in chosen)


def _found(part: str, seed: int, cache: Path | None) -> Found:
    if part == "table":
        return _table()
    if part == "shipped":
        return _shipped(seed)
    if part == "brackets":
        large = panels.large_panels(seed, _LARGE_CASES)
        return ((panel, list(misses_at_any_size(panel))) for panel in large)
    return _measured(truths.cases(part, seed, cache))


def _line(panel: panels.Panel, found: list[Miss]) -> str:
    cells = [panels.name(panel)]
    for is_s in (True, False):
        some = [miss for miss in found if (miss.statistic == "S") == is_s]
        cells += [f"{max((miss[i] for miss in some), default=0):.1e}" for i in (1, 2)]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parts = ["table", "shipped", *truths.SOURCES, "brackets"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--seed", type=int, default=102)
    parser.add_argument("--panels", type=int, help="the most to try in each part")
    parser.add_argument("--cache", type=Path, help="a folder in which to keep the true tails")
    given, failed = parser.parse_args(), False
    if unknown := set(given.parts) - set(parts):
        parser.error(f"unknown part {unknown.pop()}")
    for part in given.parts or parts:
        shares, count = [], 0
        for panel, found in islice(_found(part, given.seed, given.cache), given.panels):
            count += 1
            shares += [miss.share for miss in found]
            if part == "table":
                print(_line(panel, found), flush=True)
            for miss in found:
                if miss.share > 1:
                    print(f"NOT COVERED: {panels.name(panel)}: {miss}", flush=True)
        failed |= bool(max(shares) > 1)
        print(
            f"{part}: {count} panels, {len(shares)} distributions; miss over stated error: "
            f"median {statistics.median(shares):.2f}, largest {max(shares):.2f}",
            flush=True,
        )
    sys.exit(failed)


if __name__ == "__main__":
    main()
