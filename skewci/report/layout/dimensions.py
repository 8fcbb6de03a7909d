"""What each dimension of a cell's key is called, where it runs down the page and where it runs across."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import NamedTuple

from skewci.core.cells import (
    ALL,
    Category,
    CellKey,
    Contrast,
    Domain,
    Kind,
    Margin,
    MarginComparison,
    Measure,
    Term,
)
from skewci.report.layout.place import NO_HEADING, Block, Named
from skewci.report.layout.roles import Role
from skewci.report.naming import Naming
from skewci.report.part import Part


class Heading(NamedTuple):
    """One value of a dimension.

    Down the page it is a `row` under a `section`, or is named `in_full` among the rows of another
    dimension. Across the page it is a `path` of spanning headings.
    """

    section: Named = NO_HEADING
    row: Named = NO_HEADING
    in_full: str = ""
    path: tuple[Named, ...] = ()
    # In a nested classification, the rows of its wider levels.
    above: tuple[Named, ...] = ()
    # In a model of a category, the level of its outcome, which always runs across.
    outcome: tuple[Named, ...] = ()


class Position(NamedTuple):
    """A domain or a comparison, split into what `by` has of it and what `across` has.

    `kind` is that of its row: a comparison between two groups of `across` stands in a domain's row.
    """

    by: Heading
    across: Heading
    kind: Kind
    # The domain of its row, unless that compares several.
    domain: Domain | None


def block_of(naming: Naming, kind: Kind, has_one_unit: bool) -> Block:
    words = naming.words
    stub = "comparison" if kind.compares else "characteristic"
    title = "" if kind is Kind.ESTIMATE else words(f"{kind}s")
    if kind.compares and has_one_unit and naming.in_percent(kind):
        title = f"{title} · {words('percentage_points')}"
    return Block(kind, (), title, words("term" if naming.is_model and not kind.of_margins else stub))


def with_size(naming: Naming, heading: Named, size: float) -> Named:
    return Named(heading.key, f"{heading.label}\n{naming.words('size', n=naming.style.fixed(size))}".lstrip())


def split_last(domain: Domain) -> tuple[Domain, Domain]:
    """All but the last column, and the last."""
    return domain.only(domain.columns[:-1]), domain.only(domain.columns[-1:])


class DomainHeadings:
    """The dimensions `by` and `across` of one part. `sizes` has the sample size of each group of `across`."""

    def __init__(self, naming: Naming, sizes: Mapping[Domain, float], has_one_unit: bool = True) -> None:
        self._has_one_unit = has_one_unit
        self._naming, self._labels, self._sizes = naming, naming.labels, sizes
        # The values that `where` leaves out.
        self._empty = {each for each, rows in naming.rows.items() if naming.table.across and rows == 0} - {
            ALL
        }
        self._positions: dict[tuple[object, ...], Position | None] = {}

    def split(self, domain: Domain) -> tuple[Domain, Domain]:
        """What of the domain runs down the page, and what across."""
        fitting = (entry for entry in self._naming.table.across if set(entry) <= set(domain.columns))
        across: list[str] = max(fitting, key=len, default=[])
        return domain.only([column for column in domain.columns if column not in across]), domain.only(across)

    def position(self, key: CellKey) -> Position | None:
        """None for an unwanted total, an empty group, or a comparison across both rows and columns."""
        if key[1:] not in self._positions:
            self._positions[key[1:]] = self._position(key.domain, key.versus, key.comparison)
        return self._positions[key[1:]]

    def _position(self, domain: Domain | Contrast, versus: Domain | None, kind: Kind) -> Position | None:
        table = self._naming.table
        if isinstance(domain, Contrast):
            return Position(
                Heading(NO_HEADING, Named(domain, domain.name), domain.name), Heading(), kind, None
            )
        down, across = self.split(domain)
        other_down, other_across = self.split(versus or domain)
        is_total_row, is_total_column = table.down and not down.columns, table.across and not across.columns
        if not self._empty.isdisjoint((down, across, other_down, other_across)):
            return None
        if across == other_across:
            if not table.totals and (is_total_row or is_total_column) and (table.across or not versus):
                return None
            by = self._pair(kind, down, other_down) if versus else self._row(down)
            return Position(by, Heading(path=self._path(across)), kind, None if versus else down)
        if down != other_down or (is_total_row and not table.totals):
            return None
        path = (
            Named(kind, block_of(self._naming, kind, self._has_one_unit).title),
            self._pair(kind, across, other_across).row,
        )
        return Position(self._row(down), Heading(path=path), Kind.ESTIMATE, down)

    def is_crossing(self, domain: Domain) -> bool:
        return len(domain.columns) > max(1, len(self._naming.table.nesting_of(domain.columns)))

    def _row(self, domain: Domain) -> Heading:
        """A code of a classification stands under its parents, and they all under the widest level's name."""
        if len(domain.columns) < 2 or self.is_crossing(domain):
            return self.heading(domain)
        levels = [domain.only([column]) for column in domain.columns]
        *above, row = map(self.values, levels)
        return Heading(self.columns(levels[0]), row, self._labels.domain(levels[-1]), above=tuple(above))

    def heading(self, domain: Domain) -> Heading:
        """A value under its column's name. In a crossing, the last column's value under the others'."""
        labels, (first, last) = self._labels, split_last(domain)
        if not domain.columns:
            word = self._naming.words("all_across" if self._naming.table.across else "all")
            return Heading(NO_HEADING, Named((), word), labels.domain(domain))
        section = Named((last.columns, first), labels.values(first)) if first.columns else self.columns(last)
        return Heading(section, self.values(last), labels.domain(domain))

    def columns(self, domain: Domain) -> Named:
        return Named(domain.columns, self._labels.columns(domain.columns))

    def values(self, domain: Domain) -> Named:
        return Named(domain, self._labels.values(domain))

    def _pair(self, kind: Kind, domain: Domain, versus: Domain) -> Heading:
        labels, compared, own = self._labels, self._naming.compared, domain if domain.columns else versus
        second = labels.values(versus) if versus.columns == own.columns else labels.domain(versus)
        row = Named((domain, versus), compared(kind, labels.values(domain), second))
        return Heading(self.columns(own), row, compared(kind, labels.domain(domain), labels.domain(versus)))

    def _path(self, across: Domain) -> tuple[Named, ...]:
        if not self._naming.table.across:
            return ()
        path = [self.columns(across), *(Named(pair[1], self._labels.value(*pair)) for pair in across.pairs)]
        *above, last = path if across.columns else [Named((), self._naming.words("all_across"))]
        size = self._sizes.get(across)
        return *above, last if size is None else with_size(self._naming, last, size)


class MeasureHeadings:
    """The dimension `measure` of one part. `names_subject` has even a lone variable named over its column."""

    def __init__(self, part: Part, role: Role, names_subject: bool) -> None:
        self._naming, self._role, self._variables = part.naming, role, len(part.variables)
        self.has_several = len(part.measures) > len(part.variables)
        # The title does not say which value a lone category is unless the table chose it.
        is_unsaid = part.table.category is None and any(each.category for each in part.measures)
        self.lists_values = self.has_several or (is_unsaid and part.naming.counts_values)
        self.is_named = names_subject or len(part.measures) > 1 or is_unsaid
        # Without an intercept, a column may have a coefficient for every level.
        levels = {level_of(each) for each in part.measures if isinstance(each, Term)}
        references = (Domain((column,), (level,)) for column, level in part.naming.references.items())
        self.references = {each.columns: each for each in references if each not in levels}

    def heading(self, measure: Measure) -> Heading:
        return self._of_model(measure) if self._naming.is_model else self._of_variable(measure)

    def _of_variable(self, measure: Measure) -> Heading:
        naming, role = self._naming, self._role
        is_grouped = self.lists_values or (naming.is_quantile and (role.suffix or role.label))
        name = naming.variable(measure) if is_grouped else naming.subject(measure)
        if role.label:
            name = (
                naming.words("labelled", name=role.label, value=name) if self._variables > 1 else role.label
            )
        name, key, category = name + role.suffix, (role.row_kind, measure), naming.category(measure)
        path: tuple[Named, ...] = (Named(measure.variable, naming.subject(measure)),) * self.is_named
        if self.has_several:
            path = Named(measure.variable, naming.variable(measure)), Named(measure, category)
        in_full = naming.words("labelled", name=name, value=category)
        if naming.table.column and self.lists_values and isinstance(measure, Category):
            level = self.of_level(Domain((measure.variable,), (measure.value,)))
            return Heading(level.section._replace(label=name), level.row, in_full, path)
        if not self.lists_values:
            about = (
                (role.label, self._variables > 1 and measure) if naming.table.column and role.label else key
            )
            return Heading(Named(about, ""), Named(about, name), name, path)
        return Heading(Named((role.row_kind, measure.variable), name), Named(key, category), in_full, path)

    def _of_model(self, measure: Measure) -> Heading:
        """The levels of an outcome stand side by side, over the same rows."""
        label = self._naming.outcome_level(measure)
        return self._of_term(measure)._replace(outcome=(Named(measure.variable, label),) * bool(label))

    def _of_term(self, measure: Measure) -> Heading:
        if level := level_of(measure):
            return self.of_level(level)
        # Models of different outcomes share the rows of their terms, and a spline's pieces share one.
        key: Hashable = replace(measure, variable="")
        if isinstance(measure, Term) and measure.pieces:
            key = Term("", measure.factors)
        elif isinstance(measure, MarginComparison):
            key = measure.comparison, measure.name, *(each.level for each in measure.margins)
        name = self._naming.category(measure)
        if self._naming.table.column and isinstance(measure, Term) and len(measure.factors) == 1:
            key = "", Measure(measure.factors[0][0])  # A number's term stands beside its mean.
        return Heading(Named(key, ""), Named(key, name), name)

    def reference_of(self, key: CellKey) -> Heading | None:
        """The level that a coefficient is compared with."""
        level = level_of(key.measure) if key.kind is Kind.ESTIMATE else None
        reference = level and self.references.get(level.columns)
        return (
            self.of_level(reference)._replace(outcome=self.heading(key.measure).outcome)
            if reference
            else None
        )

    def of_level(self, level: Domain) -> Heading:
        """It has the keys of a domain, so it shares its row with that domain's estimates in other parts."""
        labels = self._naming.labels
        section = Named(level.columns, labels.columns(level.columns))
        return Heading(section, Named(level, labels.values(level)), labels.domain(level))


def level_of(measure: Measure) -> Domain | None:
    """The level of one column that a margin or a coefficient is about."""
    match measure:
        case Margin(_, level):
            return level
        case Term(_, ((column, str() as value),)):
            return Domain((column,), (value,))
    return None
