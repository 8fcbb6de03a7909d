"""Proportional odds: logit P(Y ≤ k) = ζ_k − xᵀβ, as R's `svyolr`. The parameters are β and then ζ."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from skewci.core.cells import Term, Threshold
from skewci.core.kernels.arrays import Floats, Ints, sums
from skewci.core.statistics.fit import Basis, Family, Likelihood, Observed, Prediction, Regression, Supposed
from skewci.core.statistics.links import chance


class ProportionalOdds(Family):
    has_levels = is_ordered = needs_intercept = True

    def parameters(self, terms: Sequence[Term], levels: Sequence[str]) -> list[tuple[Term, int]]:
        thresholds = ((Threshold(terms[0].variable, level=each), 0) for each in levels[:-1])
        return [*super().parameters(terms, levels)[1:], *thresholds]

    def aliases(self, of_terms: Floats, levels: int) -> Floats:
        return np.vstack([of_terms[1:], *[-of_terms[:1]] * (levels - 1)])

    def regression(self, basis: Basis, observed: Observed) -> Regression:
        (matrix, to_terms), cuts = basis.centred(), len(observed.levels) - 1
        own = np.hstack([self.aliases(to_terms, cuts + 1), np.eye(len(to_terms) - 1 + cuts)[:, -cuts:]])
        return _Ordinal(matrix, observed, own, np.zeros(len(own)), np.append(basis.spread[1:], np.ones(cuts)))

    def predict(self, rows: Supposed, parameters: Floats, levels: int, level: int) -> Prediction:
        slopes, thresholds = np.split(parameters, [len(parameters) - levels + 1])
        score = rows.score(np.append(0, slopes)) + rows.offset
        below, upto = (chance(each - score) for each in _padded(thresholds, np.inf)[level : level + 2])

        def gradient(share: Floats) -> Floats:
            low, high, of_cuts = share * below * (1 - below), share * upto * (1 - upto), np.zeros(levels + 1)
            of_cuts[level : level + 2] = -low.sum(), high.sum()
            return np.append(rows.total(low - high)[1:], of_cuts[1:-1])

        return Prediction(upto - below, gradient)


def _padded(thresholds: Floats, end: float) -> Floats:
    """Level k lies between numbers k and k + 1 of these."""
    return np.concatenate([[-end], thresholds, [end]])


@dataclass(frozen=True)
class _Ordinal(Regression):
    def at(self, gamma: Floats, share: Floats) -> Likelihood:
        return _OrdinalLikelihood(self, gamma, share)

    def start(self, share: Floats) -> Floats:
        totals = self._of_levels(share)
        below = np.cumsum(totals)[:-1]
        thresholds = np.log(below / (totals.sum() - below)) + share @ self.observed.offset
        return np.append(np.zeros(self.basis.shape[1]), thresholds)

    def row_scores(self, gamma: Floats) -> Floats:
        return self.basis @ gamma[: self.basis.shape[1]]


class _AtLevel(NamedTuple):
    """A level's chance is (1 − below)(1 − above)(1 − exp(−g)), where g is the gap between its thresholds."""

    level: Ints | int
    below: Floats
    above: Floats
    # 1/(exp(g) − 1).
    narrowness: Floats

    def score(self, along_rows: Floats, of_cuts: Floats) -> Floats:
        """The derivative of the chance's logarithm, where xᵀβ and the padded thresholds move that far."""
        lower, upper = of_cuts[self.level], of_cuts[self.level + 1]
        return (
            self.above * (upper - along_rows)
            - self.below * (lower - along_rows)
            + self.narrowness * (upper - lower)
        )

    @property
    def chance(self) -> Floats:
        return (1 - self.below) * (1 - self.above) / (1 + self.narrowness)


class _OrdinalLikelihood(Likelihood):
    def __init__(self, model: _Ordinal, gamma: Floats, share: Floats) -> None:
        self._basis, self._share, self._slopes = model.basis, share, model.basis.shape[1]
        self._cuts, self._score = (
            _padded(gamma[self._slopes :], np.inf),
            model.row_scores(gamma) + model.observed.offset,
        )
        self._own = self._at_level(model.observed.outcome.astype(np.intp))

    def _at_level(self, level: Ints | int) -> _AtLevel:
        lower, upper = self._cuts[level], self._cuts[level + 1]
        with np.errstate(over="ignore"):
            narrowness = 1 / np.expm1(np.diff(self._cuts))
        return _AtLevel(level, chance(lower - self._score), chance(self._score - upper), narrowness[level])

    @cached_property
    def value(self) -> float:
        is_ordered = (np.diff(self._cuts) > 0).all()
        return float(self._share @ np.log(self._own.chance)) if is_ordered else -np.inf

    def derivatives(self) -> tuple[Floats, Floats]:
        (level, below, above, narrowness), share, basis = self._own, self._share, self._basis
        level, size = np.asarray(level), len(self._cuts)

        def by_cut(at_lower: Floats, at_upper: Floats) -> Floats:
            return (sums(level, at_lower, size) + sums(level + 1, at_upper, size))[1:-1]

        low, high = share * below * (1 - below), share * above * (1 - above)
        both = sums(level, share * narrowness * (1 + narrowness), size - 1)
        of_cuts = (
            np.diag(by_cut(low, high) + both[:-1] + both[1:])
            - np.diag(both[1:-1], 1)
            - np.diag(both[1:-1], -1)
        )
        mixed = (
            -np.array([low * (level == cut) + high * (level == cut - 1) for cut in range(1, size - 1)])
            @ basis
        )
        gradient = (
            (share * (below - above)) @ basis,
            by_cut(-share * (below + narrowness), share * (above + narrowness)),
        )
        return np.concatenate(gradient), np.block(
            [[basis.T @ (basis * (low + high)[:, None]), mixed.T], [mixed, of_cuts]]
        )

    def scores(self, directions: Floats) -> Floats:
        found = directions[:, : self._slopes] @ self._basis.T
        for own, direction in zip(found, directions, strict=True):
            own[:] = self._own.score(own, _padded(direction[self._slopes :], 0))
        return found

    def information(self, direction: Floats) -> Floats:
        moves = self._basis @ direction[: self._slopes], _padded(direction[self._slopes :], 0)
        return np.sum([each.chance * each.score(*moves) ** 2 for each in self._every_level], axis=0)

    @cached_property
    def _every_level(self) -> list[_AtLevel]:
        return [self._at_level(each) for each in range(len(self._cuts) - 1)]
