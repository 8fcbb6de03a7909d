"""Calibration residuals: e less what the weighting steps' variables explain of it (Kott 2020)."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from skewci.core.kernels.arrays import Bools, Floats, Ints, divide, sums
from skewci.core.kernels.gram import scaled_rows
from skewci.core.kernels.sparse import Entries
from skewci.core.records.survey import Sample
from skewci.linearize.blocks import Units, by_cell, independent_blocks

# With a smaller share of Σe² left unexplained, a cell may be one of the calibration totals.
_EXPLAINED = 1e-9


def residuals_of(sample: Sample) -> "Residuals | None":
    """Made once for all the tables of a sample."""
    return sample.memo.get("residuals", lambda: Residuals(sample)) if sample.calibrated else None


class Residuals:
    """e − Σ_j m_j x_jᵀB_j over the steps j: the estimate's derivative in how many times a row counts.

    m_j is the weight after step j, less the one before if the step keeps the sample's own totals. B_j
    regresses λ_j on x_j with the weights ∂w_j/∂s. λ is e/w in the last step, and going back,
    λ_(j−1) = (λ_j − x_jᵀB_j) ∂w_j/∂w_(j−1), plus x_jᵀB_j if step j keeps its totals. With one step this is
    Kott's e − w xᵀB, with regression weights d₀ξ′. For a ratio estimator B is Ŷ/X̂ in each group.
    """

    def __init__(self, sample: Sample) -> None:
        from scipy import sparse

        assert sample.calibrated is not None
        self._sample, self._steps = sample, sample.calibrated.derivatives()
        self._inverses = [step.solver() for step in self._steps]
        # How the weights so far, and each step's equations, move with the q of the steps before.
        response, self._couplings = sparse.csr_array((len(sample.weight), 0)), list[Any]()
        for step in self._steps:
            matrix, own = step.margins.matrix, scaled_rows(step.instruments, step.slope)
            self._couplings.append(matrix.T @ scaled_rows(response, step.carry - step.keeps_totals))
            response = _beside([scaled_rows(response, step.carry), own])
        self._per_weight = divide(1, sample.weight, 0.0)
        self._response = scaled_rows(response, self._per_weight)
        self._moved = _beside([scaled_rows(step.margins.matrix, step.moved) for step in self._steps])

    @cached_property
    def _blocks(self) -> Ints | None:
        # These rules count the strata that a cell reaches, and R's calibrated domains reach them all.
        reaches_all = self._sample.settings.lonely_psu in ("adjust", "average")
        return None if reaches_all else independent_blocks(self._moved)

    @cached_property
    def by_row(self) -> Units:
        return Units(self._moved, self._blocks, None)

    @cached_property
    def by_psu(self) -> Units:
        sample = self._sample
        return self.by_row if sample.rows_are_units else Units(self._moved, self._blocks, sample.unit)

    def regress(self, rows: Entries) -> tuple[Floats, Bools, Floats]:
        """Per cell: B, whether the last step's known totals explain e fully, and √Σe²."""
        pattern = rows.pattern
        summing = pattern.memo.get(self, lambda: by_cell(self._response, pattern).T)
        products = (summing @ rows.values).reshape(pattern.cells, -1)
        coefficients, left = np.empty_like(products), products
        for inverse, coupling in zip(reversed(self._inverses), reversed(self._couplings), strict=True):
            first = coupling.shape[1]
            own = coefficients[:, first : left.shape[1]] = inverse(left[:, first:])
            left = left[:, :first] - own @ coupling
        explained, last = np.zeros(pattern.cells, dtype=bool), slice(self._couplings[-1].shape[1], None)
        if not self._steps[-1].keeps_totals:
            squares, fitted = self._squares(rows), (coefficients[:, last] * products[:, last]).sum(axis=1)
            fitted = self._fitted_by_least_squares(rows) if self._steps[-1].is_by_total else fitted
            explained = (squares > 0) & (squares - fitted <= _EXPLAINED * squares)
        return coefficients, explained, np.sqrt(sums(pattern.cell, rows.values**2, pattern.cells))

    def _fitted_by_least_squares(self, rows: Entries) -> Floats:
        """The part of `_squares` that x explains. A ratio estimator's own B is not that of least squares."""
        step = replace(self._steps[-1], is_by_total=False)
        summing = by_cell(scaled_rows(step.instruments, step.slope * self._per_weight), rows.pattern).T
        products = (summing @ rows.values).reshape(rows.pattern.cells, -1)
        return np.asarray((step.solver()(products) * products).sum(axis=1))

    def _squares(self, rows: Entries) -> Floats:
        """Σ slope·(e/w)² per cell. Where households keep equal weights, it takes their means of e/w."""
        from scipy import sparse

        pattern, step = rows.pattern, self._steps[-1]
        outcome = rows.values * self._per_weight[pattern.unit]
        weighted = outcome * step.slope[pattern.unit]
        if not step.margins.by_household:
            return sums(pattern.cell, weighted * outcome, pattern.cells)
        slope = step.margins.by_kind(step.slope)
        places = pattern.cell, step.margins.kind[pattern.unit]
        by_household = sparse.csr_array((weighted, places), (pattern.cells, len(slope)))
        return by_household.power(2) @ divide(1, slope, 0.0)


def _beside(matrices: list[Any]) -> Any:
    from scipy import sparse

    wide = [each for each in matrices if each.shape[1]]
    return wide[0] if len(wide) == 1 else sparse.hstack(wide, format="csr")
