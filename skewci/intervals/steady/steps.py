"""The quantities that `steady` builds its bounds from. `skewci explain` prints these same arrays."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from skewci.core.kernels import special
from skewci.core.kernels.arrays import Bools, Floats, divide
from skewci.core.records.naming import each_once
from skewci.core.statistics.estimator import Form
from skewci.intervals.kott_liu import shift_factor
from skewci.intervals.method import PAST_LIMIT, Basis, student

# The samples that miss on the long side drew little of the tail, so they understate its skewness too.
LONG_SIDE = 1.5
# Where one PSU holds all but this share of the weight, v is rounding error and cannot be restored.
_LEAST_UNLEVERED = 1e-9
# With this many cases, a v of 0 comes from the design and not from chance.
FEW_CASES = 10
# Between these numbers of cases, the sample comes to show what weights cases have.
FADING_CASES = (20, 50)


class Steps:
    """A table's cells at one tail probability. Everything is on the scale of `basis.centre`."""

    def __init__(self, basis: Basis) -> None:
        self.basis, self.cells, self.statistic = basis, basis.moments, basis.table.definition
        if basis.table.expressions:
            # A function of totals has no cases. Its `cases` are the rows of its smallest group.
            self.cells = replace(self.cells, cases=np.full(len(self.cells), np.nan))
        # At ½ both quantiles are 0, and their ratio is wanted.
        self.tail = np.minimum(basis.tail, 0.5 - 1e-9)
        self.z = -special.ndtri(self.tail)

    @cached_property
    def df(self) -> Floats:
        """The weights' own degrees of freedom, or 2 if that is more, but no more than the domain has."""
        return np.fmin(np.maximum(2, self.cells.weight_df), self.most_df)

    @cached_property
    def most_df(self) -> Floats:
        """A total's variance also comes from the rows outside its domain, so that leaves it at least 2."""
        own = np.maximum(
            np.fmin(self.cells.domain_df, self.cells.informative_df), 2 if self.statistic.is_total else 1
        )
        return np.maximum(1, np.fmin(self.cells.design_df, own))

    @cached_property
    def t(self) -> Floats:
        return student(self.df, self.tail)

    @cached_property
    def variance(self) -> Floats:
        """v* = v/(1 − ℓ). An estimate follows its heavy PSUs, which makes their residuals too small."""
        unlevered = 1 - np.nan_to_num(self.cells.leverage)
        restored = self.basis.variance / np.where(unlevered > _LEAST_UNLEVERED, unlevered, 1.0)
        return np.where(self.cancels, self.expected_variance, restored)

    @cached_property
    def rows(self) -> Floats:
        return np.fmin(self.cells.n, self.cells.informative_n)

    @cached_property
    def rarer(self) -> Floats:
        """The number of cases, or of the other rows of a share if they are fewer."""
        cells = self.cells
        return np.fmin(cells.cases, np.where(self.is_share, self.rows - cells.cases, self.rows))

    @cached_property
    def expected_variance(self) -> Floats:
        """S² p(1 − p)/K: what the number of cases alone would make v, in K independent rows."""
        cells = self.cells
        p = np.clip(np.where(self.is_share, cells.estimate, cells.case_share), 0, 1)
        return np.where(self.is_share, 1, cells.all_cases**2) * p * (1 - p) / cells.prior_size

    @cached_property
    def cancels(self) -> Bools:
        """v is 0 by chance, as when two equal cases fall in the two PSUs of a stratum."""
        cells = self.cells
        is_sampled = (cells.design_df > 0) & ~cells.exact & (cells.case_share > 0) & (cells.case_share < 1)
        return (cells.variance == 0) & is_sampled & (self.rarer < FEW_CASES) & (self.expected_variance > 0)

    @cached_property
    def half_square(self) -> Floats:
        """t²v*: the square of a symmetric interval's half length."""
        return self.t**2 * self.variance

    @cached_property
    def design_skewness(self) -> Floats:
        """b/√v, within ±1. NaN where there are no PSU totals to take it from."""
        measured = np.clip(divide(self.basis.b, self.basis.se), -1, 1)
        return np.where(self.cells.third_moment == "simple", np.nan, measured)

    @cached_property
    def row_skewness(self) -> Floats:
        """Σe³/(Σe²)^(3/2), or the design's where the rows are the PSUs, since that allows for the strata."""
        cells = self.cells
        own = divide(divide(cells.row_third, cells.row_variance, 0.0), np.sqrt(cells.row_variance), 0.0)
        return np.where((cells.psus == cells.n) & ~np.isnan(self.design_skewness), self.design_skewness, own)

    @cached_property
    def is_shifted(self) -> Bools:
        """A quantile has no third moment. A model's log or logit link removes most of the skewness."""
        cells, statistic = self.cells, self.statistic
        if statistic.has_link:
            return cells.is_margin & ~cells.on_log_scale
        return np.full(len(cells), statistic.has_third_moment)

    @cached_property
    def skewness(self) -> Floats:
        """The mean of the design's skewness and the rows'."""
        design = np.where(np.isnan(self.design_skewness), self.row_skewness, self.design_skewness)
        return np.where(self.is_shifted, np.nan_to_num((design + self.row_skewness) / 2), 0.0)

    @cached_property
    def is_possible(self) -> Bools:
        """The estimate is within what the variable allows. Negative weights can put it outside."""
        cells = self.cells
        return (cells.estimate >= cells.least - PAST_LIMIT) & (cells.estimate <= cells.greatest + PAST_LIMIT)

    @cached_property
    def is_share(self) -> Bools:
        return (self.cells.form == Form.SHARE) & self.is_possible & (self.cells.least < self.cells.greatest)

    @cached_property
    def direction(self) -> Floats:
        """1 for an amount that is never negative, −1 for one that is never positive, and 0 for the rest."""
        cells = self.cells
        is_amount = (cells.form == Form.AMOUNT) & cells.on_own_scale & self.is_possible
        return is_amount * ((cells.least == 0) * 1.0 - (cells.greatest == 0))

    @cached_property
    def probability(self) -> Floats:
        """Of a quantile."""
        return each_once(self.cells.measure, lambda measure: measure.value).astype(float)

    @cached_property
    def unseen_share(self) -> Floats:
        """The mid-p upper bound of a share that has no case in K independent rows: 1 − (2α)^(1/K).

        A few cases cannot show how heavy a case may be, so their bound is no less. It fades as they grow.
        """
        cells, (few, many) = self.cells, FADING_CASES
        is_mixed = (cells.case_share > 0) & (cells.case_share < 1)
        kept = np.where(is_mixed, np.clip((many - self.rarer) / (many - few), 0, 1), 1.0)
        kept[np.isnan(cells.cases)] = 0
        return kept * -np.expm1(divide(np.log(2 * self.tail), cells.prior_size))

    @cached_property
    def bias(self) -> Floats:
        """The share by which the estimate is expected to fall short, and by which its bounds are raised."""
        return divide(np.full(len(self.tail), self.statistic.bias), self.cells.prior_size, 0.0)

    def with_prior(self, cases: Floats) -> Floats:
        """A few cases can show a small variance by chance, so the expected one counts as one case more."""
        blended = (cases * self.half_square + self.z**2 * self.expected_variance) / (cases + 1)
        return np.fmax(self.half_square, blended)

    def shift(self, skewness: Floats, variance: Floats) -> Floats:
        """δ = (1/6 + z²/3) τ √v (Kott 2020, equation 6)."""
        return shift_factor(self.z) * skewness * np.sqrt(variance)
