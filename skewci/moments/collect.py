"""A table's moments: from each batch of linearized values, and then for the table as a whole."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from skewci.core import flags
from skewci.core.kernels.arrays import Bools, Columns, Floats, divide, repeated
from skewci.core.kernels.columnar import Columnar
from skewci.core.records.estimates import ROUNDING, Moments
from skewci.core.records.linearized import Linearized
from skewci.core.records.plan import Plan
from skewci.core.records.survey import Survey
from skewci.core.variance import variance_estimator
from skewci.core.variance.interface import VarianceEstimator
from skewci.moments.simple import has_plain_proportions, simple_b

# Gives, per cell, sums that only some interval method needs. The method reads them with `Moments.sums`.
FurtherSums = Callable[[VarianceEstimator], Columnar]


def batch_moments(survey: Survey, plan: Plan, further: Iterable[FurtherSums], batch: Linearized) -> Moments:
    """The simple approximation of m3 needs the whole table, so it is left for `table_moments`."""
    estimator, cells, source = variance_estimator(survey, plan.table, batch), batch.cells, plan.third_moment
    sums: Columns = {}
    # An overflow leaves a number that is not finite, which the intervals stage flags.
    with np.errstate(over="ignore", invalid="ignore"):
        variance = estimator.variance + cells.step_variance
        vanishes = np.sqrt(variance) <= ROUNDING * cells.magnitude
        variance = np.where(np.isnan(cells.estimate), np.nan, np.where(vanishes, 0.0, variance))
        m3 = bv = np.full(len(cells), np.nan)
        if source in ("design", "jackknife"):
            m3, bv = estimator.third_moment(source)
        b, df, varies = divide(bv, variance), estimator.degrees_of_freedom(), variance > 0
        for each in further:
            sums |= each(estimator).columns()
    flag, certainty = cells.flag.copy(), _Certainty(estimator)
    estimator.flag_doubts(flag, variance, source)
    uncounted = certainty.subsampled & ~np.isnan(variance) & ~cells.calibration_total
    flags.add(flag, uncounted, flags.LATER_STAGE)
    # Where that later stage is all the error that there is, 0 would be a wrong standard error.
    variance[uncounted & vanishes & certainty.take_all] = np.nan
    take_all = vanishes & certainty.take_all & ~certainty.subsampled
    # Without degrees of freedom, a count's variance is 0 only because nothing measures it.
    whole_strata = cells.whole_strata & (df.design > 0) & ~uncounted
    is_fixed = cells.calibration_total | whole_strata | (cells.least == cells.greatest)
    return Moments(
        **replace(cells, flag=flag).columns(),
        variance=variance,
        m3=np.where(varies, m3, variance if source else np.nan),
        b=np.where(varies, b, np.nan),
        third_moment=repeated(source, len(cells)),
        design_df=df.design,
        effective_df=np.where(varies, df.effective, np.nan),
        domain_df=df.domain,
        psus=certainty.psus,
        exact=take_all | (vanishes & is_fixed),
        take_all=take_all & (not survey.sample.take_all.all()),
        further=sums,
    )


class _Certainty:
    """Per cell: its PSUs, whether all its units were taken with certainty, and whether any was subsampled."""

    def __init__(self, estimator: VarianceEstimator) -> None:
        sample, count = estimator.survey.sample, len(estimator.batch.cells)
        self.psus: Floats = np.full(count, np.nan)
        self.take_all: Bools = np.zeros(count, dtype=bool)
        self.subsampled: Bools = np.zeros(count, dtype=bool)
        # A comparison with `all` has the units of `all`.
        totals = estimator.batch.against_all.whole if estimator.batch.against_all else estimator.batch.psus
        if totals is None:
            return
        self.psus, pattern = estimator.psu_counts[0], totals.pattern
        if not sample.take_all.any():
            return

        def reaches(units: Bools) -> Bools:
            reached = np.bincount(pattern.cell[units[pattern.unit] & pattern.held], minlength=pattern.cells)
            return np.broadcast_to(reached > 0, count)

        self.take_all = ~reaches(~sample.take_all) & (self.psus > 0)
        if sample.subsampled.any():
            stratum = sample.psu_stratum[sample.psu_of(np.arange(sample.units))]
            self.subsampled = reaches(sample.take_all & sample.subsampled[stratum])


def table_moments(survey: Survey, plan: Plan, batches: list[Moments]) -> Moments:
    """Joins the batches in the order of their ids."""
    moments = Moments.joined(batches)
    if (np.diff(moments.id) < 0).any():
        moments = moments.take(np.argsort(moments.id, kind="stable"))
    if plan.third_moment != "simple":
        return moments
    with np.errstate(over="ignore", invalid="ignore"):
        b = simple_b(moments, has_plain_proportions(survey.sample.settings, plan.table))
        varies = moments.variance > 0
        m3 = np.where(varies, b * moments.variance, moments.variance)
    return replace(moments, m3=m3, b=np.where(varies, b, np.nan))
