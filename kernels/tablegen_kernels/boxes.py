"""The chance that p totals all lie in a box, as a Hermite series under a Fourier integral.

With z the standardised total, h_k(t) sums He_k(z) exp(i t z - z^2 / 2) over the box, and the
integrand is a polynomial in the h_k. Complex arrays end in [real or imaginary, lane].
"""

import math
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints
from .jit import helper, lean_kernel

LANES = 64


class Polynomial(NamedTuple):
    """The sum over partitions L of coefficient * h_0^(p - parts) * the product of the h_Li.

    Partitions are listed depth first: each is the last one of depth - 1, with `part` added. The
    empty partition has the coefficient 1, and is not listed.
    """

    depth: Ints
    part: Ints
    coefficient: Floats
    objects: int


@lean_kernel
def add_hermite_sums(
    sums: Floats, wave: Floats, row: Ints, z: Floats, weight: Floats, first: float, step: float
) -> None:
    """Add each node z to sums[its row, k], where lane j has t = first + j * step."""
    for node in range(len(z)):
        x = z[node]
        real, imaginary = math.cos(first * x), math.sin(first * x)
        cosine, sine = math.cos(step * x), math.sin(step * x)
        for lane in range(wave.shape[1]):
            wave[0, lane], wave[1, lane] = real, imaginary
            real, imaginary = real * cosine - imaginary * sine, real * sine + imaginary * cosine
        before, hermite = 0.0, weight[node] * math.exp(-x * x / 2)
        for k in range(sums.shape[1]):
            total = sums[row[node], k]
            for lane in range(wave.shape[1]):
                total[0, lane] += hermite * wave[0, lane]
                total[1, lane] += hermite * wave[1, lane]
            before, hermite = hermite, x * hermite - k * before


@helper
def _multiply(out: Floats, a: Floats, b: Floats) -> None:
    for lane in range(LANES):
        real = a[0, lane] * b[0, lane] - a[1, lane] * b[1, lane]
        out[1, lane] = a[0, lane] * b[1, lane] + a[1, lane] * b[0, lane]
        out[0, lane] = real


@helper
def _add(total: Floats, factor: float, term: Floats) -> None:
    for side in range(2):
        for lane in range(LANES):
            total[side, lane] += factor * term[side, lane]


@lean_kernel
def _evaluate(polynomial: Polynomial, h: Floats, products: Floats, by_parts: Floats) -> None:
    """For each batch of lanes, overwrite h[batch, 1] with the value, and h[batch, 0]."""
    for batch in range(len(h)):
        plain, value = h[batch, 0], h[batch, 1]
        by_parts.fill(0)
        for term in range(len(polynomial.depth)):
            depth = polynomial.depth[term]
            _multiply(products[depth], products[depth - 1], h[batch, polynomial.part[term]])
            if polynomial.coefficient[term] != 0:
                _add(by_parts[depth], polynomial.coefficient[term], products[depth])
        value.fill(0)
        _add(value, 1.0, products[0])
        for depth in range(1, len(by_parts)):
            _multiply(value, value, plain)
            _add(value, 1.0, by_parts[depth])
        power = polynomial.objects - len(by_parts) + 1
        while power:
            if power & 1:
                _multiply(value, value, plain)
            _multiply(plain, plain, plain)
            power >>= 1


def real_part(polynomial: Polynomial, h: np.ndarray) -> Floats:
    """The polynomial at each row of the complex h[row, k]."""
    rows, degrees = h.shape
    padded = np.concatenate([h, np.zeros((-rows % LANES, degrees))]).reshape(-1, LANES, degrees)
    batches = np.empty((len(padded), degrees, 2, LANES))
    batches[:, :, 0], batches[:, :, 1] = padded.real.swapaxes(1, 2), padded.imag.swapaxes(1, 2)
    products, by_parts = np.zeros((2, polynomial.depth.max(initial=0) + 1, 2, LANES))
    products[0, 0] = 1
    _evaluate(polynomial, batches, products, by_parts)
    return batches[:, 1, 0].ravel()[:rows]
