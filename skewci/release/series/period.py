"""One table in one period, as much of it as a change or an average needs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from skewci.core.cells import CellKey
from skewci.core.config.estimates import Request
from skewci.core.kernels.arrays import Floats, Ints
from skewci.core.kernels.distribution import Distributions
from skewci.core.records.estimates import Moments
from skewci.core.records.linearized import Linearized
from skewci.core.records.naming import cells_of
from skewci.core.records.plan import Plan
from skewci.core.records.survey import Survey
from skewci.intervals.rows import units


class Evidence(NamedTuple):
    """The table's PSU totals or replicate estimates, in the order of its cells, and what they belong to."""

    survey: Survey
    plan: Plan
    values: Linearized


@dataclass(frozen=True)
class Period:
    """One table's results in one period. `evidence` is slow, and is called only if the periods share PSUs."""

    name: str
    table: Request
    moments: Moments
    distributions: Distributions | None
    evidence: Callable[[], Evidence]

    @cached_property
    def places(self) -> dict[CellKey, int]:
        return {cell: at for at, cell in enumerate(cells_of(self.moments.columns()))}

    @cached_property
    def slope(self) -> Floats:
        """Takes a cell's moments from the log scale, or a quantile's from its share, to its own units."""
        return units(self.table, self.moments, self.distributions)


class Side(NamedTuple):
    """A period, and the places of those of its cells that the other periods have too."""

    period: Period
    places: Ints

    @property
    def cells(self) -> Moments:
        return self.period.moments.take(self.places)

    @property
    def slope(self) -> Floats:
        return self.period.slope[self.places]


def matched(periods: Sequence[Period]) -> list[Side]:
    """The cells that all the periods have, in the first one's order."""
    places = [each.places for each in periods]
    shared = [key for key in places[0] if all(key in own for own in places[1:])]
    return [
        Side(period, np.array([own[key] for key in shared], dtype=np.intp))
        for period, own in zip(periods, places, strict=True)
    ]
