"""Pendergrass' ratings from rankings of two to five objects at a time."""

import numpy as np

from ...analysis.block_ratings import fit_ratings, or_none, standard_errors
from ...analysis.data import Ratings
from ...analysis.ranks import places_within
from ...analysis.scoring import Scheme, orientation, score
from ...core.errors import InputError
from ...core.names import some_of
from ...core.table import Table
from ...report.sentences import rankings as words

_LARGEST_BLOCK = 5


def ratings_table(data: Ratings, scheme: Scheme, absent: bool) -> Table:
    names, p = data.objects, len(data.objects)
    if absent:
        judge, item = data.judge, data.item
        places = orientation(data, scheme.best, scheme.needs_best).places
    else:  # Objects that a judge left out tie for the last place.
        judge, item = np.divmod(np.arange(data.judges * p), p)
        places = places_within(judge, score(data, scheme).ranks.ravel())
    if (width := int(places.size.max())) > _LARGEST_BLOCK:
        raise InputError(f"--ratings needs blocks of 2 to 5 objects, and a judge ranks {width}")
    for tied in judge[places.first != places.last][:1]:
        who = data.judge_names[tied][:60] if data.judge_names else tied + 1
        raise InputError(f"--ratings needs rankings without ties, and judge {who} has some")
    orders = np.full((data.judges, max(width, 2)), -1)
    orders[judge, places.first - 1] = item
    model = fit_ratings(orders, (orders[:, 1] >= 0).astype(float), p)
    if model.sets.max():
        apart = [names[j] for j in np.flatnonzero(model.sets == np.bincount(model.sets).argmin())]
        raise InputError(f"--ratings needs linked objects, and none meets {some_of(apart, 5)}")
    ratings, errors = or_none(model.ratings), standard_errors(model.covariance, p)
    rows = [(names[j], ratings[j], errors[j]) for j in model.best_first]
    note = words.RATINGS if model.covariance is not None else words.RATINGS_AT_A_LIMIT
    return Table("Ratings, best first", ("object", "rating", "standard_error"), rows, note)
