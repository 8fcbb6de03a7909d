"""Sums over rows, for the measures that ignore strata and PSUs."""

import numpy as np

from skewci.arrays import Columns, Floats, central_sums, divide, sums
from skewci.linearize.scope import Scope
from skewci.records.design import Sample
from skewci.records.linearized import Entries


def weight_powers(scope: Scope) -> Columns:
    """Σw, Σw² and Σw³ over each cell's rows."""

    def compute() -> Columns:
        squares = scope.weight * scope.weight
        return {
            "weight_sum": scope.weight_total,
            "weight_squares": scope.total(squares),
            "weight_cubes": scope.total(squares * scope.weight),
        }

    return scope.memo.get("weight powers", compute)


def value_powers(rows: Entries, row_count: Floats) -> Columns:
    """Σ(e − ē)² and Σ(e − ē)³ over all the sample's rows, those outside the cell too."""
    pattern = rows.pattern
    listed = pattern.memo.get("count", lambda: np.bincount(pattern.cell, minlength=pattern.cells))
    _, squares, cubes = central_sums(pattern.cell, rows.values, row_count, row_count - listed)
    return {"row_squares": squares, "row_cubes": cubes}


def srs_variance(sample: Sample, rows: Entries) -> Floats:
    """The variance under simple random sampling of the n rows used: (N̂ Σe²/w − (Σe)²) / (n − 1)."""
    cell, cells = rows.pattern.cell, rows.pattern.cells
    weight, n = sample.weight[rows.pattern.unit], np.bincount(cell, minlength=cells)
    population = sums(cell, weight, cells)
    centred = divide(rows.values, weight, 0.0) - divide(sums(cell, rows.values, cells), population, 0.0)[cell]
    return divide(population * sums(cell, weight * centred * centred, cells), n - 1)
