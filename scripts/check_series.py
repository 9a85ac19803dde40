"""Check that the series' stated errors cover its misses: python scripts/check_series.py [PART...]

`table` prints the table of docs/series.md. The exit status is 1 if any miss is not covered.
"""

import argparse
import statistics
import sys
from collections.abc import Callable, Iterator

from series_checks import panels
from series_checks.measuring import Miss, counted, misses, shipped, simulated

Found = Iterator[tuple[str, list[Miss]]]

_EDGE = [(4, 50), (5, 30), (6, 20), (7, 15), (8, 10), (9, 6), (10, 4)]
_DRAWS = 10**7


def _shipped(p: int, k: int, n: int) -> tuple[str, list[Miss]]:
    return f"p={p} k={k} n={n}", list(misses(*shipped(p, k, n)))


def table() -> Found:
    yield from (_shipped(p, p - 1, n) for p, n in _EDGE)
    yield from (_shipped(p, 3, 20) for p in (6, 10))
    for p, n in [(5, 20), (6, 12)]:
        for with_ties in (1, 2, 3, n // 2, n):
            panel = panels.tied(p, n, with_ties)
            yield f"p={p} n={n}, {with_ties} tied", list(misses(panel, counted(panel)))


def counts() -> Found:
    return (_shipped(*sizes) for sizes in panels.shipped_sizes())


def ties() -> Found:
    return ((name, list(misses(each, counted(each)))) for name, each in panels.small_panels())


def simulations() -> Found:
    for name, panel in panels.large_panels():
        yield name, list(misses(panel, list(simulated(panel, _DRAWS))))


def _line(name: str, found: list[Miss]) -> str:
    cells = [name]
    for is_s in (True, False):
        some = [miss for miss in found if (miss.statistic == "S") == is_s]
        cells += [f"{max((miss[i] for miss in some), default=0):.1e}" for i in (1, 2)]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parts: dict[str, Callable[[], Found]] = {
        part.__name__: part for part in (table, counts, ties, simulations)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    chosen = parser.parse_args().parts or list(parts)
    if unknown := set(chosen) - set(parts):
        parser.error(f"unknown part {unknown.pop()}")
    failed = False
    for part in chosen:
        print(f"{part}: | panel | S, true | S, stated | others, true | others, stated |")
        shares = []
        for name, found in parts[part]():
            if part in ("table", "simulations"):
                print(_line(name, found), flush=True)
            for miss in found:
                shares.append(miss.share)
                if miss.share > 1:
                    print(f"NOT COVERED: {name}: {miss}", flush=True)
        failed |= max(shares) > 1
        middle, most = statistics.median(shares), max(shares)
        print(f"{len(shares)} distributions; miss over stated error: {middle=:.2f} {most=:.2f}\n")
    sys.exit(failed)


if __name__ == "__main__":
    main()
