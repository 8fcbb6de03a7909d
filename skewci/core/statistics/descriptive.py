"""Counts, standard deviations and geometric means."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from skewci.core import flags
from skewci.core.kernels.arrays import Floats, Ints, divide
from skewci.core.statistics.estimator import Form, FromTotals, Influence
from skewci.core.statistics.ratio import Mean, Total
from skewci.core.statistics.scope import WHOLE
from skewci.core.statistics.statistic import AllowedValues, Scale, Statistic

# A variance this far under 0, against the mean square that it is taken from, is 0 but for rounding.
_ROUNDING = 1e-12


class Count(Total):
    """The total of a category's indicator. Without a variable, every row counts."""

    def observed(self, part: slice | Ints = WHOLE) -> Floats:
        if not self.estimand.variable:
            return np.ones(len(self.scope.cell[part]))
        return self.scope.indicator(self.estimand.variable, self.estimand.measure.category, part)

    def limits(self) -> tuple[float, float]:
        return 0, math.inf


class StandardDeviation(FromTotals):
    """θ̂² = c Σw(y − ȳ)²/Σw with c = n/(n − 1), as R's `svyvar`. e = w (c (y − ȳ)² − θ̂²) / (2θ̂ Σw)."""

    undefined = flags.NO_SPREAD

    def summed(self, part: slice) -> tuple[Floats, ...]:
        centred = self.observed(part) - self.scope.per_row(self._mean, part)
        return centred, centred * centred

    def from_totals(self, weight: Floats, /, *totals: Any) -> Floats:
        square = divide(totals[1], weight)
        variance = square - divide(totals[0], weight) ** 2
        variance = np.where(np.abs(variance) <= _ROUNDING * square, 0.0, variance)
        return np.sqrt(self._correction * np.where(variance < 0, np.nan, variance))

    def linearized(self, value: Floats) -> Floats:
        scope = self.scope
        excess = scope.per_row(self._correction) * self.columns[1] - scope.per_row(value**2)
        return scope.share * excess * scope.per_row(divide(0.5, value, 0))

    @cached_property
    def _mean(self) -> Floats:
        mean = Mean(self.scope, self.estimand)
        return mean.origin + np.nan_to_num(mean.sample_value())

    @cached_property
    def _correction(self) -> Floats:
        return divide(self.scope.n, self.scope.n - 1)


class MeanLogarithm(Mean):
    """The mean of log y, whose exponential is the geometric mean."""

    def observed(self, part: slice | Ints = WHOLE) -> Floats:
        return np.log(super().observed(part))

    def limits(self) -> tuple[float, float]:
        return 0, math.inf

    def influence(self) -> Influence:
        return replace(super().influence(), known={})


COUNT = Statistic(
    name="count",
    estimator=Count,
    form=Form.AMOUNT,
    formula="w d y, with y = 1 in the category and 0 outside it",
    needs=(),
    takes=("variables", "category", "groups"),
    by_category=True,
    range=(0, math.inf),
    is_total=True,
)
STANDARD_DEVIATION = Statistic(
    name="sd",
    is_spread=True,
    estimator=StandardDeviation,
    form=Form.AMOUNT,
    formula="w d (n/(n − 1) · (y − ȳ)² − θ̂²) / (2θ̂ Σ w d)",
    takes=("groups",),
    range=(0, math.inf),
)
GEOMETRIC_MEAN = Statistic(
    name="geometric-mean",
    estimator=MeanLogarithm,
    form=Form.GENERAL,
    formula="w d (log y − log θ̂) / Σ w d",
    takes=("standardize", "groups"),
    scale=Scale.LOG,
    range=(0, math.inf),
    outcome=AllowedValues(
        lambda y: y > 0,
        "must be positive to have a logarithm",
        "Leave those rows out with `where: {0} > 0`, or derive a column that replaces such values.",
    ),
)
