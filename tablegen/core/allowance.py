"""What the system allows this process: its control groups' limits, and its address space."""

import math
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

_OWN_PROCESS = Path("/proc/self")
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


def _words(path: Path) -> list[list[str]]:
    with suppress(OSError):
        return [line.split() for line in path.read_text(errors="surrogateescape").splitlines()]
    return []


def _unescaped(field: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda found: chr(int(found[1], 8)), field)


def _groups(controller: str) -> Iterator[Path]:
    """The folders of this process's group and of those above it, whose limits all apply."""
    mounts = _words(_OWN_PROCESS / "mountinfo")
    for line in _words(_OWN_PROCESS / "cgroup"):
        _, controllers, own = " ".join(line).split(":", 2)
        if controllers and controller not in controllers.split(","):
            continue
        for _, _, _, root, place, *_, kind, _, options in (m for m in mounts if len(m) >= 10):
            first_version = kind == "cgroup" and controller in options.split(",")
            if first_version if controllers else kind == "cgroup2":
                # A container may see only its own part of the tree, under the host's name for it.
                inside = PurePosixPath()
                with suppress(ValueError):
                    inside = PurePosixPath(own).relative_to(_unescaped(root))
                yield from (Path(_unescaped(place), part) for part in (inside, *inside.parents))


def _numbers(*paths: Path) -> list[int]:
    """'max' and -1 mean no limit, and are left out."""
    words = (word for path in paths for line in _words(path) for word in line)
    return [int(word) for word in words if word.isdecimal()]


def cgroup_memory() -> float:
    files = (group / name for group in _groups("memory") for name in _MEMORY_FILES)
    return min(_numbers(*files), default=math.inf)


def cgroup_cores() -> float:
    """The CPU quota: the time allowed in a period, over the period."""
    cores = math.inf
    for group in _groups("cpu"):
        names = ("cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us")
        match _numbers(*(group / name for name in names)):
            case [quota, period] if period:
                cores = min(cores, quota / period)
    return cores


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
