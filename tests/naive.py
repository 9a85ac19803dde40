"""Slow, plain references. Nothing here imports the code that it checks."""

import math
from collections import Counter
from fractions import Fraction
from itertools import accumulate, combinations, permutations, product

import numpy as np
from scipy import optimize, special, stats


def arrangements(scores):
    if len(scores) <= 1:
        return [tuple(scores)]
    found = []
    for score in set(scores):
        rest = list(scores)
        rest.remove(score)
        found += [(score, *tail) for tail in arrangements(rest)]
    return found


def totals(judges):
    """The count of every labelled vector of totals."""
    counts = Counter({(0,) * len(judges[0]): 1})
    for judge in judges:
        moves, new = arrangements(judge), Counter()
        for vector, count in counts.items():
            for move in moves:
                new[tuple(a + b for a, b in zip(vector, move, strict=True))] += count
        counts = new
    return counts


STATISTICS = {
    "S": lambda r: sum(x * x for x in r) - Fraction(sum(r)) ** 2 / len(r),
    "r_max": max,
    "r_min": min,
    "range": lambda r: max(r) - min(r),
    "control": lambda r: max(r[1:]) - r[0],
    "control_two_sided": lambda r: max(abs(x - r[0]) for x in r),
    "r_j": lambda r: r[0],
    "difference": lambda r: abs(r[0] - r[1]),
}


def histogram(counts, statistic):
    found = Counter()
    for vector, count in counts.items():
        found[statistic(vector)] += count
    return dict(sorted(found.items()))


def probabilities(counts):
    total = sum(counts.values())
    return {value: Fraction(count, total) for value, count in sorted(counts.items())}


def tail(counts, value, slack=0):
    return sum(p for x, p in probabilities(counts).items() if x >= value - slack)


def midranks(values):
    return [Fraction(rank) for rank in stats.rankdata(values).tolist()]


def block_totals(blocks, objects):
    """Blocks are (targets, scores), and every order of the scores is counted."""
    counts = Counter({(0,) * objects: 1})
    for targets, scores in blocks:
        new = Counter()
        for vector, count in counts.items():
            for order in permutations(scores):
                moved = list(vector)
                for target, score in zip(targets, order, strict=True):
                    moved[target] += score
                new[tuple(moved)] += count
        counts = new
    return counts


def isotonic(sums, sizes):
    """By the max-min formula, not by pooling."""
    k = len(sums)

    def mean(a, b):
        return Fraction(sum(sums[a : b + 1])) / sum(sizes[a : b + 1])

    return [max(min(mean(a, b) for b in range(i, k)) for a in range(i + 1)) for i in range(k)]


def h_bar(sums, sizes, ranks):
    centre = Fraction(sum(ranks)) / len(ranks)
    between = sum(n * (m - centre) ** 2 for n, m in zip(sizes, isotonic(sums, sizes), strict=True))
    return (len(ranks) - 1) * between / sum((rank - centre) ** 2 for rank in ranks)


def ranks_of_runs(ties, below=0):
    """The midranks of runs of equal values of these lengths, above `below` lower values."""
    ends = (below + end for end in accumulate(ties))
    return [end - Fraction(t - 1, 2) for t, end in zip(ties, ends, strict=True) for _ in range(t)]


def deals(scores, sizes):
    """The ways to deal the scores to groups of these sizes, by the groups' sums."""
    layer = {((0, 0),) * len(sizes): 1}
    for score in scores:
        before, layer = layer, Counter()
        for (groups, count), (g, size) in product(before.items(), enumerate(sizes)):
            held, total = groups[g]
            if held < size:
                layer[(*groups[:g], (held + 1, total + score), *groups[g + 1 :])] += count
    return Counter({tuple(total for _, total in groups): n for groups, n in layer.items()})


def h_bar_counts(ranks, sizes):
    return histogram(deals(ranks, sizes), lambda sums: h_bar(sums, sizes, ranks))


def kruskal_counts(ranks, sizes):
    centre = Fraction(sum(ranks)) / len(ranks)
    variance = sum((rank - centre) ** 2 for rank in ranks) / (len(ranks) - 1)

    def h(sums):
        return sum((r - n * centre) ** 2 / n for r, n in zip(sums, sizes, strict=True)) / variance

    return histogram(deals(ranks, sizes), h)


def mehra_counts(p, n):
    pairs = list(combinations(range(p), 2))
    size, counts = n * len(pairs), Counter()
    for deal in arrangements(pairs * n):
        for signs in product((1, -1), repeat=size):
            sums = [0] * p
            for rank, ((i, j), sign) in enumerate(zip(deal, signs, strict=True), 1):
                sums[i] += sign * rank
                sums[j] -= sign * rank
            counts[sum(v * v for v in sums)] += 1
    return {Fraction(6 * s, (size + 1) * (2 * size + 1) * p * n): c for s, c in counts.items()}


def triple_ratio(triples, scores):
    """Pendergrass' T from the totals 2 firsts + seconds, by a general optimiser."""
    orders = np.array([list(permutations(triple)) for triple in triples])

    def loss(theta):
        return special.logsumexp(theta[orders] @ [2, 1, 0], axis=1).sum() - np.dot(scores, theta)

    best = optimize.minimize(loss, np.zeros(len(scores)), method="BFGS", tol=1e-9)
    return 2 * (len(triples) * math.log(6) - best.fun)
