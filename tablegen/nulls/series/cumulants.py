"""The cumulant generating function K = log E exp(t . totals), in power sums of t.

The judges are independent, so the panel's K is the sum of theirs.

Vectors are [partition, lane] and hold d K_d for each degree d, the form that the recurrence
d M_d = sum over k of k K_k M_(d-k) uses.
"""

import math

import numpy as np

from tablegen_kernels.arrays import Floats, Ints
from tablegen_kernels.residues import Ring, Terms

from .symmetric import backwards, partitions, peeling, products

_CELLS_AT_ONCE = 10**6


def _multiplied_out(ring: Ring, top: int, factors: Floats, which: Ints) -> Floats:
    """values[L] = values[the parent of L] * factors[which[L]], and 1 for the empty partition."""
    listed = partitions(top)
    values = np.zeros((len(listed.key), len(ring.moduli)))
    values[0] = 1
    terms = Terms(np.arange(1, len(values)), listed.parent[1:], which[1:].copy())
    ring.accumulate(values, values, factors, terms)
    return values


def monomial_weights(ring: Ring, top: int, p: int) -> Floats:
    """1 / (p (p-1) ... for each part * the parts' factorials * the multiplicities' factorials)."""
    listed = partitions(top)
    smallest = listed.parts[:, 0]
    copies = (listed.parts == smallest[:, None]).sum(axis=1)
    factors = (
        ring.inverses(math.factorial(k) for k in range(top + 1))[smallest],
        ring.inverses(range(top + 1))[copies],
        ring.inverses(max(p - parts + 1, 0) for parts in range(top + 1))[listed.length],
    )
    each = ring.reduce(ring.reduce(factors[0] * factors[1]) * factors[2])
    return _multiplied_out(ring, top, each, np.arange(len(each)))


def _minus(ring: Ring, top: int) -> Floats:
    return np.asarray(-np.arange(top + 1.0)[:, None] * np.ones(len(ring.moduli)))


def augmented_monomials(ring: Ring, sums: Floats) -> Floats:
    """For each partition, the sum over distinct places of the scores to the powers of its parts.

    sums[k] are the power sums of centred scores. The steps of peeling, transposed, evaluate them.
    """
    top = len(sums) - 1
    M = _multiplied_out(ring, top, sums, partitions(top).parts[:, 0])
    target, left, right = backwards(peeling(top, False))
    ring.accumulate(M, M, _minus(ring, top), Terms(left, target, right))
    return M


def _of_each_judge(ring: Ring, sums: Floats, weights: Floats, ones: bool) -> Floats:
    """K for one judge a lane, from sums[k], the power sums of that judge's centred scores."""
    top = len(sums) - 1
    everything, kept = partitions(top), partitions(top, ones)
    M = ring.reduce(augmented_monomials(ring, sums) * weights)
    ring.accumulate(M, M, _minus(ring, top), peeling(top, ones))
    M = M[everything.find(kept.key)]
    K, negated = ring.reduce(M * kept.degree[:, None]), -M
    for degree in range(4, top + 1):
        ring.accumulate(K, K, negated, products(top, ones, degree))
    return K


def summed_cumulants(ring: Ring, scores: Floats, copies: Ints, top: int, ones: bool) -> Floats:
    """K for copies[kind] judges with the centred scores[kind, object]."""
    lanes, weights = len(ring.moduli), monomial_weights(ring, top, scores.shape[1])
    together = max(1, _CELLS_AT_ONCE // (lanes * max(len(weights), scores.shape[1])))
    total = np.zeros((len(partitions(top, ones).key), lanes))
    for first in range(0, len(scores), together):
        base = ring.reduce(scores[first : first + together, :, None])
        sums, power = np.zeros((top + 1, len(base), lanes)), base
        for k in range(2, top + 1):
            power = ring.reduce(power * base)
            sums[k] = ring.reduce(power.sum(axis=1))
        wide = Ring(ring.primes * len(base))
        K = _of_each_judge(wide, sums.reshape(top + 1, -1), np.tile(weights, len(base)), ones)
        times = ring.reduce(copies[first : first + together, None].astype(float))
        total += ring.reduce(K.reshape(len(K), -1, lanes) * times).sum(axis=1)
    return ring.reduce(total)


def exponential(ring: Ring, K: Floats, top: int) -> Floats:
    """exp K, where P_1 is 0."""
    listed, inverse = partitions(top, False), ring.inverses(range(top + 1))
    F = K.copy()
    for degree in range(2, top + 1):
        ring.accumulate(F, K, F, products(top, False, degree))
        F[listed.of_degree(degree)] = ring.reduce(F[listed.of_degree(degree)] * inverse[degree])
    F[0] = 1
    return F
