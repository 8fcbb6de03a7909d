"""Cox's proportional hazards, with Efron's rule for ties, as R's `svycoxph`.

The k-th of the d events at a time has the risk set R = Σ w r − (k/d) Σ′ w r, with r = exp(xᵀβ). The first sum
is over the rows still followed, and the second over those d. It adds −w̄ log R, with w̄ their mean weight.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from skewci.core import flags
from skewci.core.cells import Term
from skewci.core.kernels.arrays import Floats, Ints, divide, sums
from skewci.core.statistics.fit import Basis, Family, FitError, Likelihood, Observed, Regression

# Risks are taken against the greatest, and none is smaller than the exponential of minus this.
_WIDEST_SCORES = 300


class ProportionalHazards(Family):
    needs_intercept = True

    def parameters(self, terms: Sequence[Term], levels: Sequence[str]) -> list[tuple[Term, int]]:
        return super().parameters(terms, levels)[1:]

    def aliases(self, of_terms: Floats, levels: int) -> Floats:
        return of_terms[1:]

    def regression(self, basis: Basis, observed: Observed) -> Regression:
        assert observed.time is not None
        (matrix, to_terms), order = basis.centred(), np.argsort(-observed.time)
        columns, origin = np.ascontiguousarray(matrix[order].T), np.zeros(matrix.shape[1])
        time = np.cumsum(np.diff(observed.time[order], prepend=np.inf) != 0) - 1
        return _Cox(columns.T, observed.take(order), to_terms[1:], origin, basis.spread[1:], order, time)


@dataclass(frozen=True)
class _Cox(Regression):
    """The rows are sorted once, from the longest followed. `time` numbers their distinct times."""

    order: Ints
    time: Ints

    def at(self, gamma: Floats, share: Floats) -> Likelihood:
        return _PartialLikelihood(self, gamma, share[self.order])

    def check(self, share: Floats) -> None:
        if not (share[self.order] * self.observed.outcome).any():
            raise FitError(flags.NO_EVENTS)


class _PartialLikelihood(Likelihood):
    def __init__(self, model: _Cox, gamma: Floats, share: Floats) -> None:
        self._model, self._share, self._time = model, share, model.time
        score = model.row_scores(gamma) + model.observed.offset
        self._score = np.maximum(score - score[share != 0].max(), -_WIDEST_SCORES).clip(max=0)
        self._risk = np.exp(self._score)
        self._events = np.flatnonzero(model.observed.outcome * share)
        # For each event: its time, the last row that is followed that long, k/d and w̄.
        self._when, self._times = self._time[self._events], int(self._time[-1]) + 1
        self._last = np.cumsum(np.bincount(self._time))[self._when] - 1
        ties = np.bincount(self._when, minlength=self._times)
        self._ties = ties[self._when]
        self._gone = (np.arange(len(self._when)) - (np.cumsum(ties) - ties)[self._when]) / self._ties
        self._mean_weight = self._among_ties(share[self._events]) / self._ties
        self._at_risk = self._over_risk_sets(np.ones(len(share)))
        self._hazard = divide(self._mean_weight, self._at_risk, 0)

    def _among_ties(self, of_events: Floats) -> Floats:
        return sums(self._when, of_events, self._times)[self._when]

    def _over_risk_sets(self, values: Floats) -> Floats:
        """For each event, Σ w r·value over its risk set."""
        weighted = self._share * self._risk * values
        return np.cumsum(weighted)[self._last] - self._gone * self._among_ties(weighted[self._events])

    def _while_followed(self, of_events: Floats) -> Floats:
        """For each row, r times the sum of hazard·value over the events in whose risk sets it is."""
        steps = self._hazard * of_events
        found = np.cumsum(sums(self._when, steps, self._times)[::-1])[::-1][self._time]
        found[self._events] -= self._among_ties(self._gone * steps)
        return found * self._risk

    def _means(self, values: Floats) -> Floats:
        return divide(self._over_risk_sets(values), self._at_risk, 0)

    @cached_property
    def _expected(self) -> Floats:
        """Each row's expected number of events."""
        return self._while_followed(np.ones(len(self._events)))

    @cached_property
    def value(self) -> float:
        own = self._share[self._events] @ self._score[self._events]
        return float(own - self._mean_weight @ np.log(self._at_risk))

    def derivatives(self) -> tuple[Floats, Floats]:
        basis, expected = self._model.basis, self._share * self._expected
        means = np.array([self._means(column) for column in basis.T]).reshape(
            basis.shape[1], len(self._events)
        )
        curvature = basis.T @ (basis * expected[:, None]) - (means * self._mean_weight) @ means.T
        return (self._share * self._model.observed.outcome - expected) @ basis, curvature

    def scores(self, directions: Floats) -> Floats:
        """The score residuals: δ(x − x̄), less the sum of r·hazard·(x − x̄) while the row is followed."""
        found = directions @ self._model.basis.T
        for x in found:
            means = self._means(x)
            own = self._while_followed(means) - x * self._expected
            own[self._events] += x[self._events] - self._among_ties(means) / self._ties
            x[self._model.order] = own
        return found

    def information(self, direction: Floats) -> Floats:
        x, found = self._model.basis @ direction, np.empty(len(self._share))
        means = self._means(x)
        own = (
            x * x * self._expected - 2 * x * self._while_followed(means) + self._while_followed(means * means)
        )
        found[self._model.order] = np.maximum(own, 0)
        return found
