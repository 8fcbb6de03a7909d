"""Weighted distribution functions of many cells at once, and their inverse."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from skewci.core.kernels.arrays import Floats, Ints, divide, order_of
from skewci.core.kernels.columnar import Columnar, optional

# A cumulative share this close below a probability has reached it but for rounding.
_ROUNDING = 1e-11


@dataclass(frozen=True, kw_only=True)
class Distributions(Columnar):
    """Numbered distributions: the distinct values of each in order, with the share at or below each."""

    distribution: Ints
    value: Floats
    cumulative_share: Floats
    # If quantiles are interpolated, the share at which each value is reached: that up to its first row.
    reached_share: Floats = optional()

    def invert(self, which: Ints, probability: Floats) -> Floats:
        """The smallest value whose cumulative share reaches the probability, or the largest if none does.

        Interpolated, it lies on the line from the value before (Hyndman and Fan's rule 4, as R's `hf4`).
        """
        return self.inverse()(which, probability)[0]

    def inverse(self) -> Callable[[Ints, Floats], tuple[Floats, Floats]]:
        """`invert` for many calls, which also gives the share at or below each value."""
        owner = self.distribution
        # Complex numbers sort by their real part first. The running maximum allows for negative weights.
        keys = np.maximum.accumulate(owner + 1j * self.cumulative_share)

        def invert(which: Ints, probability: Floats) -> tuple[Floats, Floats]:
            if not len(owner):
                return np.full(np.shape(probability), np.nan), np.full(np.shape(probability), np.nan)
            found = np.searchsorted(
                keys, which + 1j * (np.clip(np.nan_to_num(probability), -1, 2) - _ROUNDING)
            )
            found = np.minimum(found, np.searchsorted(owner, which, side="right") - 1)
            exists = (owner[found] == which) & ~np.isnan(probability)
            value, reached = self.value[found], self.reached_share[found]
            if not np.isnan(reached).all():
                before = np.where(owner[found - 1] == which, np.maximum(found - 1, 0), found)
                short = divide(reached - probability, reached - self.cumulative_share[before], 0)
                value = value - np.where(short > _ROUNDING, np.minimum(short, 1), 0) * (
                    value - self.value[before]
                )
            return np.where(exists, value, np.nan), np.where(exists, self.cumulative_share[found], np.nan)

        return invert


class Ranking:
    """Rows sorted by cell and then by value. One sort serves any number of weights."""

    def __init__(
        self, cell: Ints, values: Floats, order: Ints | None = None, interpolates: bool = False
    ) -> None:
        self._interpolates = interpolates
        if order is None:
            order = np.argsort(values, stable=interpolates)
            if cell.any():
                order = order[order_of(cell[order], int(cell.max()) + 1)]
        self.order = order
        self.cell, self.values = cell[self.order], values[self.order]
        self._new_cell = np.diff(self.cell, prepend=-1) != 0
        self._last_of_tie = (np.diff(self.cell, append=-1) != 0) | (np.diff(self.values, append=np.inf) != 0)

    def distributions(self, shares: Floats) -> Distributions:
        """A distribution per cell, from each row's share of its cell's weight."""
        shares, last = shares[self.order], self._last_of_tie
        running = np.cumsum(shares, dtype=np.longdouble)
        before = (running - shares)[self._new_cell][np.cumsum(self._new_cell) - 1]
        return Distributions(
            distribution=self.cell[last],
            value=self.values[last],
            cumulative_share=(running - before)[last].astype(float),
            reached_share=(running - before)[np.roll(last, 1)].astype(float)
            if self._interpolates
            else np.full(last.sum(), np.nan),
        )
