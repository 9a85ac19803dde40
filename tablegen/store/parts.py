"""Keep the finished parts of a count on disk, so that it can go on after an interruption."""

import io
import os
import warnings
from collections import UserDict
from contextlib import suppress
from hashlib import sha256
from importlib import import_module
from pathlib import Path

import numpy as np

from ..core.limits import Resources
from ..nulls.passes import Computed, ModularCount, Part, Tallies, count_in_passes, wrong_parts
from .durability import replacing

_DIGEST_BYTES = 32


class SavedParts(UserDict[Part, Tallies]):
    """The sound parts of one count that a folder holds. A part that is added is written there.

    A file is a NumPy archive after a digest of the release, the count, the part and the archive.
    So one that is damaged, of another release, or in another's place is not taken.
    """

    def __init__(self, count: ModularCount, folder: Path) -> None:
        super().__init__()
        self._count, self._folder = count, folder
        self._name = sha256(count.key.encode()).hexdigest()[:16]
        every = [Part(modulus, block) for modulus in count.moduli for block in range(count.blocks)]
        on_disk = [part for part in every if self._path(part).exists()]
        self.data = {part: tallies for part in on_disk if (tallies := self._read(part))}
        for part in wrong_parts(count, self.data):
            del self.data[part]
        if unsound := len(on_disk) - len(self.data):
            text = f"damaged or stale parts in {folder} will be counted again: {unsound}"
            warnings.warn(text, stacklevel=1)

    def __setitem__(self, part: Part, tallies: Tallies) -> None:
        archive = io.BytesIO()
        np.savez(archive, **tallies)  # type: ignore[arg-type]
        try:
            with replacing(self._path(part)) as file:
                file.write(self._digest(part, archive.getvalue()) + archive.getvalue())
        except OSError as error:
            cause = error.strerror or error
            warnings.warn(
                f"going on without saving passes in {self._folder}: {cause}", stacklevel=1
            )
        self.data[part] = tallies

    @property
    def complete(self) -> bool:
        return len(self) == len(self._count.moduli) * self._count.blocks

    def remove(self) -> None:
        """Delete the files, and the folder if that empties it."""
        with suppress(OSError):
            for path in self._folder.glob(f"{self._name}-*.part"):
                path.unlink()
            self._folder.rmdir()

    def _path(self, part: Part) -> Path:
        return self._folder / f"{self._name}-{part.modulus}-{part.block}.part"

    def _digest(self, part: Part, archive: bytes) -> bytes:
        identity = repr((import_module("tablegen").__version__, self._count.key, *part))
        return sha256(identity.encode() + archive).digest()

    def _read(self, part: Part) -> Tallies | None:
        try:
            content = self._path(part).read_bytes()
        except OSError:
            return None
        digest, archive = content[:_DIGEST_BYTES], content[_DIGEST_BYTES:]
        if digest != self._digest(part, archive):
            return None
        with np.load(io.BytesIO(archive), allow_pickle=False) as arrays:
            names = self._count.totals.keys()
            return {name: arrays[name] for name in names} if names <= set(arrays) else None


def count_resumably(count: ModularCount, resources: Resources) -> Computed:
    """For a lookup or a test, which has no folder of its own: parts wait in the user's cache."""
    cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    parts = SavedParts(count, Path(cache, "tablegen", "passes"))
    yield from count_in_passes(count, resources, parts)
    parts.remove()
