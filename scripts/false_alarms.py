"""How often each procedure raises a false alarm at the 5% level, as a Markdown table.

    python scripts/false_alarms.py [--trials N] [WORD...]

Every trial draws seeded data and calls the public function. Under a complete null all objects are
equal. Under a partial one some differ, and only a verdict against equal objects is an alarm.
"""

import argparse

from alarms.rates import rates
from alarms.scenarios import SCENARIOS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", metavar="WORD", help="only scenarios that name one")
    parser.add_argument("--trials", type=int, default=2000)
    arguments = parser.parse_args()
    print("| Data | False alarms, % |\n|---|---|")
    for name, scenario in SCENARIOS.items():
        if not arguments.words or any(word in name for word in arguments.words):
            found = rates(scenario, arguments.trials).items()
            print(f"| {name} | {', '.join(f'{k} {100 * v:.1f}' for k, v in found)} |", flush=True)


if __name__ == "__main__":
    main()
