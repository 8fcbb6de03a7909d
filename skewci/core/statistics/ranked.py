"""What the measures of inequality share: one sort of a variable, and the quantiles that cut it."""

from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property
from statistics import NormalDist

import numpy as np

from skewci.core import flags
from skewci.core.kernels.arrays import Bools, Floats, Ints, divide
from skewci.core.kernels.distribution import Ranking
from skewci.core.statistics.estimator import Estimand, Estimator, Influence
from skewci.core.statistics.scope import Scope

# Other samples put a quantile within about this many standard errors of this sample's.
_STANDARD_ERRORS = 2.0
# A normal error is stood in for by this many of its quantiles.
_SCORES = 99


def order_by_cell(scope: Scope, estimand: Estimand) -> Ints:
    """The places of the scope's rows, by cell and then by value. All of a table's scopes share one sort."""
    universe = estimand.universe
    order = estimand.memo.get("order", lambda: np.argsort(universe.numbers(estimand.variable)))
    if len(scope.cell) < len(order):
        place = np.full(len(scope.sample.weight), -1)
        place[scope.rows] = np.arange(len(scope.cell))
        order = universe.at(place, order)
        order = order[order >= 0]
    if scope.cells == 1:
        return order
    # Narrow integers are sorted by counting, in linear time.
    cell = scope.cell.astype(np.min_scalar_type(scope.cells))
    return order.take(np.argsort(cell.take(order), kind="stable"))


def quantiles_under(
    scope: Scope, ranking: Ranking, weight: Floats, *probabilities: Floats | float
) -> list[Floats]:
    """`weight` has a weight for every row of the sample. A cell with no weight has no quantile."""
    weight = scope.at(weight)
    total, cells = scope.total(weight), np.arange(scope.cells)
    found = ranking.distributions(weight * scope.per_row(divide(1, total, 0)))
    return [found.invert(cells, np.where(total == 0, np.nan, each)) for each in probabilities]


def slope_window(probability: float, effective_n: Floats) -> tuple[Floats, Floats]:
    """p ± h, between which a quantile's slope is measured. h is Hall and Sheather's (1988), as in quantreg.

    h³ = 1.5 z² φ(x)² / ((2x² + 1) n), where x is the normal p-quantile, z = 1.96 and n = (Σw)²/Σw².
    """
    normal = NormalDist()
    x, z = normal.inv_cdf(probability), normal.inv_cdf(0.975)
    h = np.cbrt(1.5 * (z * normal.pdf(x)) ** 2 / (2 * x * x + 1) / effective_n)
    return np.maximum(probability - h, 0), np.minimum(probability + h, 1)


class Quantiles:
    """A variable's quantiles in each cell, as the `quantile` statistic defines them, under any weights."""

    def __init__(
        self, scope: Scope, values: Floats, order: Ints | None = None, interpolates: bool = False
    ) -> None:
        self._scope, self.values = scope, values
        self._ranking = Ranking(scope.cell, values, order, interpolates)
        self._sampled = self._ranking.distributions(scope.share)
        # Kish's effective number of rows.
        self.effective_n = divide(1, scope.total(scope.share**2), 1)

    @classmethod
    def of(cls, scope: Scope, estimand: Estimand) -> "Quantiles":
        if estimand.table.interpolate:
            return cls(scope, scope.numbers(estimand.variable), interpolates=True)
        return cls(scope, scope.numbers(estimand.variable), order_by_cell(scope, estimand))

    @cached_property
    def _heaps(self) -> tuple[Ints, Floats, Floats]:
        """The cell, value and share of the weight of each value that several rows have."""
        ranking, found = self._ranking, self._sampled
        is_new = (np.diff(ranking.cell, prepend=-1) != 0) | (np.diff(ranking.values, prepend=np.nan) != 0)
        tied = np.diff(np.flatnonzero(is_new), append=len(is_new)) > 1
        cell, below = found.distribution, np.concatenate([[0], found.cumulative_share[:-1]])
        weight = found.cumulative_share - np.where(np.diff(cell, prepend=-1) == 0, below, 0)
        return cell[tied], found.value[tied], weight[tied]

    @cached_property
    def _inverse(self) -> Callable[[Ints, Floats], tuple[Floats, Floats]]:
        return self._sampled.inverse()

    def at(self, probability: Floats | float) -> Floats:
        """Under the sample's weights."""
        cells = self._scope.cells
        return self._inverse(np.arange(cells), np.broadcast_to(probability, cells))[0]

    def under(self, weight: Floats, *probabilities: float) -> list[Floats]:
        return quantiles_under(self._scope, self._ranking, weight, *probabilities)

    def standard_error(self, probability: float) -> Floats:
        """That of the share at or below the quantile, from the weights alone."""
        return np.sqrt(probability * (1 - probability) / self.effective_n)

    def is_pinned(self, probability: float) -> Bools:
        """The quantile lies so deep in a heap of equal values that other samples would give it too."""
        margin = _STANDARD_ERRORS * self.standard_error(probability)
        return (self.at(probability - margin) == self.at(probability + margin)) & (self._scope.n > 1)

    def jumps(self, probability: float, factor: float = 1) -> Bools:
        """Other samples could move `factor` times the quantile across a heap that outweighs its error."""
        (cell, value, weight), error = self._heaps, self.standard_error(probability)
        low, high = (factor * self.at(probability + sign * _STANDARD_ERRORS * error) for sign in (-1, 1))
        heaps = (low[cell] <= value) & (value <= high[cell]) & (weight > error[cell])
        return (np.bincount(cell[heaps], minlength=self._scope.cells) > 0) & ~self.is_pinned(probability)

    def overshoot_variance(self, probability: float) -> Floats:
        """A quantile takes in a whole row or tie, so the share at or below it passes the probability.

        This is the variance of that excess, as the probability moves with the share's own error.
        """
        scores = [NormalDist().inv_cdf((at + 0.5) / _SCORES) for at in range(_SCORES)]
        moved = np.clip(probability + np.outer(self.standard_error(probability), scores), 0, 1)
        return np.asarray(
            np.nan_to_num(self._inverse(np.arange(self._scope.cells)[:, None], moved)[1] - moved).var(axis=1)
        )

    def window(self, probability: float) -> tuple[Floats, Floats]:
        return slope_window(probability, self.effective_n)


class Stepwise(Estimator):
    """It is computed again in each replicate, but a fine jackknife's replicates move it by Σ (w′/w − 1) e."""

    @abstractmethod
    def recomputed(self, weight: Floats) -> Floats:
        """`value`, with the quantiles found again."""

    @abstractmethod
    def smoothed(self) -> Influence:
        """`influence`, from the slope of the steps."""

    def value(self, weight: Floats) -> Floats:
        if not self.estimand.has_fine_replicates:
            return self.recomputed(weight)
        found = self._smoothed
        value = found.estimate + _moved(self.scope, found.values, weight)
        for line, slopes in found.nuisances.items():
            value += line.effect(slopes, _moved(line.scope, line.values, weight))
        return np.where(self.scope.total(self.scope.at(weight)) == 0, np.nan, value)

    def influence(self) -> Influence:
        return self._smoothed

    @cached_property
    def _smoothed(self) -> Influence:
        found = self.smoothed()
        if self.estimand.has_fine_replicates:
            flags.add(found.flag, ~np.isnan(found.estimate), flags.LINEARIZED_REPLICATES)
        return found


def _moved(scope: Scope, values: Floats, weight: Floats) -> Floats:
    return scope.total(values * divide(scope.at(weight) - scope.weight, scope.weight, 0))
