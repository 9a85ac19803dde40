"""Where an entry lives in a folder of tables, and the columns of each format version."""

import os
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from ..core.errors import InputError
from ..core.request import Request

# Version 2 adds two columns to critical values. Version 1 is only read.
FORMAT_VERSION = 2
ADDED_IN_VERSION_2 = {"error": "double", "neighbour_exact": "string"}
VERSION_KEY, KIND_KEY = b"tablegen.format_version", b"tablegen.kind"
DISTRIBUTIONS, CRITICAL_VALUES = "distributions", "critical_values"

Folder = str | os.PathLike[str]
Folders = Folder | Iterable[Folder] | None

_KEY = {"statistic": "string", "parameters": "string", "p": "int64", "k": "int64", "n": "int64"}
COLUMNS = {
    DISTRIBUTIONS: _KEY
    | {
        "value": "double",
        "value_exact": "string",
        "count": "string",
        "total": "string",
        "tail": "double",
    },
    CRITICAL_VALUES: _KEY
    | {
        "alpha": "double",
        "alpha_exact": "string",
        "value": "double",
        "value_exact": "string",
        "level": "double",
        "level_exact": "string",
        "level_lower": "double",
        "method": "string",
    }
    | ADDED_IN_VERSION_2,
}


def columns_of(kind: str, version: int) -> dict[str, str]:
    return {k: v for k, v in COLUMNS[kind].items() if version > 1 or k not in ADDED_IN_VERSION_2}


def relative_path(kind: str, request: Request) -> str:
    """One file of critical values for each statistic; one of distributions for each series."""
    if kind == CRITICAL_VALUES:
        return f"{kind}/{request.statistic}.parquet"
    words = [f"{name}{value}" for name, value in (("p", request.p), ("k", request.k)) if value]
    if request.scores or request.sizes or request.blocks:
        from hashlib import sha256

        words.append(sha256(request.series.label.encode()).hexdigest()[:16])
    return f"{kind}/{request.statistic}/{'-'.join(words) or 'all'}.parquet"


@cache
def shipped_folder() -> str:
    import tablegen_tables

    # importlib.resources would find the same folder, at a tenth of a lookup's time to import.
    return os.path.dirname(tablegen_tables.__file__)


def checked_folders(tables: Folders) -> list[str]:
    """The user's folders, which must exist: a misspelt one would silently be passed over."""
    if tables is None:
        return []
    try:
        given = [tables] if isinstance(tables, str | os.PathLike) else list(tables)
        folders = [os.fspath(folder) for folder in given]
    except TypeError:
        raise InputError(f"tables must be a folder or a list of folders; got {tables!r}") from None
    for folder in folders:
        if not any(os.path.isdir(f"{folder}/{kind}") for kind in COLUMNS):
            raise InputError(f"{folder} is not a folder of tables written by tablegen generate")
    return folders


def table_files(folder: Folder) -> list[Path]:
    return sorted(path for path in Path(folder).rglob("*.parquet") if path.is_file())
