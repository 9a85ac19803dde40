"""The progress bar, on standard error."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .limits import Progress, no_progress

_BAR = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}"
_COMPILING = "{desc}: compiling, which only a first run needs"
# The time left is a guess until this share is done, or the work has run for this long.
_TELLING_SHARE, _TELLING_SECONDS = 0.02, 10.0


class _Display:
    """Drives a tqdm bar. Time spent compiling says nothing about the time left, and is left out."""

    def __init__(self, bar: Any, on_terminal: bool) -> None:
        self._bar, self._on_terminal = bar, on_terminal
        self._working_since = time.monotonic()
        self._compiling_since: float | None = None
        self._has_compiled = False

    def advance(self, share: float) -> None:
        if self._compiling_since is not None:
            return
        share = max(self._bar.n, min(float(share), 1.0))
        worked = time.monotonic() - self._working_since
        left = ""
        if share >= _TELLING_SHARE or (share > 0 and worked >= _TELLING_SECONDS):
            left = "<" + self._bar.format_interval(worked * (1 - share) / share)
        self._bar.bar_format = _BAR + left
        self._bar.update(share - self._bar.n)

    def set_compiling(self, compiling: bool) -> None:
        if compiling:
            self._compiling_since = time.monotonic()
            self._bar.bar_format, self._bar.delay = _COMPILING, 0
            if self._on_terminal or not self._has_compiled:
                self._bar.refresh()
            self._has_compiled = True
        elif self._compiling_since is not None:
            self._working_since += time.monotonic() - self._compiling_since
            self._compiling_since = None


@contextmanager
def progress_bar(label: str, shown: bool | None, delay: float = 2.0) -> Iterator[Progress]:
    """A bar that appears after `delay` seconds. With `shown=None`, only on a terminal."""
    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    if not (on_terminal if shown is None else shown):
        yield no_progress
        return
    from tqdm import tqdm

    from tablegen_kernels.compiling import watching

    # A log gets a line now and then, not ten a second.
    interval = 0.1 if on_terminal else 30
    with tqdm(
        desc=label, total=1.0, delay=delay, bar_format=_BAR, mininterval=interval, miniters=0
    ) as bar:
        display = _Display(bar, on_terminal)
        with watching(display.set_compiling):
            yield display.advance
        display.advance(1.0)
