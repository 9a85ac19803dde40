"""A statistic with checked parameters: the key of every table entry."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from .numbers import from_text, to_text
from .scores import Scores

PARAMETERS = ("p", "k", "scores", "sizes", "blocks", "n", "alternative")
ALTERNATIVES = ("two-sided", "less", "greater")


class Request(NamedTuple):
    statistic: str
    p: int | None = None
    k: int | None = None
    scores: Scores | None = None
    sizes: tuple[int, ...] | None = None
    blocks: tuple[tuple[int, ...], ...] | None = None
    n: int | None = None
    alternative: str | None = None  # for a two-sided statistic

    @property
    def parameters(self) -> dict[str, Any]:
        pairs = zip(PARAMETERS, self[1:], strict=True)
        return {name: value for name, value in pairs if value is not None}

    @property
    def parameter_texts(self) -> dict[str, str]:
        return {name: _text(value) for name, value in self.parameters.items()}

    @property
    def label(self) -> str:
        """The parameters as text, such as 'p=4 k=2 n=8'."""
        return " ".join([f"{name}={_text(value)}" for name, value in self.parameters.items()])

    @property
    def series(self) -> "Request":
        """What the requests that differ only in n share."""
        return self._replace(n=None)

    @property
    def tails(self) -> int:
        """How many tails share alpha."""
        return 2 if self.alternative == "two-sided" else 1

    def __str__(self) -> str:
        return f"{self.statistic} ({self.label})"


# Requests that one computation serves, by ascending n.
Job = Sequence[Request]


def known(value: int | None) -> int:
    """A parameter that the statistic's requests always have."""
    assert value is not None
    return value


def _text(value: Any) -> str:
    if type(value) in (int, str, float):
        return str(value)
    if isinstance(value, tuple):
        return (";" if isinstance(value[0], tuple) else ",").join(map(_text, value))
    return to_text(value)


def parse_label(label: str) -> dict[str, Any]:
    """The parameters that `Request.label` wrote."""
    parameters: dict[str, Any] = {}
    for item in label.split():
        name, text = item.split("=")
        if name == "alternative":
            parameters[name] = text
            continue
        lists = [[from_text(number) for number in part.split(",")] for part in text.split(";")]
        if name == "blocks":
            parameters[name] = lists
        else:
            parameters[name] = lists[0] if name in ("scores", "sizes") else lists[0][0]
    return parameters
