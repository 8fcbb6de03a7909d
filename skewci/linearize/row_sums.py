"""Sums over rows, which ignore strata and PSUs. They are given as fields of `Estimates`."""

from typing import Any

import numpy as np

from skewci.core.kernels.arrays import Floats, accumulate, central_sums, divide, runs, spread, sums
from skewci.core.kernels.sparse import Entries
from skewci.core.records.survey import Sample
from skewci.core.statistics.estimator import Influence
from skewci.core.statistics.scope import Scope
from skewci.linearize.nuisances import power_sums

# A difference this small against its terms has lost too many digits, and is made again from centred values.
_CANCELLED = 1e-4


def weight_powers(scope: Scope) -> dict[str, Any]:
    """Σw, Σw² and Σw³ over each cell's rows."""

    def compute() -> dict[str, Any]:
        squares = scope.weight * scope.weight
        return {
            "weight_sum": scope.weight_total,
            "weight_squares": scope.total(squares),
            "weight_cubes": scope.total(squares * scope.weight),
        }

    return scope.memo.get("weight powers", compute)


def value_powers(rows: Entries, sample_rows: Floats) -> dict[str, Any]:
    """Σ(e − ē)² and Σ(e − ē)³ over all the sample's rows, those outside the cell too."""
    absent = sample_rows - rows.pattern.counts
    _, squares, cubes = central_sums(rows.pattern.cell, rows.values, sample_rows, absent)
    return {"row_squares": squares, "row_cubes": cubes}


def domain_srs_variance(influence: Influence, grows: bool) -> Floats:
    """`srs_variance` of a scope's cells, in one pass. Only an estimate that `grows` has Σe ≠ 0.

    A nuisance adds its values in all of its rows, as if those were sampled at the domain's rate.
    """
    scope, values = influence.scope, influence.values
    if influence.nuisances:
        (squares,) = power_sums(influence, [2], np.sqrt(divide(1, np.abs(scope.sample.weight), 0)))
        squares -= divide(power_sums(influence, [1])[0] ** 2, scope.weight_total, 0) if grows else 0
        return divide(scope.weight_total * np.maximum(squares, 0), np.maximum(scope.n - 1, 0))
    squares = _products(scope, values, values)
    if grows:
        mean = divide(scope.total(values), scope.weight_total, 0)
        explained = mean * mean * scope.weight_total
        squares -= explained
        if (np.abs(squares) < _CANCELLED * explained).any():
            centred = values - scope.weight * scope.per_row(mean)
            squares = _products(scope, centred, centred)
    return divide(scope.weight_total * squares, np.maximum(scope.n - 1, 0))


def _products(scope: Scope, first: Floats, second: Floats) -> Floats:
    """Σ first · second / w in each cell. Calibration may have left a row with no weight, and so no value."""
    totals, weight = np.zeros(scope.cells), scope.weight
    has_zeros = scope.memo.get("has zero weights", lambda: not weight.all())
    for run in runs(len(first), scope.cells):
        product = divide(first[run], weight[run], 0) if has_zeros else first[run] / weight[run]
        if scope.cells == 1:
            totals += np.einsum("i,i", product, second[run])
        else:
            product *= second[run]
            accumulate(totals, scope.cell[run], product)
    return totals


def srs_variance(sample: Sample, rows: Entries) -> Floats:
    """The variance under simple random sampling of the n rows used: (N̂ Σe²/w − (Σe)²) / (n − 1)."""
    pattern = rows.pattern

    def weights() -> tuple[Floats, Floats, Floats]:
        weight = sample.weight[pattern.unit]
        return weight, divide(1, weight, 0), sums(pattern.cell, weight, pattern.cells)

    weight, reciprocal, population = pattern.memo.get("weights", weights)
    level = divide(sums(pattern.cell, rows.values, pattern.cells), population, 0)
    squares = np.zeros(pattern.cells)
    for run in runs(len(weight), pattern.cells):
        centred = rows.values[run] - spread(level, pattern.cell[run]) * weight[run]
        accumulate(squares, pattern.cell[run], centred * centred * reciprocal[run])
    return divide(population * squares, pattern.counts - 1)
