"""The layout of a series' table: estimates run down the page, and periods across."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from skewci.core.cells import CellKey, Kind
from skewci.core.config.run import TableSettings
from skewci.report.estimates import Estimate
from skewci.report.footnotes import Marks
from skewci.report.headings import CELL, shown_columns
from skewci.report.layout.edits import Edits
from skewci.report.layout.grid import as_one_block, gather
from skewci.report.layout.pivot import alone
from skewci.report.layout.place import NO_HEADING, Block, Entry, Named, Place, joined
from skewci.report.layout.roles import part_names
from skewci.report.model import Cell, Grid, Record
from skewci.report.part import Part
from skewci.report.records import estimate_records
from skewci.report.rounding import filled

# A change has the unit and the p-value of a difference.
_AS_CHANGE = {Kind.ESTIMATE: Kind.DIFFERENCE, Kind.MARGIN: Kind.MARGIN_DIFFERENCE}


class Change(NamedTuple):
    """An estimate's change between two periods.

    `estimate` has the keys and kind of the estimate that changed, and the change's numbers.
    """

    period: str
    versus_period: str
    estimate: Estimate


class Course(NamedTuple):
    """One part through time. `periods` has the period of each of its estimates, and `table` is as written."""

    part: Part
    periods: list[str]
    changes: list[Change]
    table: TableSettings


def arrange_periods(
    courses: Sequence[Course], periods: list[str], marks: Marks
) -> tuple[list[Grid], Grid, list[Record]]:
    """The grids, the whole and the records, as in `Display`.

    A single change stands beside its two periods. Several get a grid of their own, with a row for each.
    """
    levels: list[Entry] = []
    beside: list[Entry] = []
    under: list[Entry] = []
    records: list[Record] = []
    for course, name in zip(courses, part_names([each.part for each in courses]), strict=True):
        layout = _Layout(course, name)
        edits = Edits.of(course.part.naming)

        def edited(entry: Entry, edits: Edits = edits) -> Entry | None:
            kept = edits.edited(entry, edits.columns_left_out(entry))
            return kept and kept.marked(marks)

        levels += filter(None, map(edited, layout.levels()))
        changes = [(pair, kept) for pair, entry in layout.changes() if (kept := edited(entry))]
        beside += [layout.as_columns(pair, entry) for pair, entry in changes]
        under += [layout.as_row(pair, entry) for pair, entry in changes]
        records += layout.records
    # Columns stand in the order in which they first appear, and rows too.
    columns = [entry._replace(headings={period: (period,) for period in periods}) for entry in levels]
    whole = gather(as_one_block(columns + beside))[0]
    return gather(columns + beside) if len(periods) <= 2 else gather(columns) + gather(under), whole, records


def part_of_changes(course: Course) -> Part:
    """The course's changes, as they are shown and rounded."""
    naming, ratio = course.part.naming, course.part.naming.ratio
    look = {
        "cell": f"{{{ratio or 'estimate'}}} ({{interval}})",
        "columns": ["se"] * (not ratio) + ["p_value"],
    }
    estimates = [each._replace(kind=_AS_CHANGE.get(each.kind, each.kind)) for _, _, each in course.changes]
    return Part(naming.with_table(naming.table.model_copy(update=look)), estimates)


class _Layout:
    def __init__(self, course: Course, name: Named) -> None:
        self._course, self._name = course, name
        self._naming, self._words = course.part.naming, course.part.naming.words
        self._placer = alone(course.part)
        self._places: dict[CellKey, Place] = {
            each.key: self._place(each, place)
            for each in course.part.estimates
            if not (self._naming.ratio and each.key.is_intercept) and (place := self._placer.place(each))
        }
        self.records: list[Record] = []

    def _place(self, estimate: Estimate, plain: Place) -> Place:
        """What headed the estimate's columns heads its section, and the measure titles the grid."""
        naming, table = self._naming, self._course.table
        (measure,) = shown_columns(naming, estimate.kind)[CELL].heading
        unit = naming.unit(estimate.kind)
        margins = self._words(f"{estimate.kind}s") if estimate.kind.of_margins else ""
        title = " · ".join(filter(None, [margins, measure, "" if measure.startswith(unit) else unit]))
        part = joined(Named((), table.section), self._name) if table.section else self._name
        is_unsaid = table.by and estimate.key.measure.variable and len(self._course.part.measures) == 1
        if part != NO_HEADING and is_unsaid and not table.label:
            part = joined(Named((), naming.subject(estimate.key.measure)), part)
        block, section = Block(plain.block.kind, (title,), title, plain.block.stub), plain.section
        row = plain.row
        if not (heading := joined(part, *plain.group)).label:
            return Place(block, joined(heading, section), row, above=plain.above)
        if plain.above or not section.label:
            return Place(block, heading, row, above=plain.above)
        return Place(
            block,
            heading,
            Named((section.key, row.key), self._words("labelled", name=section.label, value=row.label)),
        )

    def _cells(self, part: Part, estimate: Estimate, record: Record) -> dict[str, Cell]:
        lead = part.rounder.lead(estimate.kind)
        return {
            key: filled(shown.pattern, record.cells, lead, self._words("to"))
            for key, shown in shown_columns(part.naming, estimate.kind).items()
        }

    def levels(self) -> Iterator[Entry]:
        """A domain or a term that a period lacks has no data there."""
        part = self._course.part
        unfilled = set(self._places)
        no_data = dict.fromkeys(self._course.periods, self._naming.no_data)
        for period, estimate, record in zip(
            self._course.periods, part.estimates, estimate_records(part), strict=True
        ):
            self.records.append(record._replace(periods=(period, "")))
            if place := self._places.get(estimate.key):
                if reference := self._placer.reference_place(estimate):
                    yield Entry(
                        self._place(estimate, reference), {period: Cell(self._words("reference"))}, {}
                    )
                if estimate.key in unfilled:
                    unfilled.remove(estimate.key)
                    yield Entry(place, no_data, {})
                yield Entry(
                    place, {period: self._cells(part, estimate, record)[CELL]}, {}, remarks=record.notes
                )

    def changes(self) -> Iterator[tuple[Named, Entry]]:
        """Each change in its estimate's row, with the name of its pair of periods."""
        words, changes, part = self._words, self._course.changes, part_of_changes(self._course)
        naming, estimates = part.naming, part.estimates
        for change, estimate, record in zip(changes, estimates, estimate_records(part), strict=True):
            self.records.append(record._replace(periods=change[:2]))
            if place := self._places.get(change.estimate.key):
                shown = shown_columns(naming, estimate.kind, words("change"))
                headings = {key: each.heading for key, each in shown.items()}
                if naming.ratio:
                    headings[CELL] = (headings[CELL][0].replace(words(naming.ratio), words("change_ratio")),)
                pair = words("change_between", earlier=change.versus_period, later=change.period)
                yield (
                    Named(change[:2], pair),
                    Entry(place, self._cells(part, estimate, record), headings, None, record.notes, CELL),
                )

    def _with_unit(self, name: str, place: Place) -> str:
        unit = self._naming.unit(_AS_CHANGE.get(place.block.kind, place.block.kind))
        return " · ".join(filter(None, [name, unit]))

    def as_columns(self, pair: Named, entry: Entry) -> Entry:
        """The change in its estimate's row, under a heading that names the periods."""
        group = pair._replace(label=self._with_unit(pair.label, entry.place))
        return entry._replace(place=entry.place._replace(group=(group,)))

    def as_row(self, pair: Named, entry: Entry) -> Entry:
        """The change in a row of its own, under a heading that names the estimate."""
        place, words = entry.place, self._words
        title = self._with_unit(words("changes"), place)
        block = Block(Kind.ESTIMATE, (title, *entry.headings[CELL]), title, words("period"))
        return entry._replace(place=Place(block, joined(place.section, *place.above, place.row), pair))
