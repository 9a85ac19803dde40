"""The progress bar, on standard error."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from .limits import Progress, no_progress

_BAR = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
_COMPILING = "{desc}: compiling, which only a first run needs"


@contextmanager
def progress_bar(label: str, shown: bool | None, delay: float = 2.0) -> Iterator[Progress]:
    """A bar that appears after `delay` seconds. With `shown=None`, only on a terminal."""
    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    if not (on_terminal if shown is None else shown):
        yield no_progress
        return
    from tqdm import tqdm

    from tablegen_kernels.compiling import watching

    bar = tqdm(
        desc=label,
        total=1.0,
        delay=delay,
        bar_format=_BAR,
        mininterval=0.1 if on_terminal else 30,  # A log gets a line now and then.
        miniters=0,
        smoothing=0,
    )

    def set_compiling(compiling: bool) -> None:
        """Time spent compiling says nothing about the time left, and is left out."""
        bar.bar_format = _COMPILING if compiling else _BAR
        if not compiling:
            bar.unpause()
        elif on_terminal or bar.delay:
            bar.delay = 0
            bar.refresh()

    def advance(share: float) -> None:
        if bar.bar_format == _BAR:
            bar.update(max(0, min(float(share), 1.0) - bar.n))

    with bar, watching(set_compiling):
        yield advance
        advance(1.0)
