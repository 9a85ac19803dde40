"""What the books of critical values and of tails share: options, captions, marks and records."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ...core.errors import TablegenError
from ...core.request import Request
from ...core.sheet import ESTIMATE_MARKS, Entry, Sheet
from ...core.table import Document, Table
from ...nulls.groups.sizes import sizes_of
from ...nulls.registry import STATISTICS
from ..figures import upper_text
from ..scales import Scale
from ..symbols import Formula, plain
from ..wording import SIDES, listing, settings

Places = Mapping[Request, dict[str, Any]]

UNAVAILABLE = "unavailable"
UNAVAILABLE_ENTRY = Entry("n/a")
_HOW = {
    "inversion": "inversion; the error",
    "series": "the series; the estimated error",
    "monte-carlo": "Monte Carlo; the estimated error",
}
_LONGEST_LABEL = 80
_GROUP_ROLES = {"n_1": "in group 1", "n_2": "in group 2"}


class Style(NamedTuple):
    scale: Scale
    digits: int | None = None
    across: str | None = None
    levels: bool = True
    narrow: bool = False  # What goes across is named once, above its values.
    doubts: bool = True  # Each value in doubt is marked; otherwise one footnote covers them all.


def mostly_by_sizes(requests: Collection[Request]) -> bool:
    return 2 * sum(bool(request.sizes) for request in requests) > len(requests)


def coordinates(requests: Sequence[Request]) -> Places:
    """Each request's parameters as axes, with group sizes in the form that suits them all."""
    if len(requests) == 1 or not any(request.sizes for request in requests):
        return {request: request.parameters for request in requests}
    are_two = all(len(sizes_of(request)) == 2 for request in requests)
    are_equal = all(len(set(sizes_of(request))) == 1 for request in requests)
    places: dict[Request, dict[str, Any]] = {}
    for request in requests:
        sizes = sizes_of(request)
        if are_equal:
            places[request] = {"k": len(sizes), "n": sizes[0]}
        else:
            places[request] = {"n_1": sizes[0], "n_2": sizes[1]} if are_two else {"sizes": sizes}
        places[request] |= request._replace(k=None, sizes=None, n=None).parameters
    return places


def varying(places: Iterable[Mapping[str, Any]]) -> list[str]:
    """The parameters that tell the places apart. Where every object is ranked, k does not."""
    every = list(places)
    names = [name for name in every[0] if len({place.get(name) for place in every}) > 1]
    return [name for name in names if name != "k" or not _all_ranked(every)]


def _all_ranked(places: Iterable[Mapping[str, Any]]) -> bool:
    return all("p" in place and place.get("k") == place["p"] for place in places)


def _by_places_ranked(places: Places, axes: Sequence[str]) -> bool:
    return "k" in axes and all(request.p for request in places)


def _held(places: Places, axes: Sequence[str]) -> dict[str, Any]:
    left_out = [*axes, "k"] if _all_ranked(places.values()) else axes
    return {name: at for name, at in next(iter(places.values())).items() if name not in left_out}


def axis_text(value: Any) -> str:
    return ", ".join(map(str, value)) if type(value) is tuple else str(value)


def heading(name: str, value: Any = None) -> Formula:
    if name == "sizes":
        return Formula(name if value is None else f"{name} {axis_text(value)}")
    return Formula(f"${name}$" if value is None else f"${name} = {axis_text(value)}$")


def caption(opening: str, scale: Scale, places: Places, axes: Sequence[str], *more: str) -> str:
    """A caption that names the statistic and the parameters that are held fixed."""
    held, all_ranked = _held(places, axes), _all_ranked(places.values())
    sides = held.pop("alternative", None)
    subject = scale.title.replace("mean score", "mean rank") if all_ranked else scale.title
    text = f"{opening} of {subject}"
    if sides:
        text = f"{text.rstrip(',')}, {SIDES[sides]},"
    if "sizes" in axes and len(counts := {len(place["sizes"]) for place in places.values()}) == 1:
        held = {"k": counts.pop()} | held
    if told := listing([*settings(scale.statistic, held), *more]):
        text += f" for {told}"
    if all_ranked or _by_places_ranked(places, axes):
        text = f"{text.rstrip(',')}, with {'all objects' if all_ranked else 'the best $k$'} ranked"
    return Formula(text.rstrip(","))


def label(scale: Scale, places: Places, axes: Sequence[str], *more: str) -> str:
    """The statistic, its scale and what is held fixed, in a form that is safe in LaTeX and HTML."""
    held = [
        value if name == "alternative" else f"{name}{value}"
        for name, value in _held(places, axes).items()
    ]
    if _by_places_ranked(places, axes):
        held.append("best-k")
    elif "sizes" in axes:
        held += dict.fromkeys(f"{len(place['sizes'])}-groups" for place in places.values())
    words = [scale.statistic, scale.name if scale.derived else "", *held, *more]
    text = "-".join(filter(None, words))
    return re.sub(r"[^A-Za-z0-9.]+", "-", text).strip("-")[:_LONGEST_LABEL]


def axes_note(statistic: str, axes: Sequence[str]) -> list[str]:
    roles = {**STATISTICS[statistic].parameters, **_GROUP_ROLES}
    told = [f"${name}$ {roles[name]}" for name in axes if name in roles and name != "sizes"]
    return [f"For {listing(told)}."] if told else []


def method_footnotes(errors: Iterable[tuple[str, float]], what: str) -> dict[str, str]:
    """By mark, from (method, error) of every cell."""
    worst: dict[str, float] = {}
    for method, error in errors:
        worst[method] = max(worst.get(method, 0.0), error)
    return {
        mark: f"from {_HOW[method]} of {what} is at most {upper_text(worst[method])}"
        for method, mark in ESTIMATE_MARKS.items()
        if method in worst
    }


def refusal_footnotes(cells: Iterable[object]) -> dict[str, str]:
    errors = list(dict.fromkeys(str(cell) for cell in cells if isinstance(cell, TablegenError)))
    if not errors:
        return {}
    example = "For example, " if len(errors) > 1 else ""
    return {UNAVAILABLE_ENTRY.text: f"{UNAVAILABLE_ENTRY.text}: unavailable. {example}{errors[0]}."}


def key_of(request: Request) -> dict[str, Any]:
    sizes = {"p": request.p, "k": request.k, "n": request.n}
    return {"statistic": request.statistic, "parameters": request.label, **sizes}


def document(sheets: Sequence[Sheet], records: Sequence[Mapping[str, Any]]) -> Document:
    tidy = Table(plain(sheets[0].title), list(records[0]), (list(r.values()) for r in records))
    return Document(sheets, tidy, tidy)
