"""Puts one part's cells in their places: its estimates, reference rows, missing answers and tests."""

from collections.abc import Iterator, Sequence

from skewci.core.cells import Domain, Kind, Term
from skewci.core.config.cell import RATIOS
from skewci.report.estimates import Estimate, Significance
from skewci.report.footnotes import flag_notes
from skewci.report.headings import CELL, Shown, shown_columns
from skewci.report.layout.pivot import Placer
from skewci.report.layout.place import HEADING_ROW, MISSING_ROW, Entry, Named
from skewci.report.model import Cell, Record
from skewci.report.numbers import rounded
from skewci.report.rounding import filled

_BARE = [[f"{{{name}}}"] for name in ("estimate", *RATIOS)]


class PartEntries:
    """One part's cells, each at its place.

    `is_stacked` puts comparisons in the same columns as estimates. `later` has the parts after this one.
    """

    def __init__(self, placer: Placer, is_stacked: bool, later: Sequence[Placer]) -> None:
        self._later = later
        self._part, self._placer, self._role, self._is_stacked = placer.part, placer, placer.role, is_stacked
        self._words = self._part.naming.words
        self._kinds = {each.kind for each in self._part.estimates}
        self._columns = {kind: self._shown(kind) for kind in self._kinds}

    def _shown(self, kind: Kind) -> dict[str, Shown]:
        naming, role = self._part.naming, self._role
        measure = role.measure if kind is Kind.ESTIMATE else None
        if self._is_stacked and self._kinds != {Kind.ESTIMATE}:
            measure = self._words("estimate")
        columns = shown_columns(naming, kind, measure)
        # A stated heading over a bare number needs no second one under it.
        if naming.table.column and [each.pattern for each in columns.values()] in _BARE:
            return {key: each._replace(heading=()) for key, each in columns.items()}
        if naming.table.column and [*columns] == [CELL] and measure == naming.table.column:
            return {
                CELL: columns[CELL]._replace(
                    heading=(columns[CELL].heading[0].removeprefix(measure).strip(),)
                )
            }
        # In one grid with the odds ratios, a margin's cell must not stand under their heading.
        if self._is_stacked and CELL in columns and naming.ratio and not naming.ratio_for(kind):
            return {f"{key} without ratio" if key == CELL else key: each for key, each in columns.items()}
        if role.is_mixed and CELL in columns:
            columns[CELL] = columns[CELL]._replace(heading=(self._words("estimate"),))
        return columns

    def of_estimates(self, records: list[Record]) -> Iterator[Entry]:
        """`records` are those of the part's estimates."""
        table = self._part.table
        headings = {
            kind: {key: each.heading for key, each in own.items()} for kind, own in self._columns.items()
        }
        to, missing, incomplete = self._words("to"), list[Entry](), self._incomplete()
        for estimate, record in zip(self._part.estimates, records, strict=True):
            lead = self._part.rounder.lead(estimate.kind)
            is_mark = table.comparisons == "marks" and estimate.key.versus
            is_intercept = estimate.key.is_intercept and (estimate.kind is Kind.ESTIMATE or table.across)
            has_no_row = lead != "estimate" or not self._role.has_one_model
            is_bare = is_intercept and has_no_row and len(self._part.measures) > 1
            if is_mark or is_bare or not (place := self._placer.place(estimate)):
                continue
            columns = self._columns[estimate.kind]
            cells = {key: filled(each.pattern, record.cells, lead, to) for key, each in columns.items()}
            first = next(key for key, each in columns.items() if f"{{{lead}}}" in each.pattern)
            if estimate.key.is_of_spline:
                # Its coefficients mean nothing one by one, so the row has only their test.
                yield Entry(
                    place, {first: Cell(self._words("spline_cell"))}, headings[estimate.kind], estimate.key
                )
                continue
            entry = Entry(place, cells, headings[estimate.kind], estimate.key, record.notes, first)
            if reference := self._placer.reference_place(estimate):
                named = (key for key in cells if key in (first, self._part.naming.ratio))
                word = dict.fromkeys(named, Cell(self._words("reference")))
                yield Entry(reference, word, entry.headings, ("reference", estimate.key))
            yield from self._with_shared_size(estimate, entry)
            if estimate.key.measure.variable in incomplete and estimate.kind is Kind.ESTIMATE:
                missing.append(self._missing(estimate, entry, first))
        yield from missing

    def _with_shared_size(self, estimate: Estimate, entry: Entry) -> Iterator[Entry]:
        """A variable's categories share one sample size, so it stands once. A row then has its own cases."""
        is_shared = "n" in entry.cells and self._part.table.percent_of != "category"
        shared = self._placer.variable_place(estimate) if is_shared else None
        if shared is None:
            yield entry
            return
        size, rest = entry.cells["n"], {key: cell for key, cell in entry.cells.items() if key != "n"}
        if shared.group != entry.place.group:
            yield Entry(shared, {"n": size}, {"n": entry.headings["n"]}, entry.about)
            yield entry._replace(cells=rest, headings={key: entry.headings[key] for key in rest})
            return
        if self._part.naming.counts_values and "cases" not in rest:
            rest["n"] = (
                self._part.rounder.suppressed(estimate)
                if estimate.verdict.suppressed
                else self._part.rounder.cell(estimate, "cases")
            )
        yield Entry(shared, {"n": size}, entry.headings, ("size", estimate.key))
        yield entry._replace(cells=rest)

    def _incomplete(self) -> set[str]:
        """The variables that get a row for missing answers: on request, those that have any."""
        part = self._part
        own = (each for each in part.estimates if part.table.show_missing and each.kind is Kind.ESTIMATE)
        # A variable's mean and median, one under the other, share the row.
        counted_later = {
            variable
            for each in self._later
            if each.part.table.show_missing
            and each.part.table.where == part.table.where
            and each.role.column == self._role.column
            for variable in each.part.variables
        }
        return {each.key.measure.variable for each in own if each.n != self._rows(each)} - counted_later

    def _rows(self, estimate: Estimate) -> int | None:
        assert isinstance(estimate.key.domain, Domain)
        return self._part.naming.rows[estimate.key.domain]

    def _missing(self, estimate: Estimate, entry: Entry, column: str) -> Entry:
        naming = self._part.naming
        row, cell = Named(MISSING_ROW, self._words("missing")), naming.style.not_available
        if (rows := self._rows(estimate)) is not None:
            cell = Cell(naming.style.fixed(rows - estimate.n), rounded(rows - estimate.n, 0))
        return Entry(
            entry.place._replace(row=row), {column: cell}, entry.headings, (MISSING_ROW, estimate.key)
        )

    def of_test(self, test: Significance) -> Entry | None:
        """None if the table has no place for it, so that it goes in a note."""
        place = self._placer.test_place(test)
        if place is None:
            return None
        is_lone = (
            place.row != HEADING_ROW
            and sum(
                isinstance(each, Term) and each.columns == {*test.by.columns} for each in self._part.measures
            )
            == 1
        )
        if test.test == "terms" and is_lone and "p_value" in self._columns[Kind.ESTIMATE]:
            # A lone coefficient has its own p-value there, which agrees with its interval.
            return Entry(place, {}, {})
        cell = (
            self._part.naming.style.symbols[test.status]
            if test.is_withheld
            else self._part.naming.style.p_value(test.p_value)
        )
        headings: dict[str, tuple[str, ...]] = {"p_value": (self._words("p_value"),)}
        return Entry(place, {"p_value": cell}, headings, test[:4], flag_notes(test.flag, self._words))
