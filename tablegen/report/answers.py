"""The answer to one lookup."""

from fractions import Fraction
from typing import Any, NamedTuple

from ..core.null import CriticalValue, NullDistribution, bonferroni_lower
from ..core.numbers import Number, exact_text, jsonable
from ..core.request import Request
from ..core.table import Document, Table
from ..core.uncertain import Simulated, UpperBound
from ..nulls.registry import STATISTICS
from .figures import (
    LOOKUP_DIGITS,
    inversion_text,
    level_error,
    level_text,
    method_text,
    printed_error,
    probability_text,
    value_text,
    with_relation,
    without_underflow,
)
from .scales import Scale, all_scales
from .wording import SIDES

_LONGEST_FRACTION = 40


class Candidates(NamedTuple):
    """The attainable values that round to a typed one."""

    typed: str
    number: int
    pvalues: dict[Number, Fraction | float]  # by unscaled value; of many, the ends and the nearest


def _document(request: Request, text: str, fields: dict[str, Any], **nested: Any) -> Document:
    """What is `nested` is in JSON, but not in CSV."""
    row = {"statistic": request.statistic, "parameters": request.label} | fields
    data = row | {"parameters": request.parameters} | nested
    return Document([f"{request}\n{text}"], Table("", list(row), [list(row.values())]), data)


def _with_fraction(number: Number, shown: str) -> str:
    text = exact_text(number) or ""
    worth_it = "/" in text and len(text) <= _LONGEST_FRACTION
    return f"{shown} = {text}" if worth_it else shown


def _equivalents(scale: Scale, request: Request, value: Number) -> dict[str, Number]:
    """The value on each of the statistic's other scales."""
    others = all_scales(scale.statistic)
    return {each.symbol: each.of(request, value) for each in others if each.symbol != scale.symbol}


def _stands_for(equivalents: dict[str, Number]) -> str:
    told = (f"{name} = {value_text(value)}" for name, value in equivalents.items())
    return f"\nThat value stands for {' and '.join(told)}."


def critical_value_answer(request: Request, unscaled: CriticalValue, scale: Scale) -> Document:
    found = scale.critical_value(request, unscaled)
    alpha = f"{float(found.alpha):g}"
    if request.alternative:
        alpha += f", {SIDES[request.alternative]}"
    ends = [] if unscaled.value is None else scale.ends(request, unscaled.value)
    rivals = [value_text(each) for each in (found.value, found.neighbour) if each is not None]

    def written(value: Number) -> str:
        """With all its digits, if the two candidates would otherwise look alike."""
        return repr(float(value)) if len(set(rivals)) < len(rivals) else value_text(value)

    if found.value is None or found.level is None:
        text = f"No attainable value reaches alpha = {alpha} ({found.method})."
    else:
        level = level_text(found, LOOKUP_DIGITS)
        if found.level_lower is not None:
            level = f"between {probability_text(found.level_lower, LOOKUP_DIGITS)} and {level}"
        texts = [written(end) for _, end in ends]
        if len(ends) == 1:
            texts = [_with_fraction(found.value, texts[0])]
        pairs = zip(ends, texts, strict=True)
        region = " or ".join(f"{scale.symbol} {side} {text}" for (side, _), text in pairs)
        how = method_text(found.method, level_error(found, LOOKUP_DIGITS))
        if found.method == "inversion":
            how = inversion_text(float(found.level), found.error)
        text = f"At alpha = {alpha}, reject when {region}. The attained level is {level} ({how})."
    if found.value is not None and found.neighbour is not None:
        way = "large" if found.neighbour > found.value else "small"
        other = written(found.neighbour)
        which = written(found.value) if request.tails == 2 else "the value"
        text += f" Within that error, {which} may be as {way} as {other}."
    elif found.neighbour is not None:
        text += f" Within the error, the most extreme one, {value_text(found.neighbour)}, may."
    if isinstance(found.level, UpperBound):
        text += " A less extreme value may reach alpha too."
    if scale.derived and unscaled.value is not None and request.tails == 1:
        text += _stands_for(_equivalents(scale, request, unscaled.value))
    fields = found.to_dict() | jsonable(scale.keys(unscaled.value))
    if request.tails == 2:
        fields["other_end"] = next((end for _, end in ends if end != found.value), None)
    return _document(request, text, fields)


def _tail(
    null: NullDistribution, unscaled: Number, pvalue: Fraction | float, scale: Scale
) -> tuple[str, dict[str, Any]]:
    """One p-value, as a statement and as fields."""
    value = scale.of(null.request, unscaled)
    side = "<=" if scale.lower_tail(null.request) else ">="
    event = f"P({scale.symbol} {side} {value_text(value)})"
    if null.request.tails == 2:
        event = f"At {scale.symbol} = {value_text(value)}, the two-sided p"
    method = {UpperBound: "bound", Simulated: "monte-carlo"}.get(type(pvalue), null.method)
    error = getattr(pvalue, "error", null.error)
    fields: dict[str, Any] = {"value": value, "pvalue": pvalue, "method": method}
    rounded = probability_text(pvalue, 6)
    shown = _with_fraction(pvalue, with_relation(rounded))
    if null.method == "bound":
        lower = bonferroni_lower(Fraction(pvalue))
        fields["pvalue_lower"], error = float(lower), float(pvalue - lower)
        shown = f"lies between {probability_text(lower, 6)} and {probability_text(pvalue, 6)}"
    how = method_text(method, printed_error(rounded, pvalue, error))
    if method == "inversion":
        how = inversion_text(float(pvalue), error)
    text = f"{event} {shown} ({how})"
    fields |= {"pvalue_exact": exact_text(pvalue), "error": error} | scale.keys(unscaled)
    fields = without_underflow(fields, "pvalue")
    return text, fields | {"pvalue": float(fields["pvalue"])}


def _if_rounded(candidates: Candidates) -> str:
    opening = f"If {candidates.typed} was rounded, it stands for"
    if candidates.number == 1:
        return f"{opening} this value:"
    if candidates.number == len(candidates.pvalues):
        return f"{opening} one of these values:"
    return f"{opening} one of {candidates.number:,} values. The ends and the nearest:"


def pvalue_answer(
    request: Request,
    null: NullDistribution,
    unscaled: Number,
    pvalue: Fraction | float,
    scale: Scale,
    candidates: Candidates,
) -> Document:
    text, fields = _tail(null, unscaled, pvalue, scale)
    beside = [unit.name for unit in STATISTICS[request.statistic].scales if unit.beside]
    was_rounded = candidates.number and unscaled not in candidates.pvalues
    if (scale.derived or beside) and not was_rounded:
        text += _stands_for(_equivalents(scale, request, unscaled))
    for name in beside:
        fields[name.replace("-", "_")] = Scale(request.statistic, name).of(request, unscaled)
    if not candidates.number:
        return _document(request, text, fields)
    tails = [_tail(null, value, chance, scale) for value, chance in candidates.pvalues.items()]
    text = "\n".join([text, _if_rounded(candidates), *(statement for statement, _ in tails)])
    chances = [each["pvalue"] for _, each in tails]
    fields |= {"candidate_count": candidates.number}
    fields |= {"pvalue_least": min(chances), "pvalue_greatest": max(chances)}
    return _document(request, text, fields, candidates=[each for _, each in tails])
