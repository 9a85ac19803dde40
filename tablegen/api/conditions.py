"""Put the conditions of a test of trend in their expected order."""

from collections.abc import Sequence

import numpy as np

from ..analysis.data import Ratings
from ..core.names import some_of, warning
from ..readers import natural_order


def _listed_alike(ratings: Ratings) -> bool:
    """Whether each judge's entries come in the order of the objects."""
    by_judge = np.argsort(ratings.judge, kind="stable")
    judge, item = ratings.judge[by_judge], ratings.item[by_judge]
    return not ((np.diff(judge) == 0) & (np.diff(item) < 0)).any()


def in_expected_order(
    ratings: Ratings, given: Sequence[object] | None
) -> tuple[Ratings, list[str]]:
    """With a sentence on the order, and any warning."""
    order, how, warnings = natural_order(ratings.objects, given, what="condition")
    if "appear" in how and not _listed_alike(ratings):
        warnings = [warning("the judges list the conditions in different orders; give --order.")]
    names = [ratings.objects[i] for i in order]
    ordered = ratings._replace(objects=names, item=np.argsort(order)[ratings.item])
    return ordered, [f"Order, {how}: {some_of(names, 30)}.", *warnings]
