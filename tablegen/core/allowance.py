"""What the system allows this process: its control groups' memory, and its address space."""

import math
import sys
from contextlib import suppress
from functools import cache
from itertools import product
from pathlib import Path

_OWN_GROUPS, _TREE = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
# Beyond memory.high a process is slowed to a crawl. The last name is that of cgroups version 1.
_MEMORY_FILES = ("memory.max", "memory.high", "memory.limit_in_bytes")
_COMPILER_BYTES = 4e8
_SIGNS_OF_NO_ROOM = (
    "failed to map segment",
    "cannot map zero-fill pages",
    "can't start new thread",
    "Failed to launch worker thread",
    "Cannot allocate memory",
)


def _lines(path: Path) -> list[str]:
    with suppress(OSError):
        return path.read_text(errors="surrogateescape").splitlines()
    return []


@cache
def total_memory() -> int:
    """The machine's, or the least limit of this process's group and of those above it.

    Slurm and systemd limit an inner group, and the libraries for this read only the outermost.
    """
    import psutil

    limits = []
    for _, controller, own in (line.split(":", 2) for line in _lines(_OWN_GROUPS)):
        if controller in ("", "memory"):
            inner = Path(own.lstrip("/"))
            for group, name in product((inner, *inner.parents), _MEMORY_FILES):
                limits += _lines(_TREE / controller / group / name)
    return min([psutil.virtual_memory().total, *map(int, filter(str.isdecimal, limits))])


def _address_limits() -> dict[str, int]:
    """`ulimit -v` and `ulimit -d` where they are set, under psutil's names for what they count."""
    if sys.platform == "win32":
        return {}
    import resource

    kinds = {"vms": resource.RLIMIT_AS, "data": resource.RLIMIT_DATA}
    sizes = {name: resource.getrlimit(kind)[0] for name, kind in kinds.items()}
    return {name: size for name, size in sizes.items() if size != resource.RLIM_INFINITY}


def address_space() -> float:
    return min(_address_limits().values(), default=math.inf)


def free_address_space() -> float:
    """What is left once the compiler is loaded. Libraries reserve far more than they use."""
    if not (limits := _address_limits()):
        return math.inf
    import psutil

    used = psutil.Process().memory_info()
    to_come = 0 if "numba" in sys.modules else _COMPILER_BYTES
    return float(min(size - getattr(used, name, 0) for name, size in limits.items()) - to_come)


def ran_out_of_memory(error: BaseException | None) -> bool:
    """Under a limit on address space it is often a library or a thread that finds no room."""
    if error is None:
        return False
    if isinstance(error, MemoryError):
        return True
    signs = _address_limits() and any(sign in str(error) for sign in _SIGNS_OF_NO_ROOM)
    return bool(signs) or ran_out_of_memory(error.__cause__ or error.__context__)
