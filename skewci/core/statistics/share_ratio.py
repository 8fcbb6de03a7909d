"""The quintile share ratio, S80/S20."""

import math

import numpy as np

from skewci.core import flags
from skewci.core.kernels.arrays import Floats, divide
from skewci.core.statistics.estimator import Estimand, Estimator, Form, Influence
from skewci.core.statistics.ranked import Quantiles, Stepwise
from skewci.core.statistics.scope import Scope
from skewci.core.statistics.statistic import Statistic

BOTTOM, TOP = 0.2, 0.8
# A total this small against the sum of its terms' sizes is zero but for rounding.
_CANCELLED = 1e-14


class ShareRatio(Stepwise):
    """θ̂ = T/B: Σwy above the 0.8 quantile, over Σwy at or under the 0.2 quantile.

    The total at or under a quantile q has e = w (y·I − q (I − F̂)), with I = 1 at or under q and F̂ its mean.
    The second term is what moving q adds, and needs no density. A q that is pinned in a heap does not move.
    """

    undefined = flags.NO_SHARE_RATIO

    def __init__(self, scope: Scope, estimand: Estimand) -> None:
        super().__init__(scope, estimand)
        self._quantiles = Quantiles.of(scope, estimand)

    def recomputed(self, weight: Floats) -> Floats:
        return self._ratio(self.scope.at(weight), *self._quantiles.under(weight, BOTTOM, TOP))

    def sample_value(self) -> Floats:
        return self._ratio(self.scope.weight, self._quantiles.at(BOTTOM), self._quantiles.at(TOP))

    def linearized(self, value: Floats) -> Floats:
        scope, y = self.scope, self._quantiles.values
        top, bottom = y - self._under(TOP), self._under(BOTTOM)
        total = scope.weighted_total(y * (y <= scope.per_row(self._quantiles.at(BOTTOM))))
        return scope.weight * (top - scope.per_row(value) * bottom) * scope.per_row(divide(1, total, 0))

    def smoothed(self) -> Influence:
        found, scope = Estimator.influence(self), self.scope
        quantiles, defined = self._quantiles, ~np.isnan(found.estimate)
        flags.add(
            found.flag, defined & (scope.count_nonzero(quantiles.values < 0) > 0), flags.NEGATIVE_INCOMES
        )
        flags.add(found.flag, defined & (quantiles.jumps(BOTTOM) | quantiles.jumps(TOP)), flags.HEAPED)
        return found

    def _ratio(self, weight: Floats, low: Floats, high: Floats) -> Floats:
        scope, y = self.scope, self._quantiles.values
        amounts = weight * y
        lowest = amounts * (y <= scope.per_row(low))
        top, bottom = scope.total(amounts * (y > scope.per_row(high))), scope.total(lowest)
        is_defined = (bottom > _CANCELLED * scope.total(np.abs(lowest))) & (top > 0)
        return divide(top, np.where(is_defined, bottom, 0))

    def _under(self, probability: float) -> Floats:
        """e/w of the total at or under the quantile."""
        scope, quantiles = self.scope, self._quantiles
        quantile = quantiles.at(probability)
        under = quantiles.values <= scope.per_row(quantile)
        moving = np.where(quantiles.is_pinned(probability), 0.0, quantile)
        share = scope.per_row(scope.total(scope.share * under))
        return quantiles.values * under - scope.per_row(moving) * (under - share)


SHARE_RATIO = Statistic(
    name="share-ratio",
    is_spread=True,
    is_index=True,
    # The row at each cut falls below it, so on average B has half a row too many and T half a row too few.
    bias=0.5 / BOTTOM + 0.5 / (1 - TOP),
    estimator=ShareRatio,
    form=Form.AMOUNT,
    formula="w d (y − u(0.8) − θ̂ u(0.2)) / B, with B the lowest fifth's total, "
    "u(p) = y I − q (I − F̂), and I = 1 at or below the p quantile q",
    range=(0, math.inf),
)
