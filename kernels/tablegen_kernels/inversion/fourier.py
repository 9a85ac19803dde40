"""Q as a sum of the coins' characteristic function, over a grid in s for K and in tau for T.

That function is the product of (q_j + p_j e^(i (s + a_j tau)))^c_j. With v_j = c_j p_j q_j, V their
sum and psi(tau) the sum of v_j e^(i a_j tau), its modulus is at most exp(Re(e^(is) psi) - V).
Points where that is within the tolerance are skipped. What is left is a peak at 0, and others that
heavy ties cause. A frequency l stands for tau = 2 pi l / period.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Complexes, Floats, Ints
from ..jit import driver, helper, kernel, lean_kernel
from ..rows import ANY
from .coins import Coins, extremes, moments

_LONGEST_TRANSFORM = 2**23
_LIGHT = 8.0  # the most v_j of a light tie
_USUAL_FREQUENCIES, _USUAL_ANGLES = 20, 20  # of a peak
_NANOSECONDS_A_FACTOR, _NANOSECONDS_A_ROOT, _NANOSECONDS_A_FREQUENCY = 1.0, 3.0, 150.0
_NANOSECONDS_A_CELL = 100.0


class Survey(NamedTuple):
    """psi on a coarse grid from 0 to pi. Its height is its modulus, or for ANY its real part."""

    bounds: Floats  # on the height in each cell
    cut: float  # A frequency of no greater height is skipped.
    share: float  # of the frequencies that are not, about
    search: float  # the nanoseconds that finding them takes


@helper
def turned(a: Any, b: Any, period: int) -> Any:
    """a b modulo the period, nearest to 0. It is exact even where the product overflows."""
    return a * b - period * np.int64(np.rint(a * (b / period)))


@helper
def one_less(decay: Any, angle: Any) -> Any:
    """1 - exp(-decay - i angle), with no cancellation."""
    sine = np.sin(angle / 2)
    return 2 * np.exp(-decay) * sine * (sine + 1j * np.cos(angle / 2)) - np.expm1(-decay)


@helper
def weight(frequency: Any, period: int, beta: float, width: int, total: Any) -> Any:
    """The transform of exp(-beta (T - total)) on `width` values, over the period."""
    step = 2 * math.pi / period
    window = one_less(beta * width, step * turned(frequency, width, period))
    start = np.exp(-1j * step * turned(frequency, total, period))
    return start * window / one_less(beta, step * frequency) / period


@helper
def grid_error(period: int, tolerance: float) -> float:
    """Each frequency is within 3 tolerances, and weights' moduli sum to under 2 + log(period).

    Three more are for the sums T that the period confuses, and one for the sure coins.
    """
    return tolerance * (3 * (2 + math.log(period)) + 4)


@helper
def bernstein_reach(variance: float, largest: float, tolerance: float) -> float:
    """By Bernstein's inequality, a sum strays so far above its mean with no greater chance."""
    depth = -math.log(tolerance)
    return largest * depth / 3 + math.sqrt((largest * depth / 3) ** 2 + 2 * variance * depth)


@kernel
def width_and_period(coins: Coins) -> tuple[int, int]:
    """How many values from the total up matter, and a period that keeps others off them."""
    spread, (least, greatest) = moments(coins), extremes(coins.scores, coins.ties, coins.size)
    largest = max(-coins.scores[0], coins.scores[-1])
    reach = bernstein_reach(spread.total_variance, largest, coins.tolerance) + abs(
        spread.total_drift
    )
    above = max(min(reach, greatest - coins.total), 0) + 1
    width = int(min(above, 1 - math.log(coins.tolerance) / coins.beta))
    return width, int(max(above, width + min(reach, coins.total - least))) + 1


@kernel
def transform(values: Complexes) -> Ints:
    """The sums of values[a] e^(2 pi i a l / length), in place. It returns where each l then is."""
    length = len(values)
    roots, places = np.empty(length // 2, np.complex128), np.empty(length, np.int64)
    roots[0], places[0], blocks = 1, 0, 1
    while blocks < length:
        half, root = length // blocks // 2, np.exp(1j * math.pi / blocks)
        for block in range(blocks // 2):
            roots[blocks // 2 + block] = roots[block] * root
        for block in range(blocks):
            places[blocks + block] = places[block] + half
            first, root = np.uint64(2 * half * block), roots[block]
            for low in range(first, first + np.uint64(half)):
                high = low + np.uint64(half)
                product = values[high] * root
                values[low], values[high] = values[low] + product, values[low] - product
        blocks *= 2
    return places


@lean_kernel
def _cut(coins: Coins, variance: float) -> float:
    """The height up to which the part with K = size is within the tolerance.

    Cauchy's estimate on a circle of radius r bounds its log by r |psi| - V - size log r +
    (r^2 - 1) / 2 times the sum of c p^2. A wide circle is what serves a small group.
    """
    if coins.size == ANY:
        return variance + math.log(coins.tolerance)
    squares, size, low, high = 0.0, coins.size, -variance, variance
    for j in range(len(coins.ties)):
        squares += coins.ties[j] * coins.heads[j] ** 2
    for _ in range(30):
        psi = (low + high) / 2
        r = (2 * size + 1e-9) / (psi + math.sqrt(psi**2 + 4 * squares * size) + 1e-9)
        log = r * psi - variance - size * math.log(r) + (r * r - 1) / 2 * squares
        low, high = (psi, high) if psi <= 0 or log <= math.log(coins.tolerance) else (low, psi)
    return low if low > 0 else -1.0


@kernel
def _tighten(
    coins: Coins, heaviest: float, free: bool, cut: float, bounds: Floats
) -> tuple[int, int]:
    """One transform gives psi on the grid, and its curvature bounds it in between.

    Ties over `heaviest` count at their full height. Unless K is `free` it takes the modulus, whose
    curvature is less. It returns how many points are over the cut, and how many cells may be.
    """
    psi = np.zeros(2 * len(bounds), np.complex128)
    heavy = v = va = vaa = 0.0
    for j in range(len(coins.ties)):
        a, each = coins.scores[j], coins.ties[j] * coins.heads[j] * coins.tails[j]
        if each > heaviest:
            heavy += each
        else:
            psi[a % len(psi)] += each
            v, va, vaa = v + each, va + each * a, vaa + each * a * a
    if heavy > cut:
        return 0, len(bounds)
    curvature = vaa if free or v == 0 else vaa - va * va / v
    slack = heavy + curvature * (math.pi / len(bounds)) ** 2 / 8 + 1e-12 * (v + heavy)
    places, before, above, doubtful = transform(psi), v, 0, 0
    for cell in range(len(bounds)):
        z = psi[places[cell + 1]]
        height = z.real if free else math.sqrt(z.real**2 + z.imag**2)
        bounds[cell], before = min(bounds[cell], max(before, height) + slack), height
        above, doubtful = above + (height > cut), doubtful + (bounds[cell] > cut)
    return above, doubtful


@driver
def survey(coins: Coins, period: int) -> Survey:
    """Heavy ties make the curvature large, so the light ones may get a second look alone."""
    spread, scores, free = moments(coins), coins.scores, coins.size == ANY
    cut = _cut(coins, spread.size_variance)
    if cut < 0:
        return Survey(np.zeros(1), cut, 1.0, 0.0)
    wanted = 3.0 * (scores[-1] if free else scores[-1] - scores[0])
    wanted, cells = max(wanted, math.pi * math.sqrt(spread.total_variance / cut)), 1
    while 2 * cells < min(wanted, period, _LONGEST_TRANSFORM):
        cells *= 2
    bounds, a_cell = np.full(cells, math.inf), 4 * _NANOSECONDS_A_ROOT * len(scores)
    above, doubtful = _tighten(coins, math.inf, free, cut, bounds)
    if (doubtful - 2) * a_cell > _NANOSECONDS_A_CELL * cells:
        doubtful = min(doubtful, _tighten(coins, _LIGHT, False, cut, bounds)[1])
    return Survey(bounds, cut, above / cells, doubtful * a_cell)


@kernel
def _factors(ties: Ints) -> Ints:
    """Horner's rule for a product of powers: the factors in turn, with -1 for squaring."""
    count = top = 0
    for copies in ties:
        top |= copies
        while copies:
            count, copies = count + 1, copies & (copies - 1)
    order, count = np.empty(count + 63, np.int64), 0
    for bit in range(62, -1, -1):
        if top >> bit:
            order[count], count = -1, count + 1
            for j in range(len(ties)):
                if ties[j] >> bit & 1:
                    order[count], count = j, count + 1
    return order[:count]


@driver
def predicted_work(coins: Coins, period: int, found: Survey) -> tuple[float, float]:
    """The nanoseconds of the peak at 0, and of all the rest."""
    angles = 4 if coins.size == ANY else _USUAL_ANGLES
    each = _NANOSECONDS_A_FACTOR * angles * len(_factors(coins.ties))
    each += 2 * _NANOSECONDS_A_ROOT * len(coins.ties) + _NANOSECONDS_A_FREQUENCY
    return _USUAL_FREQUENCIES * each, found.share * period / 2 * each + found.search


@kernel
def _roots_of_unity(period: int) -> Complexes:
    """Row 0 has the first roots, and row 1 those at multiples of their number, a power of two."""
    count = 1
    while count * count < period:
        count *= 2
    roots = np.empty((2, count), np.complex128)
    for i in range(count):
        roots[0, i] = np.exp(2j * math.pi * (i / period))
        roots[1, i] = np.exp(2j * math.pi * (turned(i, count, period) / period))
    return roots


@helper
def _waves(
    coins: Coins, frequency: int, period: int, roots: Complexes, waves: Complexes
) -> complex:
    """Set waves[j] to p_j e^(i a_j tau), and return psi."""
    psi, mask, bits = 0j, roots.shape[1] - 1, 0
    while mask >> bits:
        bits += 1
    for j in range(len(coins.ties)):
        place = turned(coins.scores[j], frequency, period)
        place += period * (place < 0)
        waves[j] = roots[0, place & mask] * roots[1, place >> bits] * coins.heads[j]
        psi += waves[j] * (coins.ties[j] * coins.tails[j])
    return psi


@kernel
def frequencies(coins: Coins, period: int, found: Survey) -> Ints:
    """Those up to period / 2 that cannot be skipped.

    The root of 2 (V - height) is a distance, which changes no faster than T's standard deviation.
    So one low height clears a stretch of frequencies.
    """
    if found.cut < 0:
        return np.arange(period // 2 + 1)
    spread, cells, roots = moments(coins), len(found.bounds), _roots_of_unity(period)
    pace = 2 * math.pi / period * math.sqrt(spread.total_variance)
    needed = math.sqrt(2 * (spread.size_variance - found.cut))
    kept, waves = np.empty(64, np.int64), np.empty(len(coins.ties), np.complex128)
    count = frequency = 0
    for cell in range(cells):
        end = int((cell + 1) / (2 * cells) * period) + 1
        if found.bounds[cell] <= found.cut:
            frequency = max(frequency, end)
        while frequency < end:
            psi = _waves(coins, frequency, period, roots, waves)
            height = psi.real if coins.size == ANY else abs(psi)
            if height <= found.cut:
                frequency += int((math.sqrt(2 * (spread.size_variance - height)) - needed) / pace)
            else:
                if count == len(kept):
                    kept = np.concatenate((kept, kept))
                kept[count], count = frequency, count + 1
            frequency += 1
    return kept[:count]


@kernel
def summed(coins: Coins, width: int, period: int, kept: Ints) -> tuple[float, float]:
    """Q from these frequencies, and the sum of its terms' moduli."""
    spread, order, angles = moments(coins), _factors(coins.ties), 1
    if coins.size != ANY:
        angles += int(
            bernstein_reach(spread.size_variance, 1.0, coins.tolerance) + abs(spread.size_drift)
        )
    circle, roots = np.empty(angles, np.complex128), _roots_of_unity(period)
    for s in range(angles):
        circle[s] = np.exp(2j * math.pi * (turned(s, 1, angles) / angles))
    waves = np.empty(len(coins.ties), np.complex128)
    cosines, sines, x, y = np.empty(angles), np.empty(angles), np.empty(angles), np.empty(angles)
    floor, total, moduli = spread.size_variance + math.log(coins.tolerance), 0.0, 0.0
    for frequency in kept:
        psi = _waves(coins, frequency, period, roots, waves)
        first, count = 0, angles
        if floor > -abs(psi) and coins.size != ANY:
            middle = -math.atan2(psi.imag, psi.real) * angles / (2 * math.pi)
            half = math.acos(min(floor / abs(psi), 1.0)) * angles / (2 * math.pi)
            first = math.ceil(middle - half)
            count = min(math.floor(middle + half) + 1 - first, angles)
        for s in range(count):
            point = circle[(first + s) % angles]
            cosines[s], sines[s], x[s], y[s] = point.real, point.imag, 1.0, 0.0
        for j in order:
            if j < 0:
                for s in range(count):
                    x[s], y[s] = x[s] * x[s] - y[s] * y[s], 2 * x[s] * y[s]
                continue
            a, b, q = waves[j].real, waves[j].imag, coins.tails[j]
            for s in range(count):
                u, v = q + (a * cosines[s] - b * sines[s]), a * sines[s] + b * cosines[s]
                x[s], y[s] = x[s] * u - y[s] * v, x[s] * v + y[s] * u
        part, size = 0j, 0.0
        for s in range(count):
            part += complex(x[s], y[s]) * circle[-(first + s) * coins.size % angles]
            size += math.sqrt(x[s] ** 2 + y[s] ** 2)
        factor = weight(frequency, period, coins.beta, width, coins.total) / angles
        factor *= 1 + (2 * frequency % period != 0)  # with its mirror image
        total, moduli = total + (part * factor).real, moduli + size * abs(factor)
    return total, moduli
