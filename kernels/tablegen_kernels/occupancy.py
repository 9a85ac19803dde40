"""The p^n ways to put n labelled balls in p cells, tallied modulo one prime.

A cell's exponential generating function f is the sum of x^j / j! over the loads j that it may
have, and c cells have g = f^c. Since f g' = c f' g, each coefficient of g follows from those
before it, whatever c is. The prime exceeds n and is below 2^23, so 2^17 products sum in 63 bits.
"""

from typing import NamedTuple

import numpy as np

from .arrays import Ints, Ints32
from .jit import helper, lean_kernel

_CHUNK = 2048  # sums that stay in the first cache


class Boxes(NamedTuple):
    """Ways by [which n, value], each over n!. Values run to the largest n."""

    largest: Ints  # the largest load is at most the value
    smallest: Ints  # the smallest is at least the value
    spread: Ints  # they differ by at most the value
    lead: Ints  # no other cell exceeds the first by more than the value less n
    distance: Ints  # no cell differs from the first by more than the value


class Cell(NamedTuple):
    """f / (x^low / low!), whose constant term is 1. Its terms are listed backwards."""

    terms: Ints32
    slopes: Ints32  # each term times its degree
    power: Ints32  # of it, for all the other cells, listed forwards


@helper
def _add_multiple(sums: Ints, weight: int, row: Ints32) -> None:
    for i in range(len(row)):
        sums[i] += np.int64(np.int32(weight)) * row[i]


@lean_kernel
def count_pairs(p: int, prime: int, start: Ints, ways: Ints32, pascal: Ints, sums: Ints) -> None:
    """ways[start[m] + s]: for m balls, of which s pairs share a cell. Time n^4 / 24.

    A load j is marked by y^C(j, 2), and the polynomials in y obey
    G_m = sum over j of (p C(m-1, j-1) - C(m-1, j)) y^C(j, 2) G_(m-j).
    """
    ways[0] = pascal[0] = 1
    for m in range(1, len(start) - 1):
        size = start[m + 1] - start[m]
        for first in range(0, size, _CHUNK):
            last = min(first + _CHUNK, size)
            sums[first:last] = 0
            for j in range(1, m + 1):
                shift, row = j * (j - 1) // 2, ways[start[m - j] : start[m - j + 1]]
                low, high = max(first, shift), min(last, shift + len(row))
                if low < high:
                    weight = (p % prime * pascal[j - 1] - pascal[j]) % prime
                    _add_multiple(sums[low:high], weight, row[low - shift : high - shift])
            for s in range(first, last):
                ways[start[m] + s] = sums[s] % prime
        for j in range(m, 0, -1):
            pascal[j] = (pascal[j] + pascal[j - 1]) % prime


@helper
def _widen(cell: Cell, width: int, top: int, p: int, prime: int, inverses: Ints) -> None:
    """Admit the term of degree `width`, which changes the power from that degree to `top`."""
    end = len(cell.terms) - 1
    terms, slopes = cell.terms[end - width : end], cell.slopes[end - width : end]
    for m in range(max(width, 1), top + 1):
        earlier, plain, sloped = cell.power[m - width : m], 0, 0
        for i in range(width):
            plain += np.int64(terms[i]) * earlier[i]
            sloped += np.int64(slopes[i]) * earlier[i]
        total = p % prime * (sloped % prime) - m * (plain % prime)
        cell.power[m] = total % prime * inverses[m] % prime


@lean_kernel
def fill_others(
    others: Ints32, low: int, p: int, prime: int, inverses: Ints, scale: int, cell: Cell
) -> None:
    """others[high, m]: m balls in p - 1 cells with loads from low to high, over m!.

    `scale` is 1 / low!^(p-1). Time n^3 / 6.
    """
    n, least, term = len(others) - 1, low * (p - 1), 1
    others[:] = 0
    cell.power[0] = 1
    for width in range(n - low + 1):
        if width:
            term = term * inverses[low + width] % prime
        cell.terms[n - width], cell.slopes[n - width] = term, term * width % prime
        _widen(cell, width, n - least, p, prime, inverses)
        for m in range(least, n + 1):
            others[low + width, m] = cell.power[m - least] * scale % prime


@helper
def _box(others: Ints32, over: Ints, n: int, low: int, high: int) -> int:
    """Every load, the first cell's too, lies from low to high."""
    total = 0
    for first in range(low, high + 1):
        total += others[high, n - first] * over[first]
    return total


@lean_kernel
def tally_boxes(out: Boxes, sizes: Ints, others: Ints32, low: int, over: Ints, prime: int) -> None:
    """Add what the boxes that begin at `low` contribute. over[j] is 1 / j!."""
    for at, n in enumerate(sizes):
        narrower = 0
        for width in range(n + 1):
            box = _box(others, over, n, low, min(low + width, n)) % prime
            # The smallest load is `low` in this box, less the one that begins a step later.
            out.spread[at, width] += box - (narrower if low else 0)
            narrower = box
            if low == 0:
                out.largest[at, width] = box
            for first in range(low + width if low else 0, min(low + width, n) + 1):
                out.distance[at, width] += others[min(first + width, n), n - first] * over[first]
            out.distance[at, width] %= prime
        out.smallest[at, low] = narrower
        for lead in range(-n, n + 1 if low == 0 else -n):
            for first in range(max(-lead, 0), n + 1):
                out.lead[at, n + lead] += others[min(first + lead, n), n - first] * over[first]
