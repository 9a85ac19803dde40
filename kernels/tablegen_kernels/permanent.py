"""The permanent of the matrix q^(ij), with i and j centred on 0, modulo a prime below 2^50.

Glynn's formula sums, over all signs of the rows, the product of the signs and the signed column
sums. Rows i and -i have equal signs, and add +-(q^(ij) + q^(-ij)) to C_j, or opposite signs, and
add +-(q^(ij) - q^(-ij)) to S_j. Columns j and -j then give the one factor C_j^2 - S_j^2, which
negating all of C, or all of S, leaves as it is. That leaves 2^(n-2) terms of n/2 factors.

An odd n has a middle row, which is part of C, and a middle column, whose factor is C_0 itself.
Residues are held in floats, and lie within their prime of 0. With such a prime, a product's
quotient by it, taken in floats, is off by less than 1/2.
"""

from typing import NamedTuple

import numpy as np

from .arrays import Floats, private_zeros
from .intrinsics import fused
from .jit import helper, lean_kernel


class Modulus(NamedTuple):
    prime: float
    reciprocal: float


class Side(NamedTuple):
    """C or S."""

    rows: Floats  # [pair of rows, column]: what the pair adds, with a plus sign
    table: Floats  # room for [column, choice of signs]


@helper
def _reduced(x: float, modulus: Modulus) -> float:
    return float(fused(-np.rint(x * modulus.reciprocal), modulus.prime, x))


@helper
def _times(a: float, b: float, modulus: Modulus) -> float:
    rounded = a * b
    return _reduced(rounded, modulus) + float(fused(a, b, -rounded))


@helper
def _tabulate(side: Side, chosen: int, odd: int, modulus: Modulus) -> int:
    """Tabulate each column's part of its factor, for all signs of the rows in the mask `chosen`.

    The first of them keeps a plus sign. Returns the number of choices of signs.
    """
    pairs, columns = side.rows.shape
    signed, choices = chosen & (chosen - 1), 1
    for pair in range(pairs):
        choices <<= signed >> pair & 1
    for column in range(columns):
        sums = side.table[column * choices : (column + 1) * choices]
        sums[0], filled = 0.0, 1
        for pair in range(pairs):
            entry = side.rows[pair, column]
            if signed >> pair & 1:
                minus = sums[filled:]
                for i in range(filled):
                    minus[i] = _reduced(sums[i] - entry, modulus)
                    sums[i] = _reduced(sums[i] + entry, modulus)
                filled *= 2
            elif chosen >> pair & 1:
                sums[0] = entry
        if column >= odd:
            for i in range(choices):
                sums[i] = _reduced(_times(sums[i], sums[i], modulus), modulus)
    return choices


@helper
def _sum_products(
    few: Floats, many: Floats, columns: int, products: Floats, sums: Floats, modulus: Modulus
) -> float:
    """Over each choice in `few` and each in `many`, sum the product of their differences."""
    short, long = len(few) // columns, len(many) // columns
    sums[:long] = 0.0
    for choice in range(short):
        for i in range(long):
            products[i] = few[choice] - many[i] if columns % 2 else 1.0
        for column in range(columns % 2, columns, 2):  # two at a time, to halve the stores
            x, xs = few[column * short + choice], many[column * long :]
            y, ys = few[(column + 1) * short + choice], many[(column + 1) * long :]
            for i in range(long):
                products[i] = _times(products[i], _times(x - xs[i], y - ys[i], modulus), modulus)
        for i in range(long):
            sums[i] = _reduced(sums[i] + products[i], modulus)
    while long > 1:
        long //= 2
        upper = sums[long:]
        for i in range(long):
            sums[i] = _reduced(sums[i] + upper[i], modulus)
    return float(sums[0])


@lean_kernel
def _glynn(equal: Side, opposite: Side, odd: int, room: Floats, modulus: Modulus) -> float:
    """2^(n-1) times the permanent. If n is odd, row 0 and column 0 are the middle ones."""
    columns, total = equal.rows.shape[1], 0.0
    every = (1 << columns) - 1
    for mask in range(0, every + 1, 1 + odd):  # the pairs of rows with opposite signs
        c = equal.table[: columns * _tabulate(equal, every - mask, odd, modulus)]
        s = opposite.table[: columns * _tabulate(opposite, mask, odd, modulus)]
        weight = 1 if mask in (0, every) else 2
        for pair in range(columns):
            weight *= 1 - 2 * (mask >> pair & 1)
        if len(c) > len(s):
            c, s, weight = s, c, weight * (1 - 2 * (columns % 2))
        term = _sum_products(c, s, columns, room[0], room[1], modulus)
        total = _reduced(total + weight * term, modulus)
    return total


def permanent(n: int, root: int, prime: int) -> int:
    """The permanent for q = root^4, since ij may be a quarter of a whole number."""
    odd, doubled = n % 2, range(1 - n % 2, n, 2)
    ups = [[pow(root, i * j, prime) for j in doubled] for i in doubled]
    downs = [[pow(root, -i * j, prime) for j in doubled] for i in doubled]
    modulus, choices = Modulus(float(prime), 1 / prime), 2 ** (len(doubled) - 1)

    def side(sign: int) -> Side:
        rows = (np.array(ups) + sign * np.array(downs) + prime // 2) % prime - prime // 2
        return Side(rows.astype(float), private_zeros((len(doubled) * choices,), np.float64))

    equal, opposite = side(1), side(-1)
    if odd:
        equal.rows[0] = 1  # The middle row has no partner.
    room = private_zeros((2, choices), np.float64)  # No vector of it straddles two cache lines.
    total = _glynn(equal, opposite, odd, room, modulus)
    return int(total) * pow(2, 1 - n, prime) % prime
