"""Estimates again under every replicate's weights, in as few passes over those weights as memory allows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from skewci.core.kernels.arrays import Bools, Floats
from skewci.core.records.survey import Replicates, Sum
from skewci.core.statistics.estimator import Estimator, FromTotals
from skewci.core.statistics.scope import Scope
from skewci.core.variance.from_file.rank import Ranks

# Measures wait for one shared pass until they hold this many numbers, or this many columns to sum.
_HELD_FOR_A_PASS = 80_000_000
_SUMMED_IN_A_PASS = 32


@dataclass(frozen=True)
class Replicated:
    """An estimator's `values` as cells × replicates. `emptied` marks the cells that lose all their weight."""

    values: Floats
    emptied: Bools | None = None
    rank: Floats | None = None


def with_replicates(
    measures: Iterator[list[Estimator]], replicates: Replicates, ranked: bool
) -> Iterator[list[tuple[Estimator, Replicated]]]:
    """Each measure's estimators with their replicated values, and the weights' ranks if `ranked`."""
    while lot := _next_lot(measures, replicates.count):
        found = _one_pass([estimator for measure in lot for estimator in measure], replicates, ranked)
        # Each is let go as it is handed on, since an estimator keeps its columns once it is linearized.
        while lot:
            yield [(estimator, found.pop(estimator)) for estimator in lot.pop(0)]


def _next_lot(measures: Iterator[list[Estimator]], replicates: int) -> list[list[Estimator]]:
    lot, scopes, held, summed = [], set[Scope](), 0, 0
    for measure in measures:
        lot.append(measure)
        fresh = {each.scope for each in measure} - scopes
        scopes |= fresh
        held += sum(2 * len(scope.cell) for scope in fresh if scope.rows is not None)
        held += sum(
            each.arrays_held * len(each.scope.cell) + replicates * each.scope.cells for each in measure
        )
        summed += isinstance(measure[0], FromTotals)
        if held > _HELD_FOR_A_PASS or summed == _SUMMED_IN_A_PASS:
            break
    return lot


def _one_pass(
    estimators: Sequence[Estimator], replicates: Replicates, ranked: bool
) -> dict[Estimator, Replicated]:
    summed: dict[Scope, list[FromTotals]] = {}
    of_totals = [each for each in estimators if isinstance(each, FromTotals)]
    in_order = dict.fromkeys([*(wider for each in of_totals for wider in each.wider), *of_totals])
    for estimator in in_order:
        summed.setdefault(estimator.scope, []).append(estimator)
    scopes = dict.fromkeys(each.scope for each in estimators if ranked)
    ranking = {scope: Ranks(scope.rows, scope.cell, scope.n, replicates) for scope in scopes}
    wanted = [*map(_sum_of, summed.values()), *(each.wanted for each in ranking.values())]
    totals = iter(replicates.totals(wanted) if wanted else [])
    found: dict[Estimator, tuple[Floats, Bools | None]] = {}
    own_totals = {each: own for alike in summed.values() for each, own in _apart(alike, next(totals))}
    for each in in_order:
        weight, *own = own_totals[each]
        values = each.from_totals(weight, *own, *(found[wider][0].T for wider in each.wider))
        found[each] = values.T, (weight == 0).any(axis=0)
    ranks = {scope: each.found(next(totals)) for scope, each in ranking.items()}
    found |= _one_by_one([each for each in estimators if each not in found], replicates)
    return {each: Replicated(*found[each], ranks.get(each.scope)) for each in estimators}


def _sum_of(estimators: list[FromTotals]) -> Sum:
    """A column of ones, and then each estimator's columns."""
    scope = estimators[0].scope
    width = 1 + sum(len(each.summed(slice(0))) for each in estimators)

    def values(part: slice) -> Floats:
        matrix = np.ones((len(scope.cell[part]), width))
        for at, column in enumerate((column for each in estimators for column in each.summed(part)), 1):
            matrix[:, at] = column
        return matrix

    return Sum(scope.rows, scope.cell, scope.cells, width, values)


def _apart(estimators: list[FromTotals], totals: Floats) -> list[tuple[FromTotals, list[Floats]]]:
    """Each one's Σw and own totals, as replicates × cells."""
    columns = iter(totals.transpose(1, 2, 0))
    weight = next(columns)
    return [(each, [weight, *(next(columns) for _ in each.summed(slice(0)))]) for each in estimators]


def _one_by_one(estimators: list[Estimator], replicates: Replicates) -> dict[Estimator, tuple[Floats, None]]:
    found = {each: np.empty((each.scope.cells, replicates.count)) for each in estimators}
    for replicate in range(replicates.count if estimators else 0):
        weight = replicates.weights(replicate)
        with np.errstate(invalid="ignore", divide="ignore"):
            for estimator, values in found.items():
                values[:, replicate] = estimator.value(weight)
    return {each: (values, None) for each, values in found.items()}
