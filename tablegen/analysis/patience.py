"""Telling the user at once that something will take long."""

import sys

from .options import Options

_PATIENCE = 10e9  # nanoseconds


def announce(what: str, work: float, quicker: str, options: Options) -> bool:
    """`work` is in nanoseconds of one core. `progress=False` asks for silence. True if told."""
    if work <= _PATIENCE or options.progress is False or sys.stderr is None:
        return False
    seconds = work / 1e9
    spans = ((2 * 3600, 3600, "hours"), (120, 60, "minutes"), (0, 1, "seconds"))
    unit, name = next((unit, name) for least, unit, name in spans if seconds >= least)
    amount = float(f"{seconds / unit:.2g}")
    print(
        f"tablegen: {what} will take about {amount:,.0f} {name} of one core; {quicker}.",
        file=sys.stderr,
        flush=True,
    )
    return True
