"""Totals, and quotients of totals: means, proportions and ratios (Kott 2020, after equation 7)."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from skewci.core import flags
from skewci.core.kernels.arrays import Bools, Floats, Ints, divide, runs
from skewci.core.statistics.estimator import Form, FromTotals, Influence, ShownTotal
from skewci.core.statistics.scope import WHOLE
from skewci.core.statistics.statistic import Statistic

# A denominator this small against the sum of its terms' sizes is zero but for rounding.
_CANCELLED = 1e-14


class Total(FromTotals):
    """θ̂ = Σwy, and e = w y."""

    grows_with_weights = grows_with_domain = True

    def summed(self, part: slice) -> tuple[Floats, ...]:
        return (self.observed(part),)

    def from_totals(self, weight: Floats, /, *totals: Any) -> Floats:
        return totals[0]

    def linearized(self, value: Floats) -> Floats:
        return self.scope.weight * self.columns[0]

    def limits(self) -> tuple[float, float]:
        return signs_of(self.scope.extremes(self.estimand.variable))

    def influence(self) -> Influence:
        return replace(super().influence(), known={"cases": self.scope.count_nonzero(self.columns[0])})


class Mean(FromTotals):
    """θ̂ = Σwy / Σw, and e = w (y − θ̂) / Σw."""

    undefined = flags.ZERO_DENOMINATOR

    @cached_property
    def origin(self) -> Floats:  # type: ignore[override]
        """One of each cell's own values, so that no digit is lost if the mean is large against the spread."""
        return self.observed(self.scope.member) if len(self.scope.cell) else np.zeros(self.scope.cells)

    def summed(self, part: slice) -> tuple[Floats, ...]:
        return (self.observed(part) - self.scope.per_row(self.origin, part),)

    def from_totals(self, weight: Floats, /, *totals: Any) -> Floats:
        return divide(totals[0], weight)

    def linearized(self, value: Floats) -> Floats:
        scope, (y,) = self.scope, self.columns
        values = np.empty(len(y))
        for rows in runs(len(y), 0):
            np.subtract(y[rows], scope.per_row(value, rows), out=values[rows])
            values[rows] *= scope.share[rows]
        return values

    def limits(self) -> tuple[float, float]:
        return (0, 1) if self._is_of_indicator else signs_of(self.scope.extremes(self.estimand.variable))

    def form(self, declared: Form) -> Form:
        """The mean of a variable that is 0 or 1 is a share."""
        return Form.SHARE if declared is Form.AMOUNT and self._is_of_indicator else declared

    @cached_property
    def _is_of_indicator(self) -> bool:
        return self.scope.extremes(self.estimand.variable) == (0, 1) and bool(
            np.isin(self.observed(), (0, 1)).all()
        )

    def denominator_shares(self) -> Floats:
        return self.scope.share

    def influence(self) -> Influence:
        known = {"cases": self._cases(), "denominator": self.scope.weight_total}
        return replace(super().influence(), known=known)

    def _cases(self) -> Floats:
        return self.scope.count_nonzero(self.observed())


class Share(Mean):
    """The mean of an indicator. It needs no origin, and is exactly 0 or 1 where the indicator is constant."""

    @cached_property
    def origin(self) -> Floats:  # type: ignore[override]
        return np.zeros(self.scope.cells)

    def summed(self, part: slice) -> tuple[Floats, ...]:
        return (self.observed(part),)

    def limits(self) -> tuple[float, float]:
        return 0, 1

    def _cases(self) -> Floats:
        return self.scope.count_nonzero(self.columns[0])


class Proportion(Share):
    """The share of the weight in a category."""

    def observed(self, part: slice | Ints = WHOLE) -> Floats:
        return self.scope.indicator(self.estimand.variable, self.estimand.measure.category, part)

    def influence(self) -> Influence:
        found = super().influence()
        n, spread = self.scope.n, found.estimate * (1 - found.estimate)
        binomial = {"binomial_variance": divide(spread, n), "srs_variance": divide(spread, n - 1)}
        return replace(found, known=found.known | binomial)


class Ratio(FromTotals):
    """θ̂ = Ŷ/X̂, and e = w (y − θ̂x) / X̂."""

    undefined = flags.ZERO_DENOMINATOR

    def summed(self, part: slice) -> tuple[Floats, ...]:
        return self.observed(part), self.scope.numbers(self._denominator, part)

    def from_totals(self, weight: Floats, /, *totals: Any) -> Floats:
        return divide(totals[0], totals[1])

    def linearized(self, value: Floats) -> Floats:
        y, x = self.columns
        return (y - self.scope.per_row(value) * x) * self._weight_over_total

    @cached_property
    def totals(self) -> tuple[Floats, ...]:
        scope, (y, x) = self.scope, self.columns
        total, size = scope.weighted_total(x), scope.total(np.abs(scope.weight * x))
        return scope.weighted_total(y), np.where(np.abs(total) <= _CANCELLED * size, 0.0, total)

    def form(self, declared: Form) -> Form:
        return Form.SHARE if declared is Form.AMOUNT and self._is_of_indicators else declared

    @cached_property
    def _is_of_indicators(self) -> bool:
        """Both are 0 or 1, and y is 1 only where x is, as in a rate of unemployment."""
        universe, names = self.estimand.universe, (self.estimand.variable, self._denominator)
        if any(not set(universe.extremes(name)) <= {0, 1} for name in names):
            return False
        y, x = map(universe.numbers, names)
        return bool(np.isin(x, (0, 1)).all() and ((y == 0) | (y == x)).all())

    def informative(self) -> Bools | None:
        marked = (self.columns[0] != 0) | (self.columns[1] != 0)
        return None if marked.all() else marked

    def limits(self) -> tuple[float, float]:
        if self._is_of_indicators:
            return 0, 1
        if self.scope.extremes(self._denominator)[0] < 0:
            return super().limits()
        return signs_of(self.scope.extremes(self.estimand.variable))

    def shown_totals(self) -> Iterator[ShownTotal]:
        yield from super().shown_totals()
        yield ShownTotal(self.scope, self.columns[1])

    def denominators(self) -> Floats:
        return self.totals[1]

    def denominator_shares(self) -> Floats:
        return self._weight_over_total * self.columns[1]

    def information(self) -> Floats:
        """The ratio is the best estimate where y's variance is proportional to x."""
        return np.abs(self.columns[1])

    def influence(self) -> Influence:
        cases = self.scope.count_nonzero(self.columns[0])
        return replace(super().influence(), known={"cases": cases, "denominator": self.totals[1]})

    @property
    def _denominator(self) -> str:
        return self.estimand.table.denominator or ""

    @cached_property
    def _weight_over_total(self) -> Floats:
        return self.scope.weight * self.scope.per_row(divide(1, self.totals[1], 0))


def signs_of(extremes: tuple[float, float]) -> tuple[float, float]:
    """The range of a sum of such values. A variable that is 0 throughout is taken for a count."""
    least, greatest = extremes
    return 0 if least >= 0 else -math.inf, 0 if least < 0 and greatest <= 0 else math.inf


TOTAL = Statistic(
    name="total", estimator=Total, form=Form.AMOUNT, formula="w d y", takes=("groups",), is_total=True
)
MEAN = Statistic(
    name="mean",
    estimator=Mean,
    form=Form.AMOUNT,
    formula="w d (y − θ̂) / Σ w d",
    takes=("standardize", "groups"),
    is_quotient=True,
)
RATIO = Statistic(
    name="ratio",
    estimator=Ratio,
    form=Form.AMOUNT,
    formula="w d (y − θ̂x) / Σ w d x",
    needs=("variables", "denominator"),
    takes=("standardize", "groups"),
    is_quotient=True,
)
