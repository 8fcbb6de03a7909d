"""Kaplan and Meier's share without the event, as R's `svykm`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from skewci.core import flags
from skewci.core.cells import Curve, Time
from skewci.core.kernels.arrays import Floats, divide, sums
from skewci.core.statistics.estimator import Estimand, Estimator, Form, Influence
from skewci.core.statistics.scope import Scope
from skewci.core.statistics.statistic import ZERO_OR_ONE, Statistic

# With fewer rows still followed, one event moves the estimate by a tenth of itself or more.
_FEW_AT_RISK = 10


class _LifeTable:
    """A scope's rows, gathered into steps: each cell's distinct times, in order. Its measures share it."""

    def __init__(self, scope: Scope, estimand: Estimand) -> None:
        self.scope, self.event = scope, scope.numbers(estimand.variable)
        times, rank = np.unique(scope.numbers(estimand.table.time), return_inverse=True)
        keys, self.step = np.unique(scope.cell * len(times) + rank, return_inverse=True)
        self.cell, rank = np.divmod(keys, max(len(times), 1))
        self.time, self._first = times[rank], np.searchsorted(self.cell, self.cell)
        self._last: tuple[Floats, tuple[Floats, Floats]] | None = None

    def running(self, values: Floats) -> Floats:
        """The sum over each step and the earlier ones of its cell."""
        total = np.cumsum(values, dtype=np.longdouble)
        return (total - (total - values)[self._first]).astype(float)

    def under(self, weight: Floats) -> tuple[Floats, Floats]:
        """For each step, the weight D of its events, and the weight R − D that outlives them."""
        if (last := self._last) is None or last[0] is not weight:
            own = self.scope.at(weight)
            events, leaving, rows = (
                sums(self.step, each, len(self.cell)) for each in (own * self.event, own, own != 0)
            )
            outlive = sums(self.cell, leaving, self.scope.cells)[self.cell] - self.running(leaving)
            is_last = self.running(rows) == sums(self.cell, rows, self.scope.cells)[self.cell]
            last = self._last = weight, (events, np.where(is_last, 0.0, outlive) + (leaving - events))
        return last[1]


class KaplanMeier(Estimator):
    """Ŝ = Π (1 − D/R) over the times up to t, with D the weight of the events and R that of the rows at risk.

    e = −Ŝ w (δ/(R − D) − Σ D/(R(R − D))). δ marks an event by t, and the sum runs while the row is followed.
    """

    undefined = flags.PAST_FOLLOW_UP
    arrays_held = 0

    def __init__(self, scope: Scope, estimand: Estimand, table: _LifeTable) -> None:
        super().__init__(scope, estimand)
        assert isinstance(estimand.measure, Time | Curve)
        self._table, self._time = table, estimand.measure.at

    @classmethod
    def of_variable(cls, scope: Scope, estimands: Sequence[Estimand]) -> Iterator[Estimator]:
        table = _LifeTable(scope, estimands[0])
        return (cls(scope, each, table) for each in estimands)

    def value(self, weight: Floats) -> Floats:
        """Past the longest follow-up in the sample it is unknown, unless nobody was left."""
        table, found = self._table, np.ones(self.scope.cells)
        events, outlive = table.under(weight)
        steps = np.flatnonzero((table.time <= self._time) & (events != 0))
        np.multiply.at(found, table.cell[steps], divide(outlive[steps], outlive[steps] + events[steps]))
        is_followed = sums(table.cell, table.time >= self._time, self.scope.cells) > 0
        has_rows = sums(table.cell, np.abs(events) + np.abs(outlive), self.scope.cells) > 0
        return np.where(has_rows & (is_followed | (found == 0)), found, np.nan)

    def linearized(self, value: Floats) -> Floats:
        table = self._table
        events, outlive = table.under(self.scope.sample.weight)
        per_event = divide(table.time <= self._time, outlive, 0)
        # In units of its cell's weight, so that a running sum over all cells keeps a large cell's digits.
        whole = self.scope.weight_total
        expected = table.running(whole[table.cell] * per_event * divide(events, outlive + events, 0))
        own = expected[table.step] - table.event * (whole[table.cell] * per_event)[table.step]
        return self.scope.per_row(value) * self.scope.share * own

    def limits(self) -> tuple[float, float]:
        return 0, 1

    def influence(self) -> Influence:
        table, found = self._table, super().influence()
        events = self.scope.count_nonzero(table.event * (table.time <= self._time)[table.step])
        at_risk = self.scope.count_nonzero((table.time >= self._time)[table.step])
        flags.add(found.flag, (at_risk < _FEW_AT_RISK) & ~np.isnan(found.estimate), flags.FEW_AT_RISK)
        # As in a proportion, the cases are the rows in the share.
        return replace(found, known={"cases": self.scope.n - events, "case_share": found.estimate})


SURVIVAL = Statistic(
    name="survival",
    estimator=KaplanMeier,
    form=Form.SHARE,
    formula="−θ̂ w d (δ/(R − D) − Σ D/(R(R − D))), with δ = 1 for an event by then, D the weight of the "
    "events at a time, R that at risk, and the sum over the times until then at which the row is followed",
    needs=("variables", "time", "times"),
    range=(0, 1),
    is_chance=True,
    outcome=ZERO_OR_ONE,
)
