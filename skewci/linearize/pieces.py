"""Cells with their linearized values before calibration: of domains, and combined into comparisons."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from skewci.core.kernels.arrays import Floats, Ints
from skewci.core.kernels.distribution import Distributions
from skewci.core.kernels.sparse import Entries
from skewci.core.records.estimates import Estimates
from skewci.core.records.linearized import AgainstAll
from skewci.core.records.plan import Comparisons
from skewci.core.records.survey import Sample
from skewci.linearize import against_all, contrasts, ratios
from skewci.linearize.cells import MeasureCells


@dataclass(frozen=True)
class Piece:
    """Some of a measure's cells, with their linearized values before calibration.

    `rows` and `psus` are None where nothing needs them. `slope` is cells × the quantities of its nuisances.
    """

    cells: Estimates
    rows: Entries | None
    psus: Entries | None
    deviations: Floats | None
    slope: Floats | None = None
    distributions: Distributions | None = None
    own_deviations: Floats | None = None
    in_parts: AgainstAll | None = None

    def take(self, places: Ints) -> "Piece":
        return Piece(
            self.cells.take(places),
            self.rows and self.rows.take(places),
            self.psus and self.psus.take(places),
            None if self.deviations is None else self.deviations[places],
            None if self.slope is None else self.slope[places],
        )


class Comparer:
    """Combines a measure's domains, which `pieces` hold partition by partition."""

    def __init__(self, sample: Sample, cells: MeasureCells, pieces: list[Piece]) -> None:
        self._sample, self._cells, self._pieces = sample, cells, pieces
        self._domains = domains = Estimates.joined([piece.cells for piece in pieces])
        self._ends = np.cumsum([len(piece.cells) for piece in pieces])
        self._slope = _joined([each.slope for each in pieces])
        # A comparison is of the estimates themselves, whatever scale their own intervals are made on.
        deviations = _joined([each.deviations for each in pieces])
        if pieces[0].own_deviations is not None:
            deviations = _joined([each.own_deviations for each in pieces])
        elif deviations is not None:
            deviations = domains.in_own_units(deviations)
        self._deviations = deviations

    def batches(self, comparisons: Comparisons, in_parts: bool, row_sums: bool) -> Iterator[Piece]:
        """With `in_parts`, a large set of comparisons with `all` is held as its two sides: `AgainstAll`."""
        can_part = in_parts and self._slope is None and against_all.has_plain_totals(self._sample)
        rows_of_all = int(self._domains.n[0]) if can_part else 0
        cost = np.full(len(self._domains), 1 if self._deviations is None else self._deviations.shape[1])
        for lot, partition in against_all.runs_by_partition(comparisons, self._ends, rows_of_all):
            if partition == against_all.SPELLED_OUT:
                own = cost + sum(each.count for each in self._by_cell if each)
            else:
                own = cost + len(self._sample.strata.psus) // 2
            for run, batch in contrasts.batches(comparisons.run(lot), own):
                in_table = slice(lot.start + run.start, lot.start + run.stop)
                yield self._piece(in_table, batch, partition, row_sums)

    def _piece(self, run: slice, batch: Comparisons, partition: int, row_sums: bool) -> Piece:
        domains, deviations = self._domains, self._deviations
        relative = ratios.relative(batch, domains)
        linearized = contrasts.scaled(relative, domains.slope)
        if deviations is not None:
            combined = contrasts.combine(relative, deviations)
            deviations = ratios.replicated(batch, domains, deviations, combined)
        describe = partial(self._cells.of_comparisons, run, batch, linearized, domains)
        if partition != against_all.SPELLED_OUT:
            cells = describe(np.full(len(batch), domains.n[0]))
            return self._in_parts(cells, linearized, partition, deviations, row_sums)
        by_row, by_psu = self._by_cell
        rows = by_row.combine(linearized) if by_row else None
        return Piece(
            describe(rows.pattern.counts if rows else contrasts.over_terms(batch, domains.n[batch.domain])),
            rows,
            by_psu.combine(linearized, None if batch.is_sum[0] else self._adjusted) if by_psu else None,
            deviations,
            None if self._slope is None else contrasts.combine(linearized, self._slope),
        )

    def _in_parts(
        self, cells: Estimates, pairs: Comparisons, partition: int, deviations: Floats | None, row_sums: bool
    ) -> Piece:
        whole, part, first = self._pieces[0], self._pieces[partition], int(self._ends[partition - 1])
        if row_sums and whole.rows and part.rows:
            rows = against_all.in_parts(pairs, whole.rows, part.rows, first)
            cells = replace(cells, **against_all.value_powers(rows, len(self._sample.weight)))
        psus = None
        if whole.psus and part.psus:
            psus = against_all.in_parts(pairs, whole.psus, part.psus, first)
        return Piece(cells, None, None, deviations, in_parts=psus)

    @cached_property
    def _by_cell(self) -> tuple[contrasts.ByCell | None, contrasts.ByCell | None]:
        """The domains' values by row, and by PSU."""
        rows, psus = [piece.rows for piece in self._pieces], [piece.psus for piece in self._pieces]
        return _by_cell(rows, len(self._sample.weight)), _by_cell(psus, self._sample.units)

    @cached_property
    def _adjusted(self) -> Ints | None:
        """Under `adjust`, a lonely PSU adds to a comparison's variance even if it holds none of its rows."""
        lonely = self._sample.lonely_units if self._sample.settings.lonely_psu == "adjust" else None
        return np.flatnonzero(lonely) if lonely is not None and lonely.any() else None


def _by_cell(parts: list[Entries | None], units: int) -> contrasts.ByCell | None:
    present = [part for part in parts if part is not None]
    return contrasts.ByCell(present, units) if present else None


def _joined(parts: list[Floats | None]) -> Floats | None:
    present = [part for part in parts if part is not None]
    return np.concatenate(present) if present else None
