"""Regressions with one equation, whose mean is a function of η = xᵀβ plus any offset."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from skewci.core.kernels.arrays import Bools, Floats, divide
from skewci.core.statistics.fit import Basis, Family, Likelihood, Observed, Prediction, Regression, Supposed

# A step that overshoots must give a finite likelihood, so that it can be halved.
_GREATEST_SCORE = 300
# A row this close to its outcome no longer bears on the fit.
_SATURATED = 1e-8
_Pair = tuple[Floats, Floats | float]


@dataclass(frozen=True)
class Link(Family):
    """`residuals` gives ∂ℓ/∂η and −∂²ℓ/∂η² from η and y, and `log_likelihood` gives ℓ from η, ∂ℓ/∂η and y.

    `start` gives the η to begin at from the outcome's mean. Under a canonical link the residual is y − μ and
    the curvature μ′. Any other link gives those two as its `mean`.
    """

    residuals: Callable[[Floats, Floats], _Pair]
    log_likelihood: Callable[[Floats, Floats, Floats], Floats]
    start: Callable[[float], float] = lambda mean: 0
    mean: Callable[[Floats], _Pair] | None = None
    is_linear: bool = False

    def regression(self, basis: Basis, observed: Observed) -> Regression:
        origin = np.zeros(len(basis.spread))
        if self.is_linear and basis.has_intercept:
            # Measured from one of its own values, a large outcome keeps its digits.
            origin[0] = observed.outcome[np.argmax(basis.share)]
            observed = observed._replace(outcome=observed.outcome - origin[0])
        return _OneEquation(basis.matrix, observed, basis.to_terms, origin, basis.spread, self)

    def predict(self, rows: Supposed, parameters: Floats, levels: int, level: int) -> Prediction:
        score = rows.score(parameters) + rows.offset
        if self.mean:
            mean, slope = self.mean(score)
        else:
            residual, slope = self.residuals(score, np.zeros(len(score)))
            mean = -residual
        return Prediction(mean, lambda share: rows.total(share * slope))

    def r_squared(self, fitted: float, without_terms: float) -> float:
        """A linear model's is 1 − Σw(y − μ)²/Σw(y − ȳ)²."""
        return (
            float(1 - divide(fitted, without_terms))
            if self.is_linear
            else super().r_squared(fitted, without_terms)
        )


@dataclass(frozen=True)
class _OneEquation(Regression):
    link: Link

    @property
    def is_linear(self) -> bool:
        return self.link.is_linear

    def at(self, gamma: Floats, share: Floats) -> Likelihood:
        return _LinkLikelihood(self, self.basis @ gamma + self.observed.offset, share)

    def start(self, share: Floats) -> Floats:
        usual = self.link.start(float(share @ self.observed.outcome))
        return (share * (usual - self.observed.offset)) @ self.basis


class _LinkLikelihood(Likelihood):
    def __init__(self, model: _OneEquation, score: Floats, share: Floats) -> None:
        self._model, self._link, self._score, self._share = model, model.link, score, share
        self._residual, self._bend = model.link.residuals(score, model.observed.outcome)

    @cached_property
    def value(self) -> float:
        return float(
            self._share @ self._link.log_likelihood(self._score, self._residual, self._model.observed.outcome)
        )

    def derivatives(self) -> tuple[Floats, Floats]:
        basis, share = self._model.basis, self._share
        return (share * self._residual) @ basis, basis.T @ (basis * (share * self._bend)[:, None])

    def scores(self, directions: Floats) -> Floats:
        found = directions @ self._model.basis.T
        found *= self._residual
        return found

    def information(self, direction: Floats) -> Floats:
        return self._expected_bend * (self._model.basis @ direction) ** 2

    @cached_property
    def _expected_bend(self) -> Floats | float:
        """For a chance μ it is μ′²/(μ(1 − μ)), the product of the two residuals that a row can have."""
        if self._link.mean is None:
            return self._bend
        of_case, of_other = (
            self._link.residuals(self._score, np.full(len(self._score), y))[0] for y in (1, 0)
        )
        return -of_case * of_other

    def telling(self) -> Bools:
        return np.abs(self._residual) > _SATURATED


def chance(score: Floats) -> Floats:
    """The logistic function."""
    with np.errstate(over="ignore"):
        return 1 / (1 + np.exp(-score))


def _logit_residuals(score: Floats, outcome: Floats) -> _Pair:
    # The chance of the outcome that did not happen keeps its digits where μ rounds to 0 or 1.
    sign = 2 * outcome - 1
    other = chance(-sign * score)
    return sign * other, other * (1 - other)


def _log_normal_chance(score: Floats) -> Floats:
    from scipy.special import log_ndtr  # Only this link needs SciPy.

    return np.asarray(log_ndtr(score))


def _log_normal_density(score: Floats) -> Floats:
    return -(score * score + math.log(2 * math.pi)) / 2


def _probit_residuals(score: Floats, outcome: Floats) -> _Pair:
    sign = 2 * outcome - 1
    residual = sign * np.exp(_log_normal_density(score) - _log_normal_chance(sign * score))
    return residual, residual * (residual + score)


def _rate(score: Floats) -> Floats:
    return np.exp(np.clip(score, -_GREATEST_SCORE, _GREATEST_SCORE))


def _cloglog_residuals(score: Floats, outcome: Floats) -> _Pair:
    """With λ = exp(η), a case has the residual r = λ/(exp(λ) − 1) and the curvature r(r + λ − 1)."""
    rate = _rate(score)
    of_case = rate * np.exp(-rate) / -np.expm1(-rate)
    return np.where(outcome > 0, of_case, -rate), np.where(outcome > 0, of_case * (of_case + rate - 1), rate)


def _poisson_residuals(score: Floats, outcome: Floats) -> _Pair:
    mean = _rate(score)
    return outcome - mean, mean


def _poisson_log_likelihood(score: Floats, residual: Floats, outcome: Floats) -> Floats:
    """y log(μ/y) + y − μ, which is 0 where the fit is perfect."""
    # μ is recovered from y − μ, so one that is tiny against y would round to 0.
    shortfall = np.minimum(divide(residual, outcome, 0), 1 - 1e-16)
    return outcome * np.log1p(-shortfall) + residual


def _logarithm(mean: float) -> float:
    return math.log(mean) if mean > 0 else 0


IDENTITY = Link(
    lambda score, y: (y - score, 1.0), lambda _, residual, y: -residual * residual, is_linear=True
)
LOGIT = Link(_logit_residuals, lambda _, residual, y: np.log1p(-np.abs(residual)))
PROBIT = Link(
    _probit_residuals,
    lambda score, _, y: _log_normal_chance((2 * y - 1) * score),
    mean=lambda score: (np.exp(_log_normal_chance(score)), np.exp(_log_normal_density(score))),
)
CLOGLOG = Link(
    _cloglog_residuals,
    lambda score, residual, y: np.where(y > 0, np.log(-np.expm1(-_rate(score))), residual),
    _logarithm,
    lambda score: (-np.expm1(-_rate(score)), _rate(score) * np.exp(-_rate(score))),
)
LOG = Link(_poisson_residuals, _poisson_log_likelihood, _logarithm)
