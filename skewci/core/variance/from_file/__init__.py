"""Replicate weights that come with the data, and need no strata or PSUs."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from skewci.core.errors import InputError, placed
from skewci.core.kernels.arrays import Floats, divide, sums
from skewci.core.kernels.sparse import Entries
from skewci.core.records.estimates import ROUNDING, Estimates
from skewci.core.records.layers import Layer
from skewci.core.records.plan import Plan
from skewci.core.records.survey import FileWeights, Replicates, Sample, Survey, WeightColumns
from skewci.core.statistics.scope import WHOLE, Scope
from skewci.core.variance.from_file.checks import POOLING_ADVICE, with_checked_scale
from skewci.core.variance.from_file.weights import FileReplicates
from skewci.core.variance.interface import DegreesOfFreedom, Phrasing, VarianceEstimator
from skewci.core.variance.replicates import Replicated, ReplicateEstimator
from skewci.core.variance.strata import Stratified
from skewci.core.variance.working_model import WorkingModel, leverage, loadings

# The share of Σe² that v can owe to rounding. The least allows for a solver's tolerance. Past the most,
# rounding could hide a true sampling error.
_LEAST, _MOST = 1e-8, 1e-4
# With fewer cases than this, the replicates can agree by chance.
_FEW_CASES = 10
# One pass over the replicate weights fills about this many cross products.
_PRODUCTS_IN_A_PASS = 20_000_000


class FileEstimator(ReplicateEstimator):
    @cached_property
    def variance(self) -> Floats:
        return self.replicate_terms.sum(axis=1)

    def degrees_of_freedom(self) -> DegreesOfFreedom:
        """ν = max(2, min(design df, n − 1)). The domain's own are its weights' rank less 1, as in R."""
        assert self.survey.replicates is not None and self.survey.replicates.df is not None
        df, cells = self.survey.replicates.df, self.batch.cells
        own = np.clip(np.fmin(cells.replicate_rank, cells.n) - 1, 0, df)
        # A sample whose replicates are all independent has every degree of freedom that is stated for it.
        own[cells.replicate_rank == self.survey.replicates.count] = df
        return DegreesOfFreedom(np.full(len(cells), df), np.maximum(2.0, np.minimum(df, cells.n - 1)), own)


class WithoutPsus(Replicated):
    """The replicates are all that shows the design."""

    terms, uses_psus = FileEstimator, False

    def third_moments(self, sample: Sample) -> list[str]:
        has_jackknife = sample.file_replicates is not None and sample.file_replicates.has_third_moment
        has_design = sample.strata.has_three_psus and bool(self.settings.strata or self.settings.psu)
        return ["jackknife"] * has_jackknife + ["simple"] + ["design"] * has_design

    def design_df(self, survey: Survey) -> float:
        assert survey.replicates is not None and survey.replicates.df is not None
        return survey.replicates.df

    def explain_df(self, page: Phrasing, terms: VarianceEstimator | None, cell: Any) -> Iterator[str]:
        yield f"design df = {cell.design_df:,g}, from the replicates"
        if not np.isnan(cell.effective_df):
            filled_in = f"max(2, min({cell.design_df:,g}, {cell.n - 1:,}))"
            yield f"ν = max(2, min(design df, n − 1)) = {filled_in} = {page.figure(cell.effective_df)}"


class FromFile(WithoutPsus):
    sentence = "replicates_read"

    def __init__(self, sampling: Stratified) -> None:
        super().__init__(sampling)
        # A file whose weights came calibrated has calibrated replicates too.
        self.steps_done = sum(step.came_calibrated for step in self.settings.weighting_steps[:1])

    def attached(self, sample: Sample, columns: WeightColumns | None) -> Sample:
        return (
            replace(sample, file_replicates=FileReplicates(sample, self.asked, columns))
            if columns
            else sample
        )

    def checked(self, sample: Sample, columns: WeightColumns | None) -> Sample:
        with placed("design.replicates"):
            return self.attached(with_checked_scale(sample, columns), columns) if columns else sample

    def check_table(self, sample: Sample, plan: Plan, imputations: int) -> None:
        """Unbounded calibration to counts brings each replicate to one population, whatever its scale."""
        super().check_table(sample, plan, imputations)
        steps = [step for step in self.settings.weighting_steps if step.totals]
        unbounded = (step for step in steps if step.function in ("linear", "exp"))
        is_rescaled = any(step.counts(column) for step in unbounded for column in step.totals or {})
        if sample.replicate_scale != 1 and not is_rescaled and (plan.table.grows_with_weights or steps):
            raise InputError(
                f"the replicate weights sum to {sample.replicate_scale:.3g} times the weight "
                f"'{self.settings.weight}', so the standard error of a {plan.statistic.name} would be "
                f"wrong. {POOLING_ADVICE}"
            )

    def replicate_count(self, sample: Sample) -> int:
        return _weights(sample).count

    def before_weighting(self, sample: Sample, strata: Layer, groups: Layer) -> Replicates:
        return _weights(sample)

    def with_exact_cells(
        self, survey: Survey, cells: Estimates, rows: Entries, deviations: Floats
    ) -> Estimates:
        """The producer's control totals: their replicates differ only by the rounding of the weights.

        Weights rounded to a step q give an estimate the error σ² = Σ(q e/w)²/12. The replicates must vary
        by 2σ at most, around a mean that is within 4σ of the estimate.
        """
        replicates, pattern = _weights(survey.sample), rows.pattern
        multipliers = survey.multipliers.variance
        counted, scale = deviations[:, multipliers > 0], multipliers.sum()
        least_sigma = np.maximum(counted.std(axis=1) / 2, np.abs(counted.mean(axis=1)) / 4)
        squares = rows.values * rows.values

        def total(values: Floats) -> Floats:
            return sums(pattern.cell, values, pattern.cells)

        if not (scale * least_sigma**2 < _MOST * total(squares)).any():
            return cells
        # Rows that were taken with certainty have one weight in all replicates, and so one rounding.
        squares *= replicates.varies[pattern.unit]
        size, weight = total(squares), survey.sample.weight[pattern.unit]
        rounding = total(squares * divide(replicates.rounding_step[pattern.unit], weight, 0.0) ** 2) / 12
        allowed = np.clip(scale * rounding, _LEAST * size, _MOST * size)
        agree = (scale * least_sigma**2 <= allowed) & (
            divide(size**2, total(squares * squares)) >= _FEW_CASES
        )
        # The larger magnitude makes the moments take what is left of v for 0.
        magnitude = (
            cells.magnitude
            + agree * 2 * np.sqrt(np.nan_to_num(counted**2 @ multipliers[multipliers > 0])) / ROUNDING
        )
        return replace(cells, calibration_total=cells.calibration_total | agree, magnitude=magnitude)

    def working_model(
        self, survey: Survey, scope: Scope, information: Floats | None, products: Floats | None
    ) -> WorkingModel:
        """The weights show no PSUs, so the leverage is that of the rows."""
        weights, (loading, pull) = _weights(survey.sample), loadings(scope, information)
        varies = scope.at(weights.varies)
        lots = [products[None]] if products is not None else _products(weights, scope, information)
        variance, found = loading * loading * varies, []
        by_rows, if_alike, first = scope.total(variance), np.ones(scope.cells), 0
        for each in lots:
            own, first = by_rows[first : first + len(each)], first + len(each)
            found.append((*_unsteadiness(each, survey.multipliers.variance, own), each.sum(axis=0)[None]))
        of_v, shared, summed = map(np.concatenate, zip(*found, strict=True))
        # A v with ν degrees of freedom comes from about 2ν PSUs, but `sdr` is made for rows.
        if self.asked.type != "sdr":
            if_alike = np.fmax(1, divide(scope.total(loading * varies) ** 2 * of_v, by_rows * 2))
        most = np.maximum(0, scope.count_nonzero(loading) - 1)
        return WorkingModel(
            1 / np.maximum(of_v - shared, 1 / np.maximum(1, most)),
            most,
            leverage(scope.cell, scope.cells, variance, pull),
            divide(scope.total(loading) ** 2, by_rows * np.cbrt(if_alike)),
            None if varies.all() else varies.astype(float),
            summed.sum(axis=0),
        )


def _weights(sample: Sample) -> FileWeights:
    assert sample.file_replicates is not None
    return sample.file_replicates


def _products(replicates: FileWeights, scope: Scope, information: Floats | None) -> Iterator[Floats]:
    """Σ a w_r w_s, for as many cells at a time as fit in memory."""
    step = max(1, _PRODUCTS_IN_A_PASS // replicates.count**2)
    for first in range(0, scope.cells, step):
        count = min(step, scope.cells - first)
        own = WHOLE if count == scope.cells else np.flatnonzero((scope.cell - first) // count == 0)
        factor = None if information is None else np.sqrt(information[own])
        yield replicates.cross_products(scope.pattern.unit[own], scope.cell[own] - first, count, factor)


def _unsteadiness(products: Floats, multipliers: Floats, variance: Floats) -> tuple[Floats, Floats]:
    """Half the relative variance of v, and half its relative covariance with the squared error.

    They are tr(M²)/tr(M)² and Σ c_r (Σ a (w_r − w̄) w̄)² / (tr(M) Σ a w²), and 1/ν is their difference.
    M_rs = √(c_r c_s) Σ a (w_r − w̄)(w_s − w̄), c_r is the replicate's multiplier in v, w̄ the mean of a row's
    replicate weights, and `variance` is Σ a w².
    """
    form = products - products.mean(axis=1, keepdims=True)
    with_error = form.mean(axis=2)
    form -= with_error[:, :, None]
    form *= np.sqrt(np.outer(multipliers, multipliers))
    per_trace = divide(1, np.einsum("crr->c", form))
    form *= per_trace[:, None, None]
    return np.einsum("crs,crs->c", form, form), divide(with_error**2 @ multipliers, variance) * per_trace
