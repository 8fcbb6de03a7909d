"""Checks a table's tests against its domains, and gives the domains of each trend their scores."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from skewci.core.cells import Measure
from skewci.core.config.estimates import Request
from skewci.core.config.spelling import Matcher
from skewci.core.data.dataset import Dataset
from skewci.core.errors import InputError, listing, nearest
from skewci.core.kernels import limits
from skewci.core.kernels.arrays import Bools
from skewci.core.records.plan import Partition


def check_size(table: Request, partitions: list[Partition], measures: Sequence[Measure]) -> None:
    """A test forms the covariance of all its cells."""
    together = 1
    if table.definition.by_category and "association" in table.tests:
        together = max(2, *np.unique([each.variable for each in measures], return_counts=True)[1])
    for each in partitions:
        is_tested = "association" in table.tests or (table.trend_tests and len(each.columns) == 1)
        if is_tested and together * len(each) > limits.TESTED_CELLS:
            raise InputError(
                f"a test across {' × '.join(each.columns)} has {together * len(each):,} cells, past the "
                f"limit of {limits.TESTED_CELLS:,}. Merge values, or leave that entry of `by` untested."
            )


def trend_scores(
    data: Dataset, table: Request, partitions: list[Partition], eligible: Bools
) -> dict[int, dict[int, float]]:
    """For each partition that is tested for a trend, its domains' scores. Both are given by their places."""
    single = {each.columns[0]: at for at, each in enumerate(partitions) if len(each.columns) == 1}
    if not table.trend_tests:
        return {}
    if not isinstance(table.scores, dict):
        single = {column: at for column, at in single.items() if [column] not in table.tested_within}
    if not table.scores:
        return {at: {place: place + 1.0 for place in range(len(partitions[at]))} for at in single.values()}
    if isinstance(table.scores, list) and len(single) > 1:
        raise InputError(
            f"`scores` could be for any of {listing(single)}; say which, as {{COLUMN: {table.scores}}}."
        )
    stated = table.scores if isinstance(table.scores, dict) else dict.fromkeys(single, table.scores)
    found = {}
    for column, scores in stated.items():
        if column not in single:
            raise InputError(f"scores: '{column}' is not an entry of `by`. {nearest(column, list(single))}")
        held = data.factor(column).among(np.flatnonzero(eligible)).levels
        found[single[column]] = _by_place(column, partitions[single[column]].levels[0], held, scores)
    return found


def _by_place(
    column: str, levels: Sequence[str], held: Sequence[str], scores: Sequence[float] | Mapping[str, float]
) -> dict[int, float]:
    """`held` lists the levels that the table's universe has."""
    if isinstance(scores, Mapping):
        found = {}
        for value, score in scores.items():
            if (at := Matcher(levels).find(value)) is None:
                raise InputError(f"scores: '{column}' has no value '{value}'. {nearest(value, levels)}")
            found[at] = score
    elif len(scores) in (len(levels), len(held)):
        scored = levels if len(scores) == len(levels) else held
        found = dict(zip(map(levels.index, scored), scores, strict=True))
    else:
        raise InputError(
            f"scores: there are {len(scores)}, and '{column}' has the {len(held)} values {listing(held)}. "
            "Give one for each, in that order."
        )
    if len(set(found.values())) < 2:
        raise InputError(f"scores: those of '{column}' must differ, or there is no slope.")
    return dict(sorted(found.items()))


def unordered(data: Dataset, table: Request, partitions: list[Partition], tested: Iterable[int]) -> list[int]:
    """Those of the partitions `tested` for a trend whose order is only that of the alphabet."""

    def is_stated(column: str) -> bool:
        if isinstance(table.scores, dict) and isinstance(table.scores[column], dict):
            return True
        return data.has_stated_order(column)

    return [at for at in tested if not is_stated(partitions[at].columns[0])]
