"""Gives each cell its row and column under its table's pivot."""

from collections.abc import Mapping, Sequence

from skewci.core.cells import ALL, CellKey, Domain, Kind, Margin, Measure, Term
from skewci.core.config.pivot import ACROSS, BY, MEASURE, PART, Pivot
from skewci.report.estimates import Estimate, Significance
from skewci.report.layout import roles
from skewci.report.layout.dimensions import (
    DomainHeadings,
    Heading,
    MeasureHeadings,
    Position,
    block_of,
    level_of,
    split_last,
    with_size,
)
from skewci.report.layout.place import HEADING_ROW, NO_HEADING, Block, Named, Place, joined
from skewci.report.layout.roles import Role
from skewci.report.part import Part

_TEST_COLUMN = Named("test", "")


def _measures(parts: Sequence[Part]) -> int:
    return len({(measure, part.table.denominator) for part in parts for measure in part.measures})


def placers(parts: Sequence[Part], turns_crossings: bool) -> list["Placer"]:
    """One for each part of a table."""
    sizes, tables = _sizes(parts), [each.table for each in parts]
    has_one_unit = len({each.naming.is_percent for each in parts if each.table.compares}) < 2
    found: list[Placer] = []
    for at, (part, role) in enumerate(zip(parts, roles.of_parts(parts), strict=True)):
        table, (usual, stated) = part.table, part.table.pivots(tables)
        role = role._replace(has_one_unit=has_one_unit)
        has_several = _measures([each for each in parts if each.table.column == table.column]) > 1
        if stated != usual:
            if PART in stated.down:
                role = roles.down_the_page(parts, at)._replace(has_one_unit=has_one_unit)
            has_several = _measures(parts) > 1
            is_told_apart = (
                PART in stated.down and len({each for own in parts for each in own.variables}) == 1
            )
            found.append(StatedPlacer(part, stated, role, sizes, has_several and not is_told_apart))
            continue
        # A table's only measure is in its title.
        if not has_several and usual.down == (MEASURE, BY) and (table.down or not table.column):
            usual = usual._replace(down=(BY,))
        names_subject = has_several and not (table.label or table.column)
        found.append(Placer(part, usual, role, sizes, names_subject, turns_crossings and not table.column))
    return found


def alone(part: Part, column: tuple[Named, ...] = ()) -> "Placer":
    """The part as if it stood alone under `column`, with every domain down the page."""
    table = part.table.model_copy(update={"across": [], "column": None, "part_of": part.table.name})
    plain, role = Part(part.naming.with_table(table), part.estimates), Role(column=column, has_one_size=False)
    return Placer(plain, table.pivots([table])[0], role, {}, False)


def _sizes(parts: Sequence[Part]) -> dict[Domain, float]:
    """Each column's records: those behind its estimates if they are of one variable, or else all."""
    has_several, sizes = len({each for part in parts for each in part.variables}) > 1, dict[Domain, float]()
    for part in parts if parts[0].naming.heads_sizes else []:
        split = DomainHeadings(part.naming, {}).split
        for estimate in (each for each in part.estimates if each.kind is Kind.ESTIMATE):
            if isinstance(domain := estimate.key.domain, Domain) and (sides := split(domain))[0] == ALL:
                rows = part.naming.rows[domain] if has_several or part.table.has_wider_base else None
                sizes[sides[1]] = max(sizes.get(sides[1], 0), rows or estimate.n)
    return sizes


class Placer:
    """Gives each of a part's cells its place under the usual pivot.

    With `turns_crossings`, a crossing of `by` has a grid for each measure, with its last column across.
    """

    def __init__(
        self,
        part: Part,
        pivot: Pivot,
        role: Role,
        sizes: Mapping[Domain, float],
        names_subject: bool,
        turns_crossings: bool = False,
    ) -> None:
        self._turns_crossings = turns_crossings
        self.part, self.pivot, self.role, self._naming = part, pivot, role, part.naming
        self.domains = DomainHeadings(part.naming, sizes, role.has_one_unit)
        self.measures = MeasureHeadings(part, role, names_subject)
        self._headings = {measure: self.measures.heading(measure) for measure in part.measures}
        self._blocks = {kind: block_of(part.naming, kind, role.has_one_unit) for kind in Kind}

    def place(self, estimate: Estimate) -> Place | None:
        return self._place(estimate.key, self._headings[estimate.key.measure], estimate.n)

    def _place(self, key: CellKey, measure: Heading, n: float) -> Place | None:
        if (position := self.domains.position(key)) is None:
            return None
        block, domain = self._block(key, position), position.domain
        if (
            MEASURE in self.pivot.across
            and not self.part.table.column
            and domain
            and self.domains.is_crossing(domain)
        ):
            block = block._replace(key=domain.columns, title=self.domains.columns(domain).label)
            if self._turns_crossings:
                return self._turned(key.measure, domain, block)
        part = self.role.column
        if self._naming.is_model and part and self.role.has_one_size and not self.part.table.by:
            part = (with_size(self._naming, part[-1], n),)
        paths = {MEASURE: measure.path, BY: position.by.path, ACROSS: position.across.path, PART: part}
        group = (*(name for dimension in self.pivot.across for name in paths[dimension]), *measure.outcome)
        # A model's rows are its terms.
        above = () if self._naming.is_model else position.by.above
        return Place(block, *self._line(measure, position, n), group, above)

    def _block(self, key: CellKey, position: Position) -> Block:
        """Comparisons have a grid of their own, unless they are columns beside the groups of `across`."""
        if not key.measure.kind.of_margins:
            return self._blocks[position.kind]
        is_column = isinstance(key.measure, Margin) and not position.kind.compares
        return self._blocks[Kind.MARGIN if is_column else key.unit_kind]

    def _line(self, measure: Heading, position: Position, n: float) -> tuple[Named, Named]:
        """The section and the row. An outer dimension is named in the section, over the rows of the inner."""
        by, table, words = position.by, self.part.table, self._naming.words
        if MEASURE not in self.pivot.down and (subject := self.role.subject):
            if position.domain == ALL:
                return Named(subject, ""), Named(subject, subject)
            heading = words("title_by", subject=subject, columns=by.section.label)
            return Named((subject, by.section.key), heading), by.row
        if MEASURE not in self.pivot.down:
            is_labelled = table.column and table.label and position.domain == ALL
            return (
                (Named(table.label, ""), Named(table.label, str(table.label)))
                if is_labelled
                else (by.section, by.row)
            )
        if position.domain == ALL and not table.down:
            return measure.section, measure.row
        if self.pivot.down[0] == BY:
            has_size = position.domain and not (table.across or self.role.column)
            heading = (
                f"{by.in_full} {words('size', n=self._naming.style.fixed(n))}" if has_size else by.in_full
            )
            return Named((by.section.key, by.row.key), heading), measure.row._replace(label=measure.in_full)
        if position.domain == ALL:
            return Named(measure.row.key, ""), Named(measure.row.key, measure.in_full)
        heading = words("title_by", subject=measure.in_full, columns=by.section.label)
        return Named(
            (measure.row.key, by.section.key), heading if by.section.label else measure.in_full
        ), by.row

    def _turned(self, measure: Measure, domain: Domain, crossing: Block) -> Place:
        domains, (leading, last) = self.domains, split_last(domain)
        outer, inner = split_last(leading)
        title = (
            f"{self._naming.subject(measure)} · {crossing.title}"
            if self.measures.is_named
            else crossing.title
        )
        return Place(
            Block(crossing.kind, (*crossing.key, measure), title, domains.columns(leading).label),
            domains.values(outer) if outer.columns else NO_HEADING,
            domains.values(inner),
            (domains.columns(last), domains.values(last), *self.role.column),
        )

    def reference_place(self, estimate: Estimate) -> Place | None:
        """The row of the level that a model's coefficient is compared with."""
        reference = self.measures.reference_of(estimate.key)
        return reference and self._place(estimate.key, reference, estimate.n)

    def variable_place(self, estimate: Estimate) -> Place | None:
        """Where to put what all the variable's categories share, if they stand together."""
        place = self.place(estimate)
        if place is None or self._naming.is_model:
            return None
        if MEASURE in self.pivot.across:
            is_shared = self.measures.has_several and not (self._turns_crossings and place.block.key)
            return place._replace(group=self._over_categories(place.group)) if is_shared else None
        is_shared = self.measures.lists_values and not self.part.table.down and estimate.kind is Kind.ESTIMATE
        return place._replace(row=HEADING_ROW) if is_shared else None

    def _over_categories(self, group: tuple[Named, ...]) -> tuple[Named, ...]:
        """A lone variable need not be named again."""
        return group[:-1] if len(self.part.variables) > 1 or self.role.column else ()

    def test_place(self, test: Significance) -> Place | None:
        """Beside what the test compares. None if the grid has no such place."""
        by, table, naming = test.by.columns, self.part.table, self._naming
        if naming.is_model:
            return (
                self._term_place(test) if test.test == "terms" and not table.down and len(by) == 1 else None
            )
        own = [each for each in self.part.measures if each.variable == test.measure.variable]
        measure = self._headings.get(test.measure, self._headings[own[0]])
        is_joint = not test.measure.category
        block, columns = self._blocks[Kind.ESTIMATE], Named(by, naming.labels.columns(by))
        if test.test != "association":
            return None
        if MEASURE in self.pivot.across:
            group = (*self.role.column, *measure.path)
            if self.measures.has_several and is_joint:
                group = (*self._over_categories(group), _TEST_COLUMN)
            return Place(block, columns, HEADING_ROW, group) if len(by) == 1 else None
        lists_values = self.measures.lists_values
        if list(by) not in table.across or (table.down and (lists_values or not table.totals)):
            return None
        line = measure if MEASURE in self.pivot.down else self.domains.heading(ALL)
        group = (
            *[columns] * (len(table.across) > 1),
            _TEST_COLUMN,
            *(each for each in self.role.column if each.label),
        )
        return Place(
            block,
            line.section,
            HEADING_ROW if lists_values and is_joint and line is measure else line.row,
            group,
        )

    def _term_place(self, test: Significance) -> Place | None:
        """Beside a category's name, or in the row of a number."""
        terms = [
            each
            for each in self.part.measures
            if isinstance(each, Term) and each.columns == {*test.by.columns}
        ]
        # One test covers every level of the outcome.
        heading = self._headings[terms[0]]
        heading = heading._replace(outcome=(_TEST_COLUMN,) * bool(heading.outcome))
        heading = heading._replace(row=HEADING_ROW) if level_of(terms[0]) else heading
        return self._place(CellKey(terms[0], test.domain), heading, self.part.estimates[0].n)


class StatedPlacer(Placer):
    """Places the cells under any other pivot. The tests then go in the notes."""

    def __init__(
        self, part: Part, pivot: Pivot, role: Role, sizes: Mapping[Domain, float], has_several: bool
    ) -> None:
        super().__init__(part, pivot, role, sizes, has_several)
        self._is_named = self.measures.is_named or part.naming.is_model

    def _place(self, key: CellKey, measure: Heading, n: float) -> Place | None:
        if (position := self.domains.position(key)) is None:
            return None
        by = position.by
        if position.domain and self.domains.is_crossing(position.domain):
            by = by._replace(section=joined(self.domains.columns(position.domain), by.section))
        paths = {
            MEASURE: _path(measure) * self._is_named,
            BY: _path(by),
            ACROSS: position.across.path,
            PART: self.role.column,
        }
        down = [
            Named(key, label.replace("\n", " ")) for each in self.pivot.down for key, label in paths[each]
        ]
        *over, row = down or [Named((), self._naming.words("all")) if self._is_named else measure.row]
        # A row under no heading keeps its place in the order, and does not join the others that have none.
        section, *above = over or [Named(row.key, "")]
        group = (*(name for each in self.pivot.across for name in paths[each]), *measure.outcome)
        return Place(self._block(key, position), section, row, group, tuple(above))

    def variable_place(self, estimate: Estimate) -> Place | None:
        return None

    def test_place(self, test: Significance) -> Place | None:
        return None


def _path(heading: Heading) -> tuple[Named, ...]:
    return (heading.section, *heading.above, heading.row) if heading.section.label else (heading.row,)
