"""Quantiles, by Woodruff's (1952) method: the interval is that of the share at or below the quantile."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from skewci.core.cells import Probability
from skewci.core.kernels.arrays import Floats, Ints, divide
from skewci.core.kernels.distribution import Distributions, Ranking
from skewci.core.statistics.estimator import Estimand, Estimator, Form, Influence
from skewci.core.statistics.ranked import quantiles_under, slope_window
from skewci.core.statistics.ratio import Share, signs_of
from skewci.core.statistics.scope import WHOLE, Scope
from skewci.core.statistics.statistic import Scale, Statistic


class Quantile(Share):
    """The estimate is the smallest value whose cumulative share reaches the probability.

    The values are those of the share F̂ at or below it, with the quantile held fixed.
    """

    def __init__(
        self, scope: Scope, estimand: Estimand, ranking: Ranking | None, found: Distributions
    ) -> None:
        super().__init__(scope, estimand)
        self._ranking, self._distributions = ranking, found
        assert isinstance(estimand.measure, Probability)
        self._probability = np.full(scope.cells, estimand.measure.value)
        self.quantile = found.invert(np.arange(scope.cells), self._probability)

    @classmethod
    def of_variable(cls, scope: Scope, estimands: Sequence[Estimand]) -> Iterator[Estimator]:
        ranking = Ranking(
            scope.cell, scope.numbers(estimands[0].variable), interpolates=estimands[0].table.interpolate
        )
        distributions = ranking.distributions(scope.share)
        # Only comparisons sort again under other weights, so other tables let go of the ranking.
        kept = ranking if estimands[0].is_compared else None
        return (cls(scope, estimand, kept, distributions) for estimand in estimands)

    def observed(self, part: slice | Ints = WHOLE) -> Floats:
        return (super().observed(part) <= self.scope.per_row(self.quantile, part)).astype(float)

    def limits(self) -> tuple[float, float]:
        return signs_of(self.scope.extremes(self.estimand.variable))

    def influence(self) -> Influence:
        share = super().influence()
        known = {"denominator": self.scope.weight_total, "share_below": share.estimate}
        if self.estimand.is_compared:
            known["sparsity"] = self._sparsity()
        return replace(share, estimate=self.quantile, known=known, distributions=self._distributions)

    def on_own_scale(self) -> Estimator:
        return QuantileItself(self)

    def under(self, weight: Floats) -> Floats:
        """The quantile under other weights."""
        assert self._ranking is not None
        return quantiles_under(self.scope, self._ranking, weight, self._probability)[0]

    def _sparsity(self) -> Floats:
        """1 over the density: (Q(p + h) − Q(p − h))/2h, with the h of `slope_window`."""
        scope = self.scope
        # An empty cell has no window, and so no density.
        ends = slope_window(self._probability[0], divide(1, scope.total(scope.share**2), np.inf))
        low, high = (self._distributions.invert(np.arange(scope.cells), end) for end in ends)
        return divide(high - low, ends[1] - ends[0])


class QuantileItself(Estimator):
    """A quantile in its own units, which replicates compute again for a comparison."""

    def __init__(self, share: Quantile) -> None:
        super().__init__(share.scope, share.estimand)
        self._share = share

    def value(self, weight: Floats) -> Floats:
        return self._share.under(weight)

    def sample_value(self) -> Floats:
        return self._share.quantile

    def linearized(self, value: Floats) -> Floats:
        share = self._share.influence()
        return -share.values * self.scope.per_row(share.known["sparsity"])


QUANTILE = Statistic(
    name="quantile",
    estimator=Quantile,
    form=Form.QUANTILE,
    formula="w d (y − F̂) / Σ w d, with y = 1 at or below the quantile and 0 above it",
    needs=("variables", "probabilities"),
    takes=("interpolate",),
    scale=Scale.SHARE_BELOW,
)
