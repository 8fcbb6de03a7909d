"""The layout of a series' table: estimates run down the page, and periods across."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from skewci.core.cells import CellKey, Kind
from skewci.core.config.run import TableSettings
from skewci.core.periods import Over, TimeKey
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
    """An estimate's change, average or trend. `estimate` has its keys and kind, and the new numbers."""

    key: TimeKey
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

    A single change stands beside its two periods. Several get a grid for each lag, with a row for each
    change. Averages have the spans across the page.
    """
    levels: list[Entry] = []
    beside: list[Entry] = []
    under: list[Entry] = []
    records: list[Record] = []
    for course, name in zip(courses, part_names([each.part for each in courses]), strict=True):
        layout, edits = _Layout(course, name), Edits.of(course.part.naming)

        def edited(entry: Entry, edits: Edits = edits) -> Entry | None:
            kept = edits.edited(entry, edits.columns_left_out(entry))
            return kept and kept.marked(marks)

        levels += filter(None, map(edited, layout.levels()))
        changes = [(key, kept) for key, entry in layout.changes() if (kept := edited(entry))]
        changes.sort(key=lambda each: (list(Over).index(each[0].over), each[0].lag))
        beside += [layout.as_columns(key, entry) for key, entry in changes]
        under += [layout.as_row(key, entry) for key, entry in changes]
        records += layout.records
    # Columns stand in the order in which they first appear, and rows too.
    columns = [entry._replace(headings={period: (period,) for period in periods}) for entry in levels]
    whole = gather(as_one_block(columns + beside))[0]
    return gather(columns + beside) if len(periods) <= 2 else gather(columns) + gather(under), whole, records


def parts_over_time(course: Course) -> Iterator[tuple[Part, list[TimeKey]]]:
    """The course's changes and trends, and then its averages, as they are shown and rounded."""
    naming, ratio = course.part.naming, course.part.naming.ratio
    look = {
        "cell": f"{{{ratio or 'estimate'}}} ({{interval}})",
        "columns": ["se"] * (not ratio) + ["p_value"],
    }
    changes, averages = (
        [each for each in course.changes if each.key.compares == own] for own in (True, False)
    )
    estimates = [each._replace(kind=_AS_CHANGE.get(each.kind, each.kind)) for _, each in changes]
    yield (
        Part(naming.with_table(naming.table.model_copy(update=look)), estimates),
        [key for key, _ in changes],
    )
    yield Part(naming, [each for _, each in averages]), [key for key, _ in averages]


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
            self.records.append(record._replace(periods=(period, "", Over.PERIOD)))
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

    def changes(self) -> Iterator[tuple[TimeKey, Entry]]:
        """Each change, average and trend in its estimate's row."""
        words = self._words
        for part, keys in parts_over_time(self._course):
            for key, estimate, record in zip(keys, part.estimates, estimate_records(part), strict=True):
                self.records.append(record._replace(periods=(*key.names, key.over)))
                if place := self._places.get(estimate.key):
                    shown = shown_columns(
                        part.naming, estimate.kind, words("change") if key.compares else None
                    )
                    headings = {name: each.heading for name, each in shown.items()}
                    if (ratio := part.naming.ratio) and key.compares:
                        headings[CELL] = (headings[CELL][0].replace(words(ratio), words("change_ratio")),)
                    yield (
                        key,
                        Entry(place, self._cells(part, estimate, record), headings, None, record.notes, CELL),
                    )

    def _span(self, periods: Sequence[str]) -> str:
        return self._words("period_span", first=periods[0], last=periods[-1]) if periods[1:] else periods[0]

    def _named(self, key: TimeKey) -> Named:
        own = self._span(key.periods)
        return Named(
            key,
            self._words("change_between", earlier=self._span(key.versus), later=own) if key.versus else own,
        )

    def _title(self, key: TimeKey) -> str:
        if key.over is Over.PERIOD:
            return self._words("changes" if key.lag == 1 else "changes_at_lag", count=key.lag)
        name = "trends" if key.over is Over.TREND else "average_changes" if key.versus else "averages"
        return self._words(name, count=len(key.periods))

    def _with_unit(self, name: str, key: TimeKey, place: Place) -> str:
        kind = place.block.kind
        return " · ".join(filter(None, [name, self._naming.unit(_AS_CHANGE.get(kind, kind)) * key.compares]))

    def as_columns(self, key: TimeKey, entry: Entry) -> Entry:
        """In its estimate's row, under a heading that names the periods."""
        name = self._named(key)
        label = (
            name.label
            if key.over is Over.PERIOD
            else self._words("labelled", name=self._title(key), value=name.label)
        )
        return entry._replace(
            place=entry.place._replace(group=(Named(key, self._with_unit(label, key, entry.place)),))
        )

    def as_row(self, key: TimeKey, entry: Entry) -> Entry:
        """In a grid of its kind. A change has a row of its own, under a heading that names the estimate."""
        place, name = entry.place, self._named(key)
        title = self._with_unit(self._title(key), key, place)
        if not key.compares:
            title = f"{title} · {place.block.title}"
            block = Block(Kind.ESTIMATE, (title,), title, place.block.stub)
            return entry._replace(
                place=place._replace(block=block),
                cells={name.label: entry.cells[CELL]},
                headings={name.label: (name.label,)},
            )
        block = Block(Kind.ESTIMATE, (title, *entry.headings[CELL]), title, self._words("period"))
        if key.over is Over.TREND:
            title = self._with_unit(
                self._words("labelled", name=self._title(key), value=name.label), key, place
            )
            return entry._replace(
                place=place._replace(block=block._replace(title=title, stub=place.block.stub))
            )
        return entry._replace(place=Place(block, joined(place.section, *place.above, place.row), name))
