"""The statistics of the totals that n judges give to p objects."""

from fractions import Fraction
from functools import partial

from ...core.request import Request, known
from ..statistic import Statistic, Unit
from .families import Marginal, Page, Totals
from .formulas import OF_TOTALS, chi_square_factor
from .score_family import scores_of
from .spans import span_of


def _to_chi_square(request: Request) -> Fraction:
    return chi_square_factor(scores_of(request), known(request.n))


def _to_concordance(request: Request) -> Fraction:
    return _to_chi_square(request) / (known(request.n) * (known(request.p) - 1))


_of_rankings = partial(
    Statistic,
    scoring="A judge who ranks $k$ objects gives $k$ points to the best, $k - 1$ to the next, and "
    "so on down to 1, with no ties. An unranked object gets 0, not a shared rank. An object's "
    "total $r_j$ is the sum of its points.",
    parameters={"p": "objects", "k": "ranked", "n": "judges"},
    design="rankings",
    span=span_of,
)
_MEAN = Unit("mean", "{} / n", "{}, as a mean score,", lambda r: Fraction(1, known(r.n)))
_in_points = partial(_of_rankings, scales=(Unit("total"), _MEAN))
_VARIANCE = (
    ", where $v$ is the sum of the squared deviations of one judge's points, over $p - 1$: for "
    "full rankings, $v = p (p + 1) / 12$"
)
_SPREAD = "$c sqrt{n v}$" + _VARIANCE
_LARGEST = "Take the largest total, $r_max$."
_STANDS_OUT = "the object with the highest total stands out"
_TOTALS, _MARGINAL = Totals(), Marginal()

STATISTICS = (
    _of_rankings(
        "S",
        _TOTALS,
        "Friedman's test",
        "the sum of squares $S$",
        "Friedman's sum of squared deviations of the objects' totals",
        "Do the objects differ?",
        symbol="S",
        aliases=("friedman",),
        scales=(
            Unit("S"),
            Unit(
                "chi-square", "chi-square", "Friedman's $chi-square$", _to_chi_square, beside=True
            ),
            Unit("W", "W", "Kendall's $W$", _to_concordance, beside=True),
        ),
        evaluate=OF_TOTALS["S"],
        formula="$S = sum (r_j - m)^2$, where $m$ is the mean of the totals. For full rankings, "
        "Friedman's $chi-square = 12 S / (n p (p + 1))$; otherwise $chi-square = (p - 1) S / "
        "(n d)$, where $d$ is the sum of the squared deviations of one judge's points. Kendall's "
        "$W = chi-square / (n (p - 1))$.",
        conclusion="the objects differ",
        from_limit="$c n v$" + _VARIANCE,
    ),
    _in_points(
        "range",
        _TOTALS,
        "Wilcoxon-Nemenyi test of all pairs",
        "the range of the totals",
        "the largest total less the smallest, for comparing all pairs",
        "Which pairs of objects differ?",
        symbol="range",
        evaluate=OF_TOTALS["range"],
        formula="The range is the largest total less the smallest. Every pair of totals may be "
        "held against its critical value.",
        conclusion="two objects differ if their totals are at least the critical value apart",
        from_limit=_SPREAD,
    ),
    _in_points(
        "difference",
        _MARGINAL,
        "Test of one pair of rank sums",
        "the difference $difference$",
        "the distance between the totals of one pair chosen beforehand",
        "Do two objects, chosen beforehand, differ?",
        symbol="difference",
        typeset=("|r_i - r_j|", "|<i>r<sub>i</sub></i> &minus; <i>r<sub>j</sub></i>|"),
        formula="Take the distance between the totals of two objects that were chosen before the "
        "data were seen.",
        conclusion="the two objects differ",
        from_limit=_SPREAD,
    ),
    _in_points(
        "control",
        _TOTALS,
        "One-sided comparisons with a control",
        "the largest lead over a control",
        "the largest lead of a total over the control's",
        "Which objects score above a control?",
        symbol="control",
        typeset=(r"\max(r_j - r_c)", "max(<i>r<sub>j</sub></i> &minus; <i>r<sub>c</sub></i>)"),
        evaluate=OF_TOTALS["control"],
        formula="Take the control's total $r_c$ from each other total; the statistic is the "
        "largest result. The control is one of the $p$ objects.",
        conclusion="an object beats the control if it leads by at least the critical value",
        from_limit=_SPREAD,
        has_control=True,
    ),
    _in_points(
        "control_two_sided",
        _TOTALS,
        "Two-sided comparisons with a control",
        "the largest distance from a control",
        "the largest distance of a total from the control's",
        "Which objects differ from a control?",
        symbol="control_two_sided",
        typeset=(r"\max|r_j - r_c|", "max|<i>r<sub>j</sub></i> &minus; <i>r<sub>c</sub></i>|"),
        evaluate=OF_TOTALS["control_two_sided"],
        formula="Take each total's distance from the control's total $r_c$; the statistic is the "
        "largest. The control is one of the $p$ objects.",
        conclusion="an object differs from the control if it is at least the critical value away",
        from_limit=_SPREAD,
        has_control=True,
    ),
    _in_points(
        "r_max",
        _TOTALS,
        "Youden's test of the highest rank sum",
        "the largest total $r_max$",
        "the largest total",
        "Is the highest total too high?",
        symbol="r_max",
        evaluate=OF_TOTALS["r_max"],
        formula=_LARGEST,
        conclusion=_STANDS_OUT,
        from_limit=f"the mean total plus {_SPREAD}",
    ),
    _in_points(
        "r_min",
        _TOTALS,
        "Youden's test of the lowest rank sum",
        "the smallest total $r_min$",
        "the smallest total; small values are significant",
        "Is the lowest total too low?",
        symbol="r_min",
        tail="lower",
        evaluate=OF_TOTALS["r_min"],
        formula="Take the smallest total, $r_min$.",
        conclusion="the object with the lowest total stands out",
        from_limit=f"the mean total less {_SPREAD}",
    ),
    _in_points(
        "r_max_bound",
        Marginal(stores_counts=False),
        "Stephens' bound on the highest rank sum",
        "$r_max$ by Stephens' bound",
        "the largest total, by Stephens' upper bound on its tail",
        "Is the highest total too high, by a bound?",
        symbol="r_max",
        formula=f"{_LARGEST} Its tail is at most $p$ times that of one total.",
        conclusion=_STANDS_OUT,
    ),
    _in_points(
        "r_j",
        _MARGINAL,
        "Test of one rank sum",
        "one total $r_j$",
        "the total of one object chosen beforehand",
        "Does one object, chosen beforehand, score high?",
        symbol="r_j",
        formula="Take the total of an object that was chosen before the data were seen.",
        conclusion="that object scores high",
    ),
    _of_rankings(
        "page",
        Page(),
        "Page's trend test",
        "Page's $L$",
        "Page's sum of position times total, for objects in an expected order",
        "Do the objects follow an expected order?",
        symbol="L",
        formula="Before seeing the data, number the objects from $j = 1$, which should get the "
        "fewest points, to $p$. Then $L = sum j r_j$.",
        conclusion="the objects tend to follow the expected order",
        from_limit="$n p (p + 1)^2 / 4 + c p (p + 1) sqrt{n (p - 1)} / 12$, for full rankings",
        evaluate=OF_TOTALS["page"],
        ordered=True,
    ),
)
