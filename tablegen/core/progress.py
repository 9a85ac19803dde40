"""The progress bar, on standard error."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from .limits import Progress, no_progress


@contextmanager
def progress_bar(label: str, shown: bool | None, delay: float = 2.0) -> Iterator[Progress]:
    """A bar that appears after `delay` seconds. With `shown=None`, only on a terminal."""
    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    if not (on_terminal if shown is None else shown):
        yield no_progress
        return
    from tqdm import tqdm

    layout = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    # A log gets a line now and then, not ten a second.
    interval = 0.1 if on_terminal else 30
    with tqdm(
        desc=label, total=1.0, delay=delay, bar_format=layout, mininterval=interval, miniters=0
    ) as bar:

        def advance(share: float) -> None:
            bar.update(max(0.0, min(float(share), 1.0) - bar.n))

        yield advance
        advance(1.0)
