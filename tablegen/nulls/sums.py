"""Count a sum of independent parts, as the product of their polynomials in FLINT.

A part's coefficient of x^v is the number of ways in which it adds v.
"""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate

from flint import fmpz_mpoly_ctx, fmpz_poly

from ..core.limits import BEYOND_REACH, Cost

_MOST_COEFFICIENTS = 10**8
FEW_NUMBERS = 200  # FLINT gains only on more.
_Parts = Iterable[tuple[Mapping[int, int], int]]
_ONE = fmpz_poly([1])
_SPARSE = fmpz_mpoly_ctx.get(("x",), "lex")


def monomial(degree: int) -> fmpz_poly:
    return _ONE.left_shift(degree)


def product(parts: Sequence[fmpz_poly], length: int = 0) -> fmpz_poly:
    """By halves, since fast multiplication gains most on factors of like size.

    With a `length`, only the sums below it are counted.
    """
    if len(parts) < 2:
        return parts[0] if parts else _ONE
    first, second = product(parts[::2], length), product(parts[1::2], length)
    return first.mul_low(second, length) if length else first * second


def _is_sparse(part: fmpz_poly) -> bool:
    """Wide scores leave most of a part's coefficients 0, which only the sparse form passes over."""
    return 10 * len(histogram_of(part)) <= len(part)


def histogram_of_power(part: fmpz_poly, copies: int) -> dict[int, int]:
    if _is_sparse(part):
        return _sparse_product([(histogram_of(part), copies)])
    return histogram_of(part**copies)


def power(part: fmpz_poly, copies: int) -> fmpz_poly:
    if not _is_sparse(part):
        return part**copies
    counts = histogram_of_power(part, copies)
    return fmpz_poly([counts.get(total, 0) for total in range(copies * part.degree() + 1)])


def _sparse_product(parts: _Parts) -> dict[int, int]:
    """By ascending sum, of parts given as the ways to add each number, and their copies."""
    powers = (_SPARSE.from_dict({(v,): w for v, w in ways.items()}) ** n for ways, n in parts)
    whole = math.prod(powers, start=next(powers, _SPARSE.constant(1)))
    totals = [int(total) for (total,) in reversed(whole.monoms())]
    return dict(zip(totals, map(int, reversed(whole.coeffs())), strict=True))


def sums_through(half: _Parts, other_half: _Parts, most: int) -> tuple[int, int]:
    """In how many ways all these parts add up to at most, and to exactly, `most`."""
    low, high = _sparse_product(half), _sparse_product(other_half)
    sums, through = list(high), list(accumulate(high.values(), initial=0))
    at_most = sum(n * through[bisect_right(sums, most - total)] for total, n in low.items())
    return at_most, sum(n * high.get(most - total, 0) for total, n in low.items())


def subset_sums(copies: Mapping[int, int], most: int) -> fmpz_poly:
    """How many subsets of whole numbers, each with so many copies, have each sum up to `most`."""
    coins = ((_ONE + monomial(size), n) for size, n in copies.items() if size <= most)
    return product([coin.pow_trunc(n, most + 1) if n > 1 else coin for coin, n in coins], most + 1)


def distinct_sums(copies: Mapping[int, int]) -> float:
    """The most that the subsets can have."""
    return float(2 ** min(sum(math.log2(n + 1) for n in copies.values()), 1000))


def subsets_through(numbers: Sequence[int], most: int) -> tuple[int, int]:
    """How many subsets of these whole numbers add up to at most, and to exactly, `most`."""
    if most > 10**4 and most**2 > 10**4 * distinct_sums(Counter(numbers)):
        # Most sums are unattained, and each half of the numbers attains far fewer still.
        coins = [({0: 1, size: 1}, n) for size, n in Counter(numbers).items()]
        return sums_through(coins[::2], coins[1::2], most)
    if len(numbers) > FEW_NUMBERS:
        counts = subset_sums(Counter(numbers), most)
        return int(counts(1)), int(counts[most])
    width = len(numbers) + 2  # The product is held as its value at 2^width.
    kept, packed = (1 << width * (most + 1)) - 1, 1
    for size in numbers:
        if size <= most:
            packed = (packed + (packed << width * size)) & kept
    return packed % ((1 << width) - 1), packed >> width * most


def histogram_of(polynomial: fmpz_poly) -> dict[int, int]:
    return {total: int(count) for total, count in enumerate(polynomial.coeffs()) if count}


def product_cost(coefficients: float, bits: float, passes: float = 1) -> Cost:
    """Of multiplying out a polynomial of this size, and of making a Distribution of it."""
    if coefficients > _MOST_COEFFICIENTS:
        return BEYOND_REACH
    size = coefficients * (bits / 8 + 8)
    work = 3000 * coefficients + passes * 1.2 * size * math.log2(size)
    return Cost(coefficients, 300 * coefficients + 12 * size, work)
