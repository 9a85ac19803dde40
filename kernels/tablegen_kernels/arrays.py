"""The array types that the kernels exchange."""

import math
from collections.abc import Callable
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Ints32 = NDArray[np.int32]
Bytes = NDArray[np.uint8]
Words = NDArray[np.uint64]
Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Item = TypeVar("Item", bound=np.generic)

_MARGIN = 64
_CACHE_LINE = 64  # bytes

# Called with the share of the work done, from 0 to 1. It may raise to stop the work.
Progress = Callable[[float], None]


def no_progress(share: float) -> None:
    """Ignore progress."""


def private_zeros(shape: tuple[int, ...], dtype: type[Item]) -> NDArray[Item]:
    """Zeros that start a cache line, with a margin so that no other array shares one with them."""
    size = math.prod(shape)
    room = np.zeros(size + 2 * _MARGIN + _CACHE_LINE, dtype)[_MARGIN:]
    skipped = -room.ctypes.data % _CACHE_LINE // room.itemsize
    return room[skipped : skipped + size].reshape(shape)
