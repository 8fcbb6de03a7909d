"""Weighted distribution functions of many cells at once, and their inverse."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from skewci.core.kernels.arrays import Floats, Ints, order_of
from skewci.core.kernels.columnar import Columnar

# A cumulative share this close below a probability has reached it but for rounding.
_ROUNDING = 1e-11


@dataclass(frozen=True, kw_only=True)
class Distributions(Columnar):
    """Numbered distributions: the distinct values of each in order, with the share at or below each."""

    distribution: Ints
    value: Floats
    cumulative_share: Floats

    def invert(self, which: Ints, probability: Floats) -> Floats:
        """The smallest value whose cumulative share reaches the probability, or the largest if none does."""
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
            return np.where(exists, self.value[found], np.nan), np.where(
                exists, self.cumulative_share[found], np.nan
            )

        return invert


class Ranking:
    """Rows sorted by cell and then by value. One sort serves any number of weights."""

    def __init__(self, cell: Ints, values: Floats, order: Ints | None = None) -> None:
        if order is None:
            order = np.argsort(values)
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
        )
