"""The share under a poverty line, and the gap up to it (Foster, Greer and Thorbecke 1984)."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from skewci.core import flags
from skewci.core.kernels.arrays import Bools, Floats, Ints, divide, spread, sums
from skewci.core.statistics.estimator import Estimand, Estimator, Form, Influence, Nuisance
from skewci.core.statistics.ranked import Quantiles, Stepwise
from skewci.core.statistics.ratio import Mean, Proportion, Share
from skewci.core.statistics.scope import WHOLE, Scope
from skewci.core.statistics.statistic import Statistic

# An income exactly on the line is not under it, though 0.55 × 100 comes out a hair over 55.
_SHORT_OF = 1 - 4 * np.finfo(float).eps


class _AgainstLine(Mean):
    """The mean of a function of each row's income and its `line`, which may be one number for all."""

    def __init__(self, scope: Scope, estimand: Estimand, line: Floats) -> None:
        super().__init__(scope, estimand)
        self._line = line

    @classmethod
    def of_variable(cls, scope: Scope, estimands: Sequence[Estimand]) -> Iterator[Estimator]:
        for estimand in estimands:
            line = estimand.table.line
            if estimand.table.estimated_line:
                yield AgainstEstimatedLine(scope, estimand, cls)
            else:
                yield cls(scope, estimand, scope.numbers(line) if isinstance(line, str) else np.array([line]))

    @abstractmethod
    def poverty(self, income: Floats, line: Floats) -> Floats: ...

    def observed(self, part: slice | Ints = WHOLE) -> Floats:
        line = self._line if len(self._line) == 1 else self._line[part]
        return self.poverty(self.scope.numbers(self.estimand.variable, part), line)


class UnderLine(_AgainstLine, Proportion):
    """The proportion with y under the line."""

    def poverty(self, income: Floats, line: Floats) -> Floats:
        return (income < line).astype(float)


class GapToLine(_AgainstLine, Share):
    """The mean over everyone of (1 − y/line)^power where y is under the line, and of 0 elsewhere."""

    def poverty(self, income: Floats, line: Floats) -> Floats:
        short = np.where(income < line, np.maximum(1 - divide(income, line, 1), 0), 0.0)
        return np.asarray(short ** (self.estimand.table.power or 1))

    def limits(self) -> tuple[float, float]:
        return 0, 1 if self.scope.extremes(self.estimand.variable)[0] >= 0 else math.inf

    def form(self, declared: Form) -> Form:
        return declared

    def influence(self) -> Influence:
        found, scope = super().influence(), self.scope
        if self.limits()[1] > 1:
            has_negatives = scope.count_nonzero(scope.numbers(self.estimand.variable) < 0) > 0
            flags.add(found.flag, has_negatives, flags.NEGATIVE_INCOMES)
        return found


class _Lines:
    """Each is a share of a quantile of its own rows. The arrays have a value for each line."""

    def __init__(self, estimand: Estimand) -> None:
        rule = estimand.table.estimated_line
        self._share, self.probability = rule.share, rule.quantile
        self.scope, self.of_row = estimand.rows.of_line(estimand.variable)
        self.quantiles = Quantiles(self.scope, self.scope.numbers(estimand.variable))
        self._last: tuple[Floats, Floats] | None = None

    def at(self, probability: Floats | float) -> Floats:
        """The lines if they were set at another quantile."""
        return self._share * self.quantiles.at(probability) * _SHORT_OF

    def under(self, weight: Floats) -> Floats:
        """The lines under other weights, which every partition asks for in turn."""
        last = self._last
        if last is None or last[0] is not weight:
            (quantile,) = self.quantiles.under(weight, self.probability)
            last = self._last = weight, self._share * quantile * _SHORT_OF
        return last[1]

    @cached_property
    def jumps(self) -> Bools:
        """Other samples could move the line across a heap."""
        return self.quantiles.jumps(self.probability, self._share)

    @cached_property
    def nuisance(self) -> Nuisance:
        """The shares at or below the quantiles."""
        scope = self.scope
        under = self.quantiles.values <= scope.per_row(self.quantiles.at(self.probability))
        return Nuisance(scope, scope.share * (under - scope.per_row(scope.total(scope.share * under))))


class AgainstEstimatedLine(Stepwise):
    """e is that under a fixed line, less r e′ for each line, with e′ those of the share at its quantile.

    r is how fast the estimate rises with the quantile's probability. It is measured as a secant over a window
    of probabilities, which needs no kernel and no unit, and counts a heap of equal incomes at its full
    weight.
    """

    undefined = flags.LINE_NOT_POSITIVE

    def __init__(self, scope: Scope, estimand: Estimand, measure: type[_AgainstLine]) -> None:
        super().__init__(scope, estimand)
        self._lines, self._incomes = estimand.memo.get("lines", lambda: _Lines(estimand)), super().observed()
        self._line_of_row, self._sampled = (
            scope.at(self._lines.of_row),
            self._lines.at(self._lines.probability),
        )
        self._as_if_fixed = measure(scope, estimand, spread(self._sampled, self._line_of_row))

    def observed(self, part: slice | Ints = WHOLE) -> Floats:
        return self._as_if_fixed.observed(part)

    def recomputed(self, weight: Floats) -> Floats:
        lines, own = self._lines.under(weight), self.scope.at(weight)
        value = divide(self.scope.total(own * self._poverty(lines)), self.scope.total(own))
        return np.where(self._reaches(~(lines > 0), own), np.nan, value)

    def sample_value(self) -> Floats:
        return np.where(self._reaches(~(self._sampled > 0)), np.nan, self._as_if_fixed.sample_value())

    def linearized(self, value: Floats) -> Floats:
        return self._as_if_fixed.linearized(value)

    def limits(self) -> tuple[float, float]:
        return self._as_if_fixed.limits()

    def smoothed(self) -> Influence:
        found, fixed, lines, scope = (
            Estimator.influence(self),
            self._as_if_fixed.influence(),
            self._lines,
            self.scope,
        )
        has_value, (low, high) = ~np.isnan(found.estimate), lines.quantiles.window(lines.probability)
        per_probability = np.where(lines.quantiles.is_pinned(lines.probability), 0.0, 1 / (high - low))
        rise = self._poverty(lines.at(high)) - self._poverty(lines.at(low))
        rise *= scope.share * spread(per_probability, self._line_of_row)
        count = len(self._sampled) // (scope.sample.draws.samples if scope.sample.draws else 1)
        pair = scope.cell if count == 1 else scope.cell * count + self._line_of_row % count
        slopes = sums(pair, rise, scope.cells * count).reshape(scope.cells, count) * has_value[:, None]
        flag = np.where(has_value, fixed.flag, found.flag)
        flags.add(flag, self._reaches(lines.jumps) & has_value, flags.HEAPED)
        # The line's error is part of the variance under simple random sampling too.
        known = {name: own for name, own in fixed.known.items() if name != "srs_variance"}
        return replace(found, flag=flag, known=known, nuisances={lines.nuisance: -slopes})

    def _poverty(self, lines: Floats) -> Floats:
        return self._as_if_fixed.poverty(self._incomes, spread(lines, self._line_of_row))

    def _reaches(self, marked: Bools, weight: Floats | None = None) -> Bools:
        """The cells that have a row with one of the marked lines, and with a weight."""
        if not marked.any():
            return np.zeros(self.scope.cells, dtype=bool)
        return self.scope.count_nonzero(marked[self._line_of_row] * (1 if weight is None else weight)) > 0


POVERTY_RATE = Statistic(
    name="poverty-rate",
    estimator=UnderLine,
    form=Form.SHARE,
    formula="w d (I − θ̂) / Σ w d, with I = 1 under the line; an estimated line adds its own values",
    takes=("line", "standardize"),
    range=(0, 1),
    is_proportion=True,
)
POVERTY_GAP = Statistic(
    name="poverty-gap",
    estimator=GapToLine,
    form=Form.AMOUNT,
    formula="w d (g − θ̂) / Σ w d, with g the row's gap to that power; an estimated line adds its own values",
    takes=("line", "power", "standardize"),
    range=(0, math.inf),
    range_follows_data=True,
    is_quotient=True,
    is_index=True,
)
