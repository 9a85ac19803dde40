"""Speed and memory, as ratios within one run: python scripts/benchmark.py [--slow] [PART...]

Run it on an idle machine. Rivals take turns, and medians are reported.
"""

import argparse
import pkgutil
from importlib import import_module

import benchmarks
from tablegen_kernels.stand_ins import without_stand_ins


def main() -> None:
    names = [f"benchmarks.{module.name}" for module in pkgutil.iter_modules(benchmarks.__path__)]
    every = [part for name in names for part in getattr(import_module(name), "PARTS", ())]
    parts = {part.__name__: part for part in every}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--slow", action="store_true", help="also run the baseline's long cases")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"unknown part {unknown.pop()}")
    for name in arguments.parts or parts:
        with without_stand_ins():
            parts[name](arguments.slow)


if __name__ == "__main__":
    main()
