"""Replace a file so that neither a crash nor a second writer can leave half of one."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from .errors import InputError


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A hidden file, which takes the name `path` once it is whole and on the disk."""
    # The name is unique because a lock may not hold between the machines that share a disk.
    temporary = path.with_name(f".{os.urandom(16).hex()}.partial")
    try:
        with open(temporary, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):  # There may be no old file, and some disks have no permissions.
            shutil.copymode(path, temporary)
        os.replace(temporary, path)
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_whole(path: str | os.PathLike[str], content: bytes) -> None:
    """For a file that the user named."""
    target = Path(os.path.realpath(path))  # A link stays a link.
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        is_special = target.exists() and not target.is_file()  # such as a named pipe
        with open(target, "wb") if is_special else replacing(target) as file:
            file.write(content)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error
