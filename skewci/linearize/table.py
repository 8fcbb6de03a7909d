"""Linearizes a table: every measure in every domain and comparison, in batches."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from skewci import flags
from skewci.arrays import Columns, Floats, Ints, select, stack, texts
from skewci.errors import listing
from skewci.linearize import contrasts, row_sums
from skewci.linearize.influence import Influence, Measure
from skewci.linearize.regression import regression_measures
from skewci.linearize.residuals import Residuals, residual_batches
from skewci.linearize.summaries import summary_measures
from skewci.records.design import Survey
from skewci.records.linearized import Entries, Linearized
from skewci.records.plan import Comparisons, Plan
from skewci.threads import in_order

Result = TypeVar("Result")

# Threads pay for themselves from the first size on. Past the second they would take too much memory.
_THREADED_ROWS = range(50_000, 5_000_001)
# A calibration total is exact if its standard error is rounding against this many times √Σe².
_CALIBRATION_ROUNDING = 1_000


@dataclass(frozen=True)
class Wanted:
    """What the later stages need beyond the estimates."""

    psu_totals: bool = True
    shares: bool = False
    row_sums: bool = False
    srs_variance: bool = False


@dataclass(frozen=True)
class _Piece:
    """Cells with their values before calibration. `rows` is None where nothing needs it."""

    cells: Columns
    rows: Entries | None
    psus: Entries | None
    deviations: Floats | None
    distribution: Columns | None = None


def linearize(
    survey: Survey, plan: Plan, wanted: Wanted, use: Callable[[Linearized], Result], first_id: int = 0
) -> Iterator[Result]:
    """Hands each batch to `use` as soon as it is made, so that few PSU totals exist at any time."""
    table = _Table(survey, plan, wanted, first_id)
    measures = (
        regression_measures(survey, plan) if plan.model else summary_measures(survey, plan, wanted.shares)
    )

    def work(numbered: tuple[int, Measure]) -> list[Result]:
        # An overflow leaves a number that is not finite, which the intervals stage flags.
        with np.errstate(over="ignore", invalid="ignore"):
            return [use(batch) for batch in table.batches(*numbered)]

    for results in in_order(work, enumerate(measures), len(survey.sample.weight) in _THREADED_ROWS):
        yield from results


class _Table:
    def __init__(self, survey: Survey, plan: Plan, wanted: Wanted, first_id: int) -> None:
        self._sample, self._plan, self._wanted, self._first_id = survey.sample, plan, wanted, first_id
        draws = survey.sample.draws
        self._draws = draws.count if draws else 1
        self._rows_in_draw = np.bincount(draws.of_row) if draws else np.array([len(survey.sample.weight)])
        self._comparisons = contrasts.in_every_draw(plan, self._draws)
        self._per_measure = self._draws * (plan.domains + len(plan.comparisons))
        self._residuals = Residuals(survey.sample) if survey.sample.calibrated else None
        # Under `adjust`, a lonely PSU adds to a comparison's variance even when it holds none of its rows.
        lonely = survey.sample.strata.lonely & (survey.sample.settings.lonely_psu == "adjust")
        self._adjusted = np.flatnonzero(lonely[survey.sample.psu_stratum]) if lonely.any() else None
        self._needs_rows = bool(wanted.row_sums or wanted.srs_variance or self._residuals)

    def batches(self, number: int, measure: Measure) -> Iterator[Linearized]:
        first = next_id = self._first_id + number * self._per_measure
        pieces = []
        for partition, influence in zip(self._plan.partitions, measure(), strict=True):
            pieces.append(self._of_domains(number, partition.names, influence, next_id))
            next_id += influence.scope.cells
        for piece in pieces:
            yield from self._finish(piece)
        if len(self._comparisons):
            for piece in self._of_comparisons(number, pieces, first):
                yield from self._finish(piece)

    def _named(self, number: int, ids: Ints, draw: Ints) -> Columns:
        variable, category = self._plan.measures[number]
        box = self._plan.table.bonferroni
        return {
            "id": ids,
            "draw": draw,
            "variable": texts(variable, len(ids)),
            "category": texts(category, len(ids)),
            "simultaneous": np.full(len(ids), len(box) if category in box else 1),
        }

    def _range(self, least: Floats, greatest: Floats) -> Columns:
        """What an estimate can be, given the range that it has as a combination of proportions."""
        bounded = self._plan.table.statistic == "proportion"
        return {"floor": np.where(bounded, least, -np.inf), "ceiling": np.where(bounded, greatest, np.inf)}

    def _of_domains(self, number: int, names: list[str], influence: Influence, first_id: int) -> _Piece:
        scope, table = influence.scope, self._plan.table
        count = scope.cells
        cells = {
            **self._named(number, first_id + np.arange(count), np.arange(count) // len(names)),
            "kind": texts("estimate", count),
            "domain": np.tile(np.array(names, dtype=object), self._draws),
            "versus": texts("", count),
            "first": np.full(count, -1),
            "second": np.full(count, -1),
            "disjoint": np.ones(count, dtype=bool),
            "n": scope.n,
            "estimate": influence.estimate,
            "magnitude": influence.magnitude,
            **self._range(np.zeros(count), np.ones(count)),
            "flag": influence.flag,
            **influence.extra,
            **(row_sums.weight_powers(scope) if self._wanted.row_sums else {}),
        }
        distribution = influence.distribution
        if table.probabilities:
            # A variable's quantiles share the distribution that is stored with the first of them.
            cells["distribution"] = cells["id"] - number % len(table.probabilities) * self._per_measure
            distribution = distribution and {
                **distribution,
                "distribution": distribution["distribution"] + first_id,
            }
        psus = scope.psu_totals(influence.values, influence.shares) if self._wanted.psu_totals else None
        needs_rows = self._needs_rows or not self._comparisons.disjoint.all()
        rows = Entries(scope.pattern, influence.values) if needs_rows else None
        return _Piece(cells, rows, psus, influence.deviations, distribution)

    def _of_comparisons(self, number: int, pieces: list[_Piece], first_id: int) -> Iterator[_Piece]:
        domains = stack(
            [{key: piece.cells[key] for key in ("n", "estimate", "magnitude")} for piece in pieces]
        )
        by_row = _joined([piece.rows for piece in pieces], len(self._sample.weight))
        by_psu = _joined([piece.psus for piece in pieces], len(self._sample.psu_stratum))
        replicated = [piece.deviations for piece in pieces if piece.deviations is not None]
        deviations = np.concatenate(replicated) if replicated else None
        cost = np.full(len(domains["n"]), 1 if deviations is None else deviations.shape[1])
        cost += sum(each.count for each in (by_row, by_psu) if each)
        for run, batch in contrasts.batches(self._comparisons, cost):
            place, rows = np.arange(run.start, run.stop), by_row.combine(batch) if by_row else None
            cells = {
                **self._named(number, first_id + len(cost) + place, place // len(self._plan.comparisons)),
                **_compared(batch, domains, rows, first_id),
                **self._range(*(contrasts.over_terms(batch, part(batch.multiplier, 0)) for part in _SIGNS)),
            }
            psus = by_psu.combine(batch, self._adjusted) if by_psu else None
            yield _Piece(
                cells, rows, psus, None if deviations is None else contrasts.combine(batch, deviations)
            )

    def _finish(self, piece: _Piece) -> Iterator[Linearized]:
        """Adds the sums over rows, and turns the values into calibration residuals."""
        cells = {**piece.cells, "calibration_total": np.zeros(len(piece.cells["id"]), dtype=bool)}
        if absent := self._plan.absent_values:
            flags.add(cells["flag"], cells["n"] > 0, flags.ABSENT_VALUE.format(listing(absent)))
        row_count = self._rows_in_draw[cells["draw"]].astype(float)
        if piece.rows and self._wanted.srs_variance:
            cells["srs_variance"] = row_sums.srs_variance(self._sample, piece.rows)
        if self._residuals and piece.rows:
            yield from self._calibrated(replace(piece, cells=cells), piece.rows, self._residuals, row_count)
            return
        if piece.rows and self._wanted.row_sums:
            cells |= row_sums.value_powers(piece.rows, row_count)
        yield Linearized(cells, piece.psus, piece.deviations, piece.distribution)

    def _calibrated(
        self, piece: _Piece, rows: Entries, residuals: Residuals, count: Floats
    ) -> Iterator[Linearized]:
        coefficients, explained, size = residuals.regress(rows)
        magnitude = piece.cells["magnitude"] + explained * _CALIBRATION_ROUNDING * size
        cells = {**piece.cells, "calibration_total": explained, "magnitude": magnitude}
        if self._wanted.row_sums:
            runs = residual_batches(rows, residuals.by_row, coefficients)
            cells |= stack([row_sums.value_powers(entries, count[run]) for run, entries in runs])
        if piece.psus is None:
            yield Linearized(cells, None, piece.deviations, piece.distribution)
            return
        for run, psus in residual_batches(piece.psus, residuals.by_psu, coefficients):
            deviations = None if piece.deviations is None else piece.deviations[run]
            yield Linearized(select(cells, run), psus, deviations, None if run.start else piece.distribution)


_SIGNS = (np.minimum, np.maximum)


def _joined(parts: list[Entries | None], units: int) -> contrasts.ByCell | None:
    present = [part for part in parts if part is not None]
    return contrasts.ByCell(present, units) if present else None


def _compared(batch: Comparisons, domains: Columns, rows: Entries | None, first_id: int) -> Columns:
    estimate, is_pair = contrasts.combine(batch, domains["estimate"]), batch.versus != ""
    flag = texts("", len(batch))
    flags.add(flag, np.isnan(estimate), flags.NO_DATA_TO_COMPARE)
    if rows is None:
        n = contrasts.over_terms(batch, domains["n"][batch.domain])
    else:
        n = row_sums.row_counts(rows.pattern)
    return {
        "kind": np.where(is_pair, "difference", "contrast").astype(object),
        "domain": batch.name,
        "versus": batch.versus,
        "first": np.where(is_pair, first_id + batch.domain[batch.start[:-1]], -1),
        "second": np.where(is_pair, first_id + batch.domain[batch.start[1:] - 1], -1),
        "disjoint": batch.disjoint,
        "n": n,
        "estimate": estimate,
        "magnitude": contrasts.combine(contrasts.absolute(batch), domains["magnitude"]),
        "flag": flag,
    }
