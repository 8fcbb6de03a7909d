"""What is known about each of a table's cells: after linearizing, and then after the moments."""

from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Self, TypeVar

import numpy as np

from skewci.core.kernels.arrays import Bools, Columns, Floats, Ints, Objects, Texts, divide
from skewci.core.kernels.columnar import Columnar, optional
from skewci.core.records.naming import each_once

Sums = TypeVar("Sums", bound=Columnar)

COMPARISONS = ("difference", "ratio", "contrast")
# An error or a difference this small against a cell's `magnitude` is rounding, and stands for 0.
ROUNDING = 1e-13


@dataclass(frozen=True, kw_only=True)
class Estimates(Columnar):
    """The columns of cells.parquet. A cell is one measure in a domain, or in a comparison of domains."""

    id: Ints
    # The simulated sample that the cell belongs to; 0 outside a simulation.
    draw: Ints
    # The cell's key: a `Measure`, a `Domain` or a `Contrast`, the other `Domain` of a pair, and its `Kind`.
    measure: Objects
    domain: Objects
    versus: Objects
    kind: Texts
    # The ids of the two sides of a difference or ratio, of domains or of margins, else −1.
    first: Ints = optional(-1)
    second: Ints = optional(-1)
    # The compared domains share no row.
    disjoint: Bools = optional(True)
    # The cell adds domains up, so it keeps their finite population correction.
    is_sum: Bools = optional(False)
    # How many intervals share the chance of a miss with this one, itself included.
    simultaneous: Ints
    n: Ints
    cases: Floats = optional()
    estimate: Floats
    flag: Objects
    # The `Form` of its sampling distribution.
    form: Texts
    # The linearized values, and so the moments, are those of the estimate's logarithm.
    on_log_scale: Bools = optional(False)
    # The size of the numbers that cancel in the values, against which an error can be told from rounding.
    magnitude: Floats
    # What the statistic can be by its definition.
    floor: Floats
    ceiling: Floats
    # What it can be, given also the signs of the variable's values.
    least: Floats = optional(-np.inf)
    greatest: Floats = optional(np.inf)
    # The calibration variables explain the values fully.
    calibration_total: Bools = optional(False)
    # It is a count of whole strata, or compares such counts.
    whole_strata: Bools = optional(False)
    # The rank of the file's replicate weights over the domain's rows.
    replicate_rank: Floats = optional()
    # The cell's PSU totals or replicate estimates are in the stage's files.
    stored: Bools = optional(False)

    # The table's `summaries` of the variable in the domain.
    mean: Floats = optional()
    sd: Floats = optional()
    q1: Floats = optional()
    q3: Floats = optional()
    weighted_n: Floats = optional()
    # For a coefficient in the whole universe, its model's R² or pseudo-R².
    r_squared: Floats = optional()

    # In a quantile group, what v gains because a cut point takes in a whole row or tie.
    step_variance: Floats = optional(0.0)
    # For a quotient, X̂.
    denominator: Floats = optional()
    # For a proportion, p(1 − p)/n, which the effective sample size compares v with.
    binomial_variance: Floats = optional()
    # For a quantile, the share of the weight at or below it, and the number of its distribution.
    share_below: Floats = optional()
    distribution: Floats = optional()
    # For a quantile that is compared, 1 over the density there.
    sparsity: Floats = optional()

    # Sums over rows, made only where something needs them: Σw, Σw², Σw³, Σ(e − ē)² and Σ(e − ē)³.
    weight_sum: Floats = optional()
    weight_squares: Floats = optional()
    weight_cubes: Floats = optional()
    row_squares: Floats = optional()
    row_cubes: Floats = optional()
    # The variance under simple random sampling of the same rows.
    srs_variance: Floats = optional()

    # For `steady`. From the weights alone: the degrees of freedom, the share of the variance that the
    # residuals hide, and how many independent rows the domain is expected to be worth.
    weight_df: Floats = optional()
    leverage: Floats = optional()
    prior_size: Floats = optional()
    # The rows that bear on the estimate and their degrees of freedom, if some do not, as 0/0 in a ratio.
    informative_n: Floats = optional()
    informative_df: Floats = optional()
    # Σe² and Σe³ with the finite population correction, before any calibration.
    row_variance: Floats = optional()
    row_third: Floats = optional()
    # The share of the sampled weight with y ≠ 0, and the estimate if every row were an average such case.
    case_share: Floats = optional()
    all_cases: Floats = optional()

    @property
    def is_domain(self) -> Bools:
        """The cell is of one domain, and does not compare several."""
        return np.logical_and.reduce([self.kind != kind for kind in COMPARISONS])

    @cached_property
    def is_margin(self) -> Bools:
        """The cell is a model's margin or is made from margins, so it is in the outcome's units."""
        return each_once(self.measure, lambda measure: measure.kind.of_margins).astype(bool)

    @property
    def is_comparison(self) -> Bools:
        """The cell compares domains, or a model's margins."""
        return (self.kind != "estimate") & (self.kind != "margin")

    @property
    def is_pair(self) -> Bools:
        """The cell is a difference or a ratio, and so has `sides`."""
        return self.first >= 0

    @property
    def is_ratio(self) -> Bools:
        """The cell is the ratio of its two sides."""
        return self.on_log_scale & self.is_pair

    @property
    def is_quantile(self) -> Bools:
        """The cell's moments are those of the share at or below its estimate."""
        return ~np.isnan(self.share_below)

    @property
    def on_own_scale(self) -> Bools:
        """The cell's moments are those of the estimate itself."""
        return ~self.on_log_scale & ~self.is_quantile

    @property
    def log_unit(self) -> Floats:
        """What takes an error on the log scale to the estimate's units: the estimate there, and else 1."""
        return np.where(self.on_log_scale, self.estimate, 1.0)

    @property
    def centre(self) -> Floats:
        """What the linearized values belong to: the estimate, its logarithm, or the share at or below it."""
        centre = np.where(self.is_quantile, self.share_below, self.estimate)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.log(centre, out=centre, where=self.on_log_scale)

    @cached_property
    def slope(self) -> Floats:
        """How far the estimate moves with `centre`. A share that is too high puts a quantile too low."""
        slope = np.where(np.isnan(self.sparsity), 1.0, -self.sparsity)
        return np.where(self.on_log_scale, np.nan_to_num(self.estimate), slope)

    def in_own_units(self, deviations: Floats) -> Floats:
        """Turns the replicates' deviations from `centre` into those from the estimate.

        A geometric mean's are differences of logarithms, while a ratio's are fractions of it.
        """
        if (is_logarithm := self.on_log_scale & ~self.is_pair).any():
            deviations = np.where(is_logarithm[:, None], np.expm1(deviations), deviations)
        return deviations if (self.slope == 1).all() else deviations * self.slope[:, None]

    @property
    def sides(self) -> tuple[Ints, Ints]:
        """In a whole table, the places of each pair's two domains. Other cells point to the first."""
        # A pair's sides belong to its own variable, whose ids run without a gap.
        shift = np.arange(len(self)) - self.id
        return (self.first + shift) * self.is_pair, (self.second + shift) * self.is_pair


@dataclass(frozen=True, kw_only=True)
class Moments(Estimates):
    """The columns of moments.parquet. The moments are those of `centre`."""

    variance: Floats
    m3: Floats
    b: Floats
    # Where m3 comes from: `design`, `jackknife` or `simple`. Empty for a statistic that uses none.
    third_moment: Texts
    # The degrees of freedom of the t methods; Satterthwaite's ν; and those that the domain's rows give.
    design_df: Floats
    effective_df: Floats
    domain_df: Floats = optional()
    # How many PSUs hold a row of the cell, where PSU totals were made.
    psus: Floats = optional()
    # There is no sampling error. `take_all` says that the cell's rows all lie in take-all strata.
    exact: Bools
    take_all: Bools = optional(False)
    # How many imputations were pooled, and the share of v that they add.
    imputations: Ints = optional(1)
    imputation_share: Floats = optional(0.0)
    # The further sums that the table's interval methods asked for.
    further: Columns = field(default_factory=dict)

    @property
    def design_effect(self) -> Floats:
        """v over the variance under simple random sampling, unless that is 0 but for rounding."""
        varies = self.srs_variance > (ROUNDING * self.magnitude) ** 2
        return divide(self.variance, np.where(varies, self.srs_variance, np.nan))

    def sums(self, record: type[Sums]) -> Sums:
        return record.from_columns(self.further)

    def columns(self) -> Columns:
        own = super().columns()
        del own["further"]
        return own | self.further

    @classmethod
    def from_columns(cls, columns: Columns) -> Self:
        own = {each.name for each in fields(cls)}
        further = {name: values for name, values in columns.items() if name not in own}
        return cls(**{name: columns[name] for name in own & columns.keys()}, further=further)
