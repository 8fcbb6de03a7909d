"""The Gini coefficient, with its exact derivative in the weights."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from skewci.core import flags
from skewci.core.kernels.arrays import Floats, divide
from skewci.core.statistics.estimator import Estimand, Estimator, Form, Influence
from skewci.core.statistics.ranked import order_by_cell
from skewci.core.statistics.scope import Scope
from skewci.core.statistics.statistic import Statistic

# A mean this small against the values that it is taken from is zero but for rounding.
_CANCELLED = 1e-13


class _Runs:
    """Arithmetic on rows that are in order of their cells. Only the cells that have rows are counted."""

    def __init__(self, scope: Scope) -> None:
        self._cells, self._held = scope.cells, np.flatnonzero(scope.n)
        self._counts = scope.n[self._held]
        self.starts = np.cumsum(self._counts) - self._counts

    def total(self, values: Floats) -> Floats:
        return np.add.reduceat(values, self.starts)

    def per_row(self, per_run: Floats) -> Floats:
        return per_run if len(per_run) == 1 else np.repeat(per_run, self._counts)

    def running(self, shares: Floats) -> Floats:
        """Turns `shares` into running sums that start again with each cell, so that no digits are lost."""
        if len(self.starts) > 1:
            shares[self.starts[1:]] -= self.total(shares)[:-1]
        return np.cumsum(shares, out=shares)

    def in_cells(self, per_run: Floats) -> Floats:
        per_cell = np.full(self._cells, np.nan)
        per_cell[self._held] = per_run
        return per_cell


@dataclass(frozen=True)
class _Sums:
    """Per row: s, s·x, and the share of the weight before the row less that after it. Per cell: the rest."""

    share: Floats
    weighted_excess: Floats
    balance: Floats
    mean_excess: Floats
    mean: Floats
    gini: Floats


class Gini(Estimator):
    """G = ΣΣ w_k w_l |y_k − y_l| / (2 Σw Σwy), and e = s (z − G (ȳ + y)) / ȳ.

    Here s = w/Σw and z_k = Σ s_l |y_k − y_l|. With the rows in order of y the double sums are running sums,
    in which the order of equal values does not matter. They are sums of x, the excess over the cell's least
    value, so that equal incomes give exactly 0.
    """

    undefined = flags.TOTAL_NOT_POSITIVE

    def __init__(self, scope: Scope, estimand: Estimand) -> None:
        super().__init__(scope, estimand)
        self._order, self._runs = order_by_cell(scope, estimand), _Runs(scope)
        self._rows = self._order if scope.rows is None else scope.rows.take(self._order)
        self._excess = scope.sample.data.numbers(estimand.variable).take(self._rows)
        self._least = self._excess[self._runs.starts]
        self._excess -= self._runs.per_row(self._least)

    def value(self, weight: Floats) -> Floats:
        return self._runs.in_cells(self._sums(weight).gini)

    def sample_value(self) -> Floats:
        return self._runs.in_cells(self._sampled.gini)

    def linearized(self, value: Floats) -> Floats:
        """z = x·balance + x̄ − (2 Σ_(l ≤ k) s_l x_l − s x)."""
        runs, sums = self._runs, self._sampled
        gini = np.nan_to_num(sums.gini)
        lorenz = runs.running(sums.weighted_excess * runs.per_row(divide(1, sums.mean_excess, 0)))
        lorenz *= runs.per_row(2 * sums.mean_excess)
        ordered = sums.balance - runs.per_row(gini)
        ordered *= self._excess
        ordered += sums.weighted_excess
        ordered -= lorenz
        ordered += runs.per_row(sums.mean_excess - gini * (sums.mean + self._least))
        ordered *= sums.share
        ordered *= runs.per_row(divide(1, sums.mean, 0))
        lorenz[self._order] = ordered
        return lorenz

    def limits(self) -> tuple[float, float]:
        return 0, 1 if self.scope.extremes(self.estimand.variable)[0] >= 0 else math.inf

    def influence(self) -> Influence:
        found = super().influence()
        has_negatives = self._runs.in_cells(self._least) < 0
        flags.add(found.flag, has_negatives & ~np.isnan(found.estimate), flags.NEGATIVE_INCOMES)
        # The terms that cancel in e are of the order of 1, however small the coefficient.
        return replace(found, magnitude=np.ones(self.scope.cells))

    @cached_property
    def _sampled(self) -> _Sums:
        return self._sums(self.scope.sample.weight)

    def _sums(self, weight: Floats) -> _Sums:
        runs, share = self._runs, weight.take(self._rows)
        total = runs.total(share)
        share *= runs.per_row(divide(1, total, 0))
        balance = runs.running(2 * share)
        balance -= share
        balance -= 1
        weighted = share * self._excess
        excess = runs.total(weighted)
        mean = self._least + excess
        is_defined = (total != 0) & (mean > _CANCELLED * np.abs(excess))
        gini = divide(runs.total(weighted * balance), np.where(is_defined, mean, 0))
        return _Sums(share, weighted, balance, excess, mean, gini)


GINI = Statistic(
    name="gini",
    is_spread=True,
    is_index=True,
    estimator=Gini,
    form=Form.AMOUNT,
    formula="w d (z − θ̂ (ȳ + y)) / Σ w d y, with z the weighted mean of |y − y′| over the domain's rows",
    range=(0, math.inf),
    range_follows_data=True,
)
