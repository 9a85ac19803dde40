"""Numba's cache of machine code, made safe: whatever goes wrong with it only costs a compilation.

Numba's own watches only the file that defines a kernel, trusts what it reads, and lets a failure
to read or write end the program.
"""

import ast
import hashlib
import inspect
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache
from numba.core.serialize import dumps


@cache
def _imports(source: Path) -> list[Path]:
    """The files that `source` imports by relative names."""
    found = []
    for node in ast.parse(source.read_bytes()).body:
        if isinstance(node, ast.ImportFrom) and node.level:
            named = source.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            found += [named, *(named / alias.name for alias in node.names)]
    return [file for path in found if (file := path.with_suffix(".py")).is_file()]


@cache
def _digest_of_sources(source: Path) -> bytes:
    files = [source]
    for file in files:
        files += [each for each in dict.fromkeys(_imports(file)) if each not in files]
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).digest()


class _SealedFiles:
    """Seals each entry with a digest of its sources, its key and itself.

    Numba writes an index before the entry that it names, so a full disk or a second process can
    leave the index pointing at older code, or at code for other types.
    """

    def __init__(self, files: Any, sources: bytes) -> None:
        self._files, self._sources = files, sources
        self.flush = files.flush

    def _seal(self, key: object, content: bytes) -> bytes:
        return hashlib.sha256(self._sources + repr(key).encode() + content).digest()

    def load(self, key: object) -> Any:
        seal, content = self._files.load(key) or (None, b"")
        return pickle.loads(content) if seal == self._seal(key, content) else None

    def save(self, key: object, entry: object) -> None:
        content = dumps(entry)
        sealed = self._seal(key, content), content
        try:
            self._files.save(key, sealed)
        except Exception:  # The index may be unreadable: start a new one.
            self._files.flush()
            self._files.save(key, sealed)


class SafeCache(FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        sources = _digest_of_sources(Path(inspect.getfile(function)))
        self._cache_file: Any = _SealedFiles(self._cache_file, sources)

    def load_overload(self, *arguments: Any) -> Any:
        with suppress(Exception):  # Unpickling damaged bytes can raise anything.
            return super().load_overload(*arguments)
        return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):
            super().save_overload(*arguments)
