"""The parameters of the statistics of incomplete blocks."""

from collections.abc import Hashable, Mapping
from typing import Any

from ...core.errors import InputError
from ...core.numbers import listed, whole
from ...core.request import Request
from ..family import A_TEST_ON_DATA, Family, required
from ..model import NullModel


class _InBlocks(Family):
    parameters: tuple[str, ...] = ("p", "n")
    uses_threads, estimates, instead = True, False, A_TEST_ON_DATA
    least_p = 2

    def request(self, statistic: str, given: Mapping[str, Any]) -> Request:
        p = required(statistic, given, "p", self.least_p)
        return Request(statistic, p, n=required(statistic, given, "n", 1))


class Mehra(_InBlocks):
    def model(self, request: Request) -> NullModel:
        from .mehra import MehraModel

        return MehraModel(request)


class TripleRatios(_InBlocks):
    least_p = 3

    def job_key(self, request: Request) -> Hashable:
        return request.series

    def model(self, request: Request) -> NullModel:
        from .triples import TriplesModel

        return TriplesModel(request)


class Durbin(_InBlocks):
    parameters = ("blocks", "n")

    def request(self, statistic: str, given: Mapping[str, Any]) -> Request:
        if "blocks" not in given:
            raise InputError("durbin needs the parameter blocks, a list of lists of objects")
        named = [listed("a block", block) for block in listed("blocks", given["blocks"])]
        if not named:
            raise InputError("there are no blocks")
        for number, block in enumerate(named, 1):
            if len(set(map(str, block))) < max(len(block), 2):
                raise InputError(f"block {number} must hold two or more objects, each once")
        # Numbering by name makes the key independent of the order in which blocks are given.
        names = sorted({str(name) for block in named for name in block}, key=lambda s: (len(s), s))
        numbers = {name: number for number, name in enumerate(names, 1)}
        design = sorted(tuple(sorted(numbers[str(name)] for name in block)) for block in named)
        return Request(statistic, blocks=tuple(design), n=whole("n", given.get("n", 1), 1))

    def model(self, request: Request) -> NullModel:
        from .durbin import DurbinModel

        return DurbinModel(request)
