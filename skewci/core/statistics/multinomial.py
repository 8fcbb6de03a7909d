"""A logit for each level against the first: log(P_k/P_0) = xᵀβ_k. The parameters run level by level."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from skewci.core.cells import Term, outcome_at
from skewci.core.kernels.arrays import Floats
from skewci.core.statistics.fit import Basis, Family, Likelihood, Observed, Prediction, Regression, Supposed

# The rows' scores are formed about so many at a time.
_RUN = 2_000_000


class Multinomial(Family):
    has_levels, takes_offset = True, False

    def parameters(self, terms: Sequence[Term], levels: Sequence[str]) -> list[tuple[Term, int]]:
        return [
            (replace(term, variable=outcome_at(term.variable, level)), at)
            for level in levels[1:]
            for at, term in enumerate(terms)
        ]

    def aliases(self, of_terms: Floats, levels: int) -> Floats:
        return np.kron(np.eye(levels - 1), of_terms).astype(float)

    def regression(self, basis: Basis, observed: Observed) -> Regression:
        to_terms = self.aliases(basis.to_terms, len(observed.levels))
        spread = np.tile(basis.spread, len(observed.levels) - 1)
        return _Multinomial(basis.matrix, observed, to_terms, np.zeros(len(spread)), spread)

    def predict(self, rows: Supposed, parameters: Floats, levels: int, level: int) -> Prediction:
        chances = np.exp(
            _log_chances(np.array([rows.score(each) for each in parameters.reshape(levels - 1, -1)]))
        )

        def gradient(share: Floats) -> Floats:
            slopes = (chances[level] * ((each == level) - chances[each]) for each in range(1, levels))
            return np.concatenate([rows.total(share * each) for each in slopes])

        return Prediction(chances[level], gradient)


def _log_chances(scores: Floats) -> Floats:
    """Levels × rows, from the scores of all the levels but the first."""
    every = np.vstack([np.zeros(scores.shape[1]), scores])
    every -= every.max(axis=0)
    return every - np.log(np.exp(every).sum(axis=0))


@dataclass(frozen=True)
class _Multinomial(Regression):
    def at(self, gamma: Floats, share: Floats) -> Likelihood:
        return _MultinomialLikelihood(self, gamma, share)

    def start(self, share: Floats) -> Floats:
        totals = self._of_levels(share)
        return np.outer(np.log(totals[1:] / totals[0]), share @ self.basis).ravel()

    def row_scores(self, gamma: Floats) -> Floats:
        return gamma.reshape(-1, self.basis.shape[1]) @ self.basis.T


class _MultinomialLikelihood(Likelihood):
    def __init__(self, model: _Multinomial, gamma: Floats, share: Floats) -> None:
        self._model, self._basis, self._share = model, model.basis, share
        logarithms, outcome = _log_chances(model.row_scores(gamma)), model.observed.outcome.astype(np.intp)
        self._of_own_level, self._chances = logarithms[outcome, np.arange(len(share))], np.exp(logarithms[1:])
        self._residuals = (outcome == np.arange(1, len(logarithms))[:, None]) - self._chances

    @cached_property
    def value(self) -> float:
        return float(self._share @ self._of_own_level)

    def derivatives(self) -> tuple[Floats, Floats]:
        basis, chances, (count, terms) = (
            self._basis,
            self._chances,
            (len(self._chances), self._basis.shape[1]),
        )
        curvature = np.empty((count, terms, count, terms))
        for one, other in zip(*np.triu_indices(count), strict=True):
            bend = self._share * chances[one] * ((one == other) - chances[other])
            curvature[one, :, other] = curvature[other, :, one] = basis.T @ (basis * bend[:, None])
        return ((self._share * self._residuals) @ basis).ravel(), curvature.reshape(count * terms, -1)

    def scores(self, directions: Floats) -> Floats:
        found, step = np.empty((len(directions), len(self._share))), 1 + _RUN // directions.shape[1]
        for run in (slice(start, start + step) for start in range(0, len(self._share), step)):
            own = self._residuals[:, None, run] * self._basis[run].T
            found[:, run] = directions @ own.reshape(directions.shape[1], -1)
        return found

    def information(self, direction: Floats) -> Floats:
        moves = self._model.row_scores(direction)
        return np.maximum(
            (self._chances * moves**2).sum(axis=0) - (self._chances * moves).sum(axis=0) ** 2, 0
        )
