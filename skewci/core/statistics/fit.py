"""Fits one weighted regression of any family, by Newton's method."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, Protocol

import numpy as np

from skewci.core import flags
from skewci.core.cells import Term
from skewci.core.kernels.arrays import Bools, Floats, Ints, sums

# Against the largest singular value of the scaled terms, a smaller one means that they are collinear.
_COLLINEAR = 1e-8
# In an orthonormal basis, a smaller curvature means that the likelihood has no finite maximum.
_FLAT = 1e-13
_CONVERGED = 1e-9
_MOST_STEPS = 200
_QR_ROWS = 16_384


class FitError(Exception):
    """A model that cannot be fitted.

    `at_fault` marks the parameters to blame, and `stopped_at` is where the search stopped, if it had begun.
    Collinear terms come with `aliases`, whose columns span the coefficients β that give Xβ = 0, and then
    `at_fault` marks the columns of X.
    """

    def __init__(
        self,
        cause: flags.Flag,
        at_fault: Bools | None = None,
        stopped_at: Floats | None = None,
        aliases: Floats | None = None,
    ) -> None:
        super().__init__(cause)
        self.cause, self.at_fault, self.stopped_at, self.aliases = cause, at_fault, stopped_at, aliases


class Observed(NamedTuple):
    """Each row's outcome, offset and time. An outcome that has `levels` is its level's place among them."""

    outcome: Floats
    offset: Floats
    time: Floats | None = None
    levels: Sequence[str] = ()

    def take(self, places: Ints) -> "Observed":
        time = None if self.time is None else self.time[places]
        return Observed(self.outcome[places], self.offset[places], time, self.levels)


class Basis(NamedTuple):
    """Z = X·T, which is orthonormal under the rows' `share` of the weight, so that no digits are lost.

    `spread` is the root mean square of each column of X.
    """

    matrix: Floats
    to_terms: Floats
    spread: Floats
    share: Floats
    has_intercept: bool

    def centred(self) -> tuple[Floats, Floats]:
        """Z and T for the directions that are orthogonal to the intercept."""
        others = np.linalg.svd((self.share @ self.matrix)[None])[2][1:].T
        return self.matrix @ others, self.to_terms @ others


class Likelihood(ABC):
    """A regression's weighted log-likelihood at one value γ of its parameters."""

    @property
    @abstractmethod
    def value(self) -> float: ...

    @abstractmethod
    def derivatives(self) -> tuple[Floats, Floats]:
        """The gradient, and the curvature: the negative of the second derivatives."""

    @abstractmethod
    def scores(self, directions: Floats) -> Floats:
        """Directions × rows: how the gradient moves in each direction with each row's weight."""

    @abstractmethod
    def information(self, direction: Floats) -> Floats:
        """The variance of each row's score in that direction, if the model holds."""

    def telling(self) -> Bools | bool:
        """The rows that are not yet predicted perfectly, if the family can tell."""
        return False


@dataclass(frozen=True)
class Regression(ABC):
    """A model on some rows. Its parameters are `to_terms`·γ + `origin`, and have those `spread`s."""

    basis: Floats
    observed: Observed
    to_terms: Floats
    origin: Floats
    spread: Floats

    @abstractmethod
    def at(self, gamma: Floats, share: Floats) -> Likelihood: ...

    def start(self, share: Floats) -> Floats:
        return np.zeros(len(self.origin))

    def check(self, share: Floats) -> None:
        """Raises FitError if the outcome under those weights leaves nothing to fit."""
        for at, total in enumerate(self._of_levels(share)):
            if total <= 0:
                raise FitError(flags.EMPTY_LEVEL.naming(self.observed.levels[at]))

    def _of_levels(self, share: Floats) -> Floats:
        count = len(self.observed.levels)
        return sums(self.observed.outcome.astype(np.intp), share, count) if count else np.empty(0)

    def row_scores(self, gamma: Floats) -> Floats:
        """xᵀβ of each row, in each equation."""
        return self.basis @ gamma

    @property
    def is_linear(self) -> bool:
        """One step solves it."""
        return False

    def solve(self, weight: Floats, start: Floats | None = None) -> Floats:
        """γ at which the weighted scores sum to 0 (Kott 2020, equation 11)."""
        share = shares_of(weight)
        self.check(share)
        gamma = self.start(share) if start is None else start
        step, here = np.ones_like(gamma), self.at(gamma, share)
        for _ in range(_MOST_STEPS):
            gradient, curvature = here.derivatives()
            bends = np.abs(np.linalg.eigvalsh(curvature))
            if bends.min(initial=1) < _FLAT * bends.max(initial=1):
                raise FitError(
                    flags.COLLINEAR if self.is_linear else flags.SEPARATION, self._moved_by(step), gamma
                )
            step = np.asarray(np.linalg.solve(curvature, gradient), dtype=float)
            if self.is_linear or self._has_settled(gamma, step):
                return gamma + step
            step, here = self._damped(gamma, step, share, here)
            gamma = gamma + step
        raise FitError(flags.NO_CONVERGENCE, self._moved_by(step))

    def _has_settled(self, gamma: Floats, step: Floats) -> bool:
        """Judged on each row's score, since a far-out row can still be moving when γ hardly is."""
        if np.abs(step).max(initial=0) > _CONVERGED * np.abs(gamma).max(initial=1):
            return False
        return bool(
            (np.abs(self.row_scores(step)) < 1e-6 * np.maximum(1, np.abs(self.row_scores(gamma)))).all()
        )

    def _damped(
        self, gamma: Floats, step: Floats, share: Floats, here: Likelihood
    ) -> tuple[Floats, Likelihood]:
        """Halves a step that overshoots, that is, one that clearly lowers the likelihood."""
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            least = here.value - 1e-9 * max(1.0, abs(here.value))
            for _ in range(30):
                if not (there := self.at(gamma + step, share)).value < least:
                    return step, there
                step = step / 2
            return step, self.at(gamma + step, share)

    def _moved_by(self, step: Floats) -> Bools:
        return _involved(np.abs(self.to_terms @ step) * self.spread)


def shares_of(weight: Floats) -> Floats:
    return weight / (np.abs(weight).sum() or 1.0)


class Supposed(Protocol):
    """A model's matrix X and offsets, with every row set to a margin's level."""

    @property
    def offset(self) -> Floats: ...

    def score(self, coefficients: Floats) -> Floats:
        """Xβ."""
        ...

    def total(self, weight: Floats) -> Floats:
        """Xᵀw."""
        ...


class Prediction(NamedTuple):
    """Each row's μ, and a function that gives Σ s ∂μ/∂θ for the shares s."""

    mean: Floats
    gradient: Callable[[Floats], Floats]


class Family(ABC):
    """A kind of regression. Unless it says otherwise, it has one parameter for each term."""

    # Whether its outcome is a category, and whether the order of the levels matters.
    has_levels: ClassVar[bool] = False
    is_ordered: ClassVar[bool] = False
    # Its other parameters take the intercept's place, so a formula cannot leave that out.
    needs_intercept: ClassVar[bool] = False
    takes_offset: ClassVar[bool] = True

    @abstractmethod
    def regression(self, basis: Basis, observed: Observed) -> Regression: ...

    def predict(self, rows: Supposed, parameters: Floats, levels: int, level: int) -> Prediction:
        """The mean outcome, or the chance of that one of its levels."""
        raise NotImplementedError

    def parameters(self, terms: Sequence[Term], levels: Sequence[str]) -> list[tuple[Term, int]]:
        """Each parameter, with the place of its term."""
        return [(term, at) for at, term in enumerate(terms)]

    def aliases(self, of_terms: Floats, levels: int) -> Floats:
        """The changes in the parameters that move no prediction, from the β that give Xβ = 0."""
        return of_terms

    def r_squared(self, fitted: float, without_terms: float) -> float:
        """Cox and Snell's 1 − exp(2(ℓ₀ − ℓ)), from the log-likelihoods per unit of weight, as R's `psrsq`."""
        return float(-np.expm1(2 * (without_terms - fitted)))


def fit_model(
    matrix: Floats, observed: Observed, weight: Floats, intercept: bool, family: Family
) -> tuple[Regression, Floats]:
    """The model and its γ, or a FitError."""
    regression = family.regression(_orthonormal(matrix, weight, intercept), observed)
    try:
        return regression, regression.solve(weight)
    except FitError as error:
        if error.cause != flags.SEPARATION or error.stopped_at is None:
            raise
        # A far-out row that is predicted perfectly flattens the likelihood in this basis too. There is no
        # separation if the other rows still fix every term, so the search goes on in a basis made for them.
        telling = weight * regression.at(error.stopped_at, shares_of(weight)).telling()
        if telling.any():
            with suppress(FitError, np.linalg.LinAlgError):
                rebased = family.regression(_orthonormal(matrix, telling, intercept), observed)
                start = np.linalg.solve(rebased.to_terms, regression.to_terms @ error.stopped_at)
                return rebased, rebased.solve(weight, np.asarray(start, dtype=float))
        raise


def _orthonormal(matrix: Floats, weight: Floats, intercept: bool) -> Basis:
    """Raises FitError if the terms are collinear."""
    terms, share = matrix.shape[1], np.abs(shares_of(weight))
    to_terms, spread = np.eye(terms), np.sqrt(np.einsum("i,ij,ij->j", share, matrix, matrix))
    if intercept:
        # Subtracting one row's values is exact, and leaves a constant column at exactly 0.
        to_terms[0, 1:] = -matrix[np.argmax(share), 1:]
        matrix = matrix + np.concatenate([[0.0], to_terms[0, 1:]])
    triangle = _triangle(matrix, np.sqrt(share))
    size = np.linalg.norm(triangle, axis=0)
    size[size == 0] = 1
    _, singular, directions = np.linalg.svd(triangle / size)
    singular = np.pad(singular, (0, terms - len(singular)))
    if (flat := singular <= _COLLINEAR * singular[0]).any():
        aliases = to_terms @ (directions[flat] / size).T
        at_fault = np.any([_involved(each) for each in np.abs(aliases.T) * spread], axis=0)
        raise FitError(flags.COLLINEAR, at_fault, aliases=aliases * at_fault[:, None])
    whiten = directions.T / singular / size[:, None]
    return Basis(matrix @ whiten, to_terms @ whiten, spread, share, intercept)


def _triangle(matrix: Floats, root: Floats) -> Floats:
    """R of the weighted matrix's QR factorization, taken in runs of rows that fit in the cache."""
    runs = [slice(start, start + _QR_ROWS) for start in range(0, len(matrix), _QR_ROWS)]
    triangles = [np.linalg.qr(matrix[run] * root[run, None], mode="r") for run in runs]
    return np.asarray(np.linalg.qr(np.vstack(triangles), mode="r"))


def _involved(sizes: Floats) -> Bools:
    return sizes > 1e-4 * sizes.max()
