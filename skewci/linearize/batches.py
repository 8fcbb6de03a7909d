"""Linearizes a table: every measure in every domain and comparison, in batches."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import chain
from typing import TypeVar

import numpy as np

from skewci.core.kernels.arrays import stack
from skewci.core.kernels.sparse import Entries
from skewci.core.kernels.threads import in_order
from skewci.core.records.linearized import Linearized
from skewci.core.records.plan import Plan
from skewci.core.records.survey import Survey
from skewci.core.statistics.estimator import Nuisance
from skewci.core.variance import variance_of
from skewci.linearize import contrasts, row_sums, steady_inputs
from skewci.linearize.cells import MeasureCells
from skewci.linearize.measures import Measured, measure_all
from skewci.linearize.nuisances import slopes_of, with_nuisances
from skewci.linearize.pieces import Comparer, Piece
from skewci.linearize.residuals import residuals_of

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
    # Of comparisons. Domains always get theirs.
    srs_variance: bool = False
    steady_inputs: bool = False
    # Many comparisons with `all` may come as `Linearized.against_all`.
    in_parts: bool = False


def linearize(
    survey: Survey, plan: Plan, wanted: Wanted, use: Callable[[Linearized], Result]
) -> Iterator[Result]:
    """Hands each batch to `use` as soon as it is made, so that few PSU totals exist at any time."""
    linearizer = _Linearizer(survey, plan, wanted)

    def work(numbered: tuple[int, Callable[[], list[Measured]]]) -> list[Result]:
        number, measure = numbered
        # An overflow leaves a number that is not finite, which the intervals stage flags.
        with np.errstate(over="ignore", invalid="ignore"):
            return [use(batch) for batch in linearizer.batches(number, measure())]

    measures = enumerate(measure_all(survey, plan, plan.measures, wanted.shares))
    for results in in_order(work, measures, len(survey.sample.weight) in _THREADED_ROWS):
        yield from results


def linearize_one(survey: Survey, plan: Plan, wanted: Wanted, place: int) -> Linearized:
    """The table's estimate number `place` alone."""
    number = place // plan.cells_per_measure
    (measure,) = measure_all(survey, plan, plan.measures[number : number + 1], wanted.shares)
    with np.errstate(over="ignore", invalid="ignore"):
        return next(_Linearizer(survey, plan, wanted).batches(number, measure(), plan.first_id + place))


class _Linearizer:
    def __init__(self, survey: Survey, plan: Plan, wanted: Wanted) -> None:
        self._survey, self._sample, self._plan, self._wanted = survey, survey.sample, plan, wanted
        self._draws = survey.sample.draws.samples if survey.sample.draws else 1
        self._rows_in_draw = survey.sample.rows_in_draw
        self._comparisons = contrasts.in_every_draw(plan, self._draws)
        self._residuals = residuals_of(survey.sample)
        overlapping = not plan.comparisons.disjoint.all()
        self._needs_rows = bool(wanted.row_sums or wanted.srs_variance or self._residuals or overlapping)
        self._variance = variance_of(survey.sample.settings)
        self._needs_rows |= bool(survey.replicates and plan.comparisons.is_sum.any())

    def batches(self, number: int, measured: list[Measured], only: int | None = None) -> Iterator[Linearized]:
        """A measure's domains and then its comparisons, or `only` the cell with that id."""
        cells = MeasureCells(self._sample, self._plan, number)
        nuisances = list(dict.fromkeys(own for each in measured for own in each.influence.nuisances))
        domains = [self._of_domains(cells, at, each, nuisances) for at, each in enumerate(measured)]
        if self._wanted.steady_inputs:
            domains = steady_inputs.added(self._survey, self._plan, measured, domains)
        for piece in chain(domains, self._compared(cells, domains)):
            if only is not None:
                if only not in piece.cells.id:
                    continue
                piece = piece.take(np.flatnonzero(piece.cells.id == only))
            if piece.rows and self._wanted.srs_variance and not piece.cells.is_domain.all():
                srs = row_sums.srs_variance(self._sample, piece.rows)
                piece = replace(piece, cells=replace(piece.cells, srs_variance=srs))
            if piece.cells.is_sum[0] and piece.rows and piece.deviations is not None:
                exact = self._variance.with_exact_cells(
                    self._survey, piece.cells, piece.rows, piece.deviations
                )
                piece = replace(piece, cells=exact)
            for part in with_nuisances(self._sample, piece, nuisances):
                yield from self._finished(part)

    def _compared(self, cells: MeasureCells, domains: list[Piece]) -> Iterator[Piece]:
        if self._comparisons:
            wanted, comparer = self._wanted, Comparer(self._sample, cells, domains)
            yield from comparer.batches(self._comparisons, wanted.in_parts, wanted.row_sums)

    def _of_domains(
        self, cells: MeasureCells, partition: int, measured: Measured, nuisances: list[Nuisance]
    ) -> Piece:
        influence, estimates = measured.influence, cells.of_domains(partition, measured)
        scope = influence.scope
        distributions = influence.distributions if cells.is_first_of_variable else None
        if self._wanted.row_sums:
            estimates = replace(estimates, **row_sums.weight_powers(scope))
        if self._sample.draws is None and "srs_variance" not in influence.known:
            srs = row_sums.domain_srs_variance(influence, measured.estimator.grows_with_weights)
            estimates = replace(estimates, srs_variance=srs)
        if distributions:
            distributions = replace(distributions, distribution=estimates.id[distributions.distribution])
        if influence.deviations is not None:
            rows = Entries(scope.pattern, influence.values)
            estimates = self._variance.with_exact_cells(self._survey, estimates, rows, influence.deviations)
        return Piece(
            estimates,
            Entries(scope.pattern, influence.values) if self._needs_rows else None,
            scope.psu_totals(influence.values, measured.shares) if self._wanted.psu_totals else None,
            influence.deviations,
            slopes_of(influence, nuisances),
            distributions,
            measured.own_deviations,
        )

    def _finished(self, piece: Piece) -> Iterator[Linearized]:
        """Turns the values into calibration residuals, and adds their sums over rows."""
        cells, rows = piece.cells, piece.rows
        row_count = self._rows_in_draw[cells.draw].astype(float)
        if not (self._residuals and rows):
            if rows and self._wanted.row_sums:
                cells = replace(cells, **row_sums.value_powers(rows, row_count))
            yield Linearized(cells, piece.psus, piece.deviations, piece.distributions, piece.in_parts)
            return
        coefficients, explained, size = self._residuals.regress(rows)
        magnitude = cells.magnitude + explained * _CALIBRATION_ROUNDING * size
        cells = replace(cells, calibration_total=cells.calibration_total | explained, magnitude=magnitude)
        if self._wanted.row_sums:
            runs = self._residuals.by_row.residuals(rows, coefficients)
            powers = stack([row_sums.value_powers(each, row_count[run]) for run, each in runs])
            cells = replace(cells, **powers)
        if piece.psus is None:
            yield Linearized(cells, None, piece.deviations, piece.distributions)
            return
        for run, psus in self._residuals.by_psu.residuals(piece.psus, coefficients):
            deviations = None if piece.deviations is None else piece.deviations[run]
            yield Linearized(cells.take(run), psus, deviations, None if run.start else piece.distributions)
