"""Estimates with their covariance matrix, which is all that a test needs from the survey."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from skewci.core.config.estimates import Request
from skewci.core.kernels.arrays import Bools, Floats, Ints
from skewci.core.kernels.sparse import Entries, Pattern
from skewci.core.records.estimates import ROUNDING
from skewci.core.records.linearized import Linearized
from skewci.core.records.survey import Survey
from skewci.core.variance import variance_estimator
from skewci.core.variance.pooling import barnard_rubin


@dataclass(frozen=True)
class Joint:
    """Some cells' estimates. `df` is the design's, for the rows that any of the cells uses.

    A cell without an estimate has NaN there, and the covariance is NaN where a replicate failed.
    `imputed` is the part of the covariance that comes from the differences between `imputations`.
    """

    estimate: Floats
    covariance: Floats
    df: float
    has_rows: Bools
    imputed: Floats | None = None
    imputations: int = 1

    def take(self, places: Ints) -> "Joint":
        square = np.ix_(places, places)
        imputed = None if self.imputed is None else self.imputed[square]
        own = self.estimate[places], self.covariance[square], self.df, self.has_rows[places]
        return Joint(*own, imputed, self.imputations)

    def df_of(self, contrasts: Floats) -> float:
        """Barnard and Rubin's degrees of freedom, at the imputation's mean share of their variance."""
        if self.imputed is None:
            return self.df
        whole, part = (contrasts @ each @ contrasts.T for each in (self.covariance, self.imputed))
        shares, _, rank, _ = np.linalg.lstsq(whole, part)
        share = np.clip(np.trace(shares) / max(rank, 1), 0, 1)
        return float(barnard_rubin(np.array(self.df), np.array(share), self.imputations))


def joint_of(survey: Survey, table: Request, batch: Linearized, compares: bool) -> Joint:
    """With `compares`, the finite population correction is that of a difference."""
    cells = batch.cells
    covariance = variance_estimator(survey, table, batch, compares).covariance() + np.diag(
        cells.step_variance
    )
    vanishes = np.sqrt(np.diag(covariance)) <= ROUNDING * cells.magnitude
    covariance[vanishes] = covariance[:, vanishes] = 0
    return Joint(cells.estimate, covariance, _design_df(survey, table, batch), cells.n > 0)


def pool_joints(copies: Sequence[Joint]) -> Joint:
    """Rubin's rules: the mean estimates, and V = V̄ + (1 + 1/M) B."""
    count = len(copies)
    if count == 1:
        return copies[0]
    estimates = np.array([each.estimate for each in copies])
    # Measured from the first, so that estimates that do not depend on the imputation add exactly nothing.
    moves = estimates - estimates[0]
    imputed = (1 + 1 / count) * np.atleast_2d(np.cov(moves, rowvar=False))
    return Joint(
        estimate=estimates[0] + moves.mean(axis=0),
        covariance=np.mean([each.covariance for each in copies], axis=0) + imputed,
        df=float(np.mean([each.df for each in copies])),
        has_rows=np.any([each.has_rows for each in copies], axis=0),
        imputed=imputed,
        imputations=count,
    )


def _design_df(survey: Survey, table: Request, batch: Linearized) -> float:
    """Those of one cell that has the rows of all."""
    psus = None
    if batch.psus:
        pattern = batch.psus.pattern
        units = np.flatnonzero(np.bincount(pattern.unit[pattern.held]))
        psus = Entries(Pattern(1, np.zeros(len(units), dtype=np.intp), units), np.zeros(len(units)))
    deviations = None if batch.deviations is None else np.zeros_like(batch.deviations[:1])
    whole = Linearized(batch.cells.take(slice(1)), psus, deviations)
    return float(variance_estimator(survey, table, whole).degrees_of_freedom().design[0])
