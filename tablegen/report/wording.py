"""What a statistic and its parameters are called in captions, figures and the page."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..core.numbers import to_text
from ..core.request import Request
from .symbols import Formula

_MOST_LISTED = 20


class Wording(NamedTuple):
    name: str  # as in a Formula
    question: str
    roles: Mapping[str, str]  # what each parameter counts


_JUDGED = {"p": "objects", "k": "ranked", "n": "judges"}
_GROUPS = {"k": "groups", "n": "per group"}
WORDINGS = {
    "S": Wording("the sum of squares $S$", "Do the objects differ?", _JUDGED),
    "range": Wording("the range of the totals", "Which pairs of objects differ?", _JUDGED),
    "difference": Wording(
        "the difference $difference$", "Do two objects, chosen beforehand, differ?", _JUDGED
    ),
    "control": Wording(
        "the largest lead over a control", "Which objects score above a control?", _JUDGED
    ),
    "control_two_sided": Wording(
        "the largest distance from a control", "Which objects differ from a control?", _JUDGED
    ),
    "r_max": Wording("the largest total $r_max$", "Is the highest total too high?", _JUDGED),
    "r_min": Wording("the smallest total $r_min$", "Is the lowest total too low?", _JUDGED),
    "r_max_bound": Wording(
        "$r_max$ by Stephens' bound", "Is the highest total too high, by a bound?", _JUDGED
    ),
    "r_j": Wording("one total $r_j$", "Does one object, chosen beforehand, score high?", _JUDGED),
    "page": Wording("Page's $page$", "Do the objects follow an expected order?", _JUDGED),
    "T_k": Wording("Chacko's $T_k$", "Do normal means rise from group to group?", _GROUPS),
    "chi_bar": Wording("$chi_bar$", "Do normal means rise, if the variance is known?", _GROUPS),
    "H_bar": Wording("Chacko's $H_bar$", "Do ranks rise from group to group?", _GROUPS),
    "jonckheere": Wording(
        "Jonckheere's $jonckheere$", "Do values rise steadily from group to group?", _GROUPS
    ),
    "triples": Wording(
        "Pendergrass' $triples$",
        "Do treatments differ, ranked three at a time?",
        {"p": "treatments", "n": "repetitions"},
    ),
    "L": Wording(
        "Mehra's $L$",
        "Do treatments differ, measured in pairs?",
        {"p": "treatments", "n": "per pair"},
    ),
    "durbin": Wording(
        "Durbin's sum of squares",
        "Do the objects differ, if each judge sees only some?",
        {"n": "repetitions"},
    ),
}


def wording_of(statistic: str) -> Wording:
    return WORDINGS.get(statistic) or Wording(f"${statistic}$", f"Is {statistic} extreme?", {})


def listing(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def _items(values: Sequence[Any], between: str = ", ") -> str:
    shown = [_items(v, "-") if isinstance(v, tuple) else to_text(v) for v in values[:_MOST_LISTED]]
    return between.join(shown + ["..."] * (len(values) > _MOST_LISTED))


def settings(statistic: str, parameters: Mapping[str, Any]) -> list[str]:
    """Each parameter in words, as in a Formula: '$p = 4$ objects'."""
    roles = wording_of(statistic).roles
    return [
        f"{name} ({_items(value)})"
        if isinstance(value, tuple)
        else f"${name} = {value}$ {roles.get(name, '')}".rstrip().removesuffix("s" * (value == 1))
        for name, value in parameters.items()
    ]


def null_title(request: Request) -> Formula:
    told = listing(settings(request.statistic, request.parameters))
    return Formula(f"Null distribution of {wording_of(request.statistic).name}\nfor {told}")
