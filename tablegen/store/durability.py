"""Keep a folder of tables whole through a crash, a power cut or a second sweep."""

import errno
import os
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from filelock import FileLock, Timeout

from ..core import files

LOCK_NAME = ".lock"
_SECONDS_OF_SILENT_WAITING = 2.0
_SECONDS_UNTIL_ABANDONED = 3600
# Windows cannot open a folder, and some network file systems cannot sync one.
_CANNOT_SYNC = (errno.EACCES, errno.EBADF, errno.EINVAL, errno.ENOTSUP)
_CANNOT_LOCK = (errno.ENOLCK, errno.ENOTSUP)


def _sync_folder(folder: Path) -> None:
    try:
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
    except OSError as error:
        if error.errno not in _CANNOT_SYNC:
            raise


def _make_folder(folder: Path) -> None:
    missing = [each for each in (folder, *folder.parents) if not each.exists()]
    folder.mkdir(parents=True, exist_ok=True)
    for each in missing:
        _sync_folder(each.parent)


def _remove_abandoned(folder: Path) -> None:
    """A killed sweep leaves its temporary file. A recent one may be another machine's."""
    for path in folder.glob("*.partial"):
        with suppress(OSError):
            if time.time() - path.stat().st_mtime > _SECONDS_UNTIL_ABANDONED:
                path.unlink()


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """When this ends, the file and its folders are on the disk."""
    _make_folder(path.parent)
    _remove_abandoned(path.parent)
    with files.replacing(path) as file:
        yield file
    _sync_folder(path.parent)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold the folder's lock, and warn if that means a wait."""
    _make_folder(folder)
    lock = FileLock(folder / LOCK_NAME)
    try:
        lock.acquire(timeout=_SECONDS_OF_SILENT_WAITING)
    except Timeout:
        warnings.warn(f"waiting for another sweep to release {lock.lock_file}", stacklevel=1)
        lock.acquire()
    except OSError as error:
        if error.errno not in _CANNOT_LOCK:
            raise
        warnings.warn(f"{folder} cannot be locked, so run one sweep in it at a time", stacklevel=1)
    try:
        yield
    finally:
        lock.release()
