"""Counts as the coefficients of a polynomial, whose arithmetic is FLINT's."""

import math
from collections.abc import Sequence

from flint import fmpz, fmpz_poly

from ..core.limits import BEYOND_REACH, Cost

_MOST_COEFFICIENTS = 10**8


def field_width(total: int) -> int:
    """Bits, in whole bytes, that hold any count up to `total`.

    A polynomial's value at 2^width is one integer, in which a shift or a sum is a single pass.
    """
    return 8 * (total.bit_length() // 8 + 1)


def unpacked(packed: fmpz, width: int) -> fmpz_poly:
    data, size = int(packed).to_bytes(packed.bit_length() // 8 + 1, "little"), width // 8
    return fmpz_poly(
        [int.from_bytes(data[i : i + size], "little") for i in range(0, len(data), size)]
    )


def product(factors: Sequence[fmpz_poly]) -> fmpz_poly:
    """By halves, since fast multiplication gains most on factors of like size."""
    if len(factors) < 2:
        return factors[0] if factors else fmpz_poly([1])
    return product(factors[::2]) * product(factors[1::2])


def histogram_of(polynomial: fmpz_poly) -> dict[int, int]:
    return {power: int(count) for power, count in enumerate(polynomial.coeffs()) if count}


def product_cost(coefficients: float, bits: float, passes: float = 1) -> Cost:
    """Of multiplying out a polynomial of this size, and of making a Distribution of it."""
    if coefficients > _MOST_COEFFICIENTS:
        return BEYOND_REACH
    size = coefficients * (bits / 8 + 8)
    work = 3000 * coefficients + passes * 1.2 * size * math.log2(size)
    return Cost(coefficients, 300 * coefficients + 12 * size, work)
