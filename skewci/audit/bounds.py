"""A table's bounds under other third moments, with v and the degrees of freedom as they are."""

from dataclasses import dataclass

import numpy as np

from skewci.arrays import Columns, Floats
from skewci.config.estimates import Request
from skewci.intervals.apply import apply
from skewci.intervals.method import Moments
from skewci.intervals.methods import METHODS

_ROWS_AT_A_TIME = 100_000


@dataclass(frozen=True)
class Variants:
    """`cells` holds a whole table's moments, and `level` each estimate's confidence level."""

    table: Request
    cells: Columns
    level: Floats

    def moments(self, m3: Floats, b: Floats) -> Moments:
        """The table once for each row of `m3` and `b`."""
        tail = (1 - self.level) / (2 if self.table.side == "two-sided" else 1)
        cells = {name: np.concatenate([values] * len(m3)) for name, values in self.cells.items()}
        # A method may build a difference's bounds from those of its sides, which must be the same copy's.
        offset = np.repeat(np.arange(len(m3)) * len(tail), len(tail))
        for name in ("id", "first", "second"):
            cells[name] = cells[name] + offset * (cells[name] >= 0)
        cells |= {"m3": m3.ravel(), "b": b.ravel()}
        centre = cells["share_below" if self.table.statistic == "quantile" else "estimate"]
        return Moments(
            self.table, cells, centre, cells["variance"], cells["m3"], cells["b"], np.tile(tail, len(m3))
        )

    def bounds(self, method: str, m3: Floats, b: Floats) -> tuple[Floats, Floats]:
        """The lower and the upper bounds, each shaped like `m3`: variants × estimates."""
        step = max(1, _ROWS_AT_A_TIME // len(self.level))
        runs = (slice(first, first + step) for first in range(0, len(m3), step))
        with np.errstate(all="ignore"):
            found = [apply(METHODS[method], self.moments(m3[run], b[run]), None) for run in runs]
        lower = np.concatenate([each.lower for each in found])
        return lower.reshape(m3.shape), np.concatenate([each.upper for each in found]).reshape(m3.shape)
