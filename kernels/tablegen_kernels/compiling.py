"""Tell whoever shows progress when a kernel is being compiled. This does not load Numba."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

# Called with True when compiling starts and False when it ends, on the thread that compiles.
Watcher = Callable[[bool], None]

_watchers: list[Watcher] = []


@contextmanager
def watching(watcher: Watcher) -> Iterator[None]:
    _watchers.append(watcher)
    try:
        yield
    finally:
        _watchers.remove(watcher)


def announce(compiling: bool) -> None:
    for watcher in list(_watchers):
        watcher(compiling)
