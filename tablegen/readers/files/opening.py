"""Open a path, standard input or an open file as a stream of bytes that can be read again."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, BinaryIO, NamedTuple

from ...core.errors import InputError, TooLargeError

_MEGABYTE, _MAX_MEGABYTES = 10**6, 400


class Opened(NamedTuple):
    stream: BinaryIO
    name: str
    was_text: bool  # so it is now UTF-8


def is_file(data: Any) -> bool:
    return isinstance(data, str | os.PathLike) or hasattr(data, "read")


def chunks(stream: BinaryIO) -> Iterator[bytes]:
    stream.seek(0)
    while chunk := stream.read(_MEGABYTE):
        yield chunk


def start_of(stream: BinaryIO) -> bytes:
    return next(chunks(stream), b"")


def _check_length(name: str, length: int) -> None:
    if length > _MAX_MEGABYTES * _MEGABYTE:
        raise TooLargeError(f"{name or 'the file'} is larger than the limit of {_MAX_MEGABYTES} MB")


def _copied(file: Any, name: str) -> Opened:
    copy, was_text = io.BytesIO(), False
    while part := file.read(_MEGABYTE):
        was_text = isinstance(part, str)
        copy.write(part.encode(errors="replace") if was_text else part)
        _check_length(name, copy.tell())
    return Opened(copy, name, was_text)


@contextmanager
def opened(data: Any) -> Iterator[Opened]:
    """'-' is standard input."""
    name = "" if hasattr(data, "read") else os.fsdecode(data)
    with ExitStack() as stack:
        try:
            if hasattr(data, "read") or name == "-":
                source = _copied(sys.stdin.buffer if name else data, name)
            else:
                file = stack.enter_context(open(name, "rb"))
                _check_length(name, length := os.fstat(file.fileno()).st_size)
                source = Opened(file, name, False) if length else _copied(file, name)  # a pipe
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or error
            raise InputError(f"cannot read {name[:200] or 'the file'}: {cause}") from error
        yield source
