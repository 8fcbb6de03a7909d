"""Decides where each estimate stands in its table, and gathers the cells into grids."""

from collections.abc import Hashable
from typing import NamedTuple

from skewci.report.cells import BLANK, headings
from skewci.report.estimates import Estimate
from skewci.report.labels import Domain
from skewci.report.model import Cell, Column, Grid, Row, Section
from skewci.report.naming import Naming

_PART_ORDER = ("estimate", "difference", "contrast")


class Named(NamedTuple):
    """Two things can share a label, so the key tells them apart."""

    key: Hashable
    label: str


class Part(NamedTuple):
    """One grid of a table. `key` is empty for the main one."""

    kind: str
    key: tuple[str, ...]
    title: str
    stub: str

    @property
    def rank(self) -> tuple[int, bool]:
        return _PART_ORDER.index(self.kind), bool(self.key)


class Place(NamedTuple):
    """`group` names the spanning headings over the estimate's columns, from the top down."""

    part: Part
    section: Named
    row: Named
    group: tuple[Named, ...] = ()


_NO_HEADING = Named("", "")


class Placer:
    """Domains run down the page and variables or categories across it.

    Without domains the variables run down, as a model's terms always do. With `across`, a crossing has a
    grid per variable and category, with its last column across the page.
    """

    def __init__(self, naming: Naming, estimates: list[Estimate], across: bool) -> None:
        self._naming, self._across = naming, across
        subjects = {(each.variable, each.category): each for each in estimates}
        self._has_several = len(subjects) > 1
        self._has_categories = len(subjects) > len({variable for variable, _ in subjects})
        self._groups = {key: self._group(each) for key, each in subjects.items() if not naming.is_model}
        self._lines: dict[tuple[str, str, str], Place] = {}

    def place(self, estimate: Estimate) -> Place:
        naming = self._naming
        if naming.is_model:
            return self._term(estimate)
        if not naming.table.by:
            return self._subject(estimate)
        key = estimate.kind, estimate.domain, estimate.versus
        if key not in self._lines:
            self._lines[key] = self._line(estimate)
        line = self._lines[key]
        if self._across and line.part.key:
            return self._crossed(estimate, line.part)
        return Place(line.part, line.section, line.row, self._groups[estimate.variable, estimate.category])

    def _group(self, estimate: Estimate) -> tuple[Named, ...]:
        naming = self._naming
        if self._has_categories:
            variable = Named(estimate.variable, naming.variable(estimate))
            return variable, Named(estimate.category, naming.category(estimate))
        return (Named(estimate.variable, naming.subject(estimate)),) if self._must_name_subject else ()

    @property
    def _must_name_subject(self) -> bool:
        """Whether the title may fail to say which variable and category a number is of."""
        table = self._naming.table
        return self._has_several or (table.statistic in ("proportion", "quantile") and table.category is None)

    def _part(self, kind: str) -> Part:
        naming = self._naming
        stub = "term" if naming.is_model else "characteristic" if kind == "estimate" else "comparison"
        title = "" if kind == "estimate" else naming.words(f"{kind}s")
        if title and naming.is_percent:
            title = f"{title} · {naming.words('percentage_points')}"
        return Part(kind, (), title, naming.words(stub))

    def _term(self, estimate: Estimate) -> Place:
        naming = self._naming
        heading = naming.domain(estimate) if naming.table.by else ""
        if estimate.versus:
            heading = naming.words("minus", first=heading, second=naming.versus(estimate))
        section = Named((estimate.domain, estimate.versus), heading)
        return Place(self._part(estimate.kind), section, Named(estimate.category, naming.category(estimate)))

    def _subject(self, estimate: Estimate) -> Place:
        naming, part = self._naming, self._part(estimate.kind)
        if self._has_categories:
            variable, category = self._groups[estimate.variable, estimate.category]
            return Place(part, variable, category)
        return Place(part, _NO_HEADING, Named(estimate.variable, naming.subject(estimate)))

    def _line(self, estimate: Estimate) -> Place:
        """The row of a domain or comparison, when those run down the page."""
        labels, part = self._naming.labels, self._part(estimate.kind)
        if estimate.kind == "contrast":
            return Place(part, _NO_HEADING, Named(estimate.domain, estimate.domain))
        domain = self._naming.domains[estimate.domain]
        if estimate.kind == "difference":
            return self._difference(part, domain, self._naming.domains[estimate.versus])
        if len(domain.columns) < 2:
            section = Named(domain.columns, labels.columns(domain.columns))
            return Place(part, section, Named(domain, labels.values(domain)))
        first, last = _split(domain)
        part = Part(part.kind, domain.columns, labels.columns(domain.columns), part.stub)
        return Place(part, Named(first, labels.values(first)), Named(last, labels.values(last)))

    def _difference(self, part: Part, domain: Domain, versus: Domain) -> Place:
        labels, columns = self._naming.labels, domain.columns or versus.columns
        second = labels.values(versus) if versus.columns == columns else labels.domain(versus)
        label = self._naming.words("minus", first=labels.values(domain), second=second)
        return Place(part, Named(columns, labels.columns(columns)), Named((domain, versus), label))

    def _crossed(self, estimate: Estimate, crossing: Part) -> Place:
        naming, labels = self._naming, self._naming.labels
        leading, last = _split(naming.domains[estimate.domain])
        outer, inner = _split(leading)
        title = (
            f"{naming.subject(estimate)} · {crossing.title}" if self._must_name_subject else crossing.title
        )
        key = (*crossing.key, estimate.variable, estimate.category)
        return Place(
            Part(crossing.kind, key, title, labels.columns(leading.columns)),
            Named(outer, labels.values(outer)) if outer.columns else _NO_HEADING,
            Named(inner, labels.values(inner)),
            (Named(last.columns, labels.columns(last.columns)), Named(last, labels.values(last))),
        )


def _split(domain: Domain) -> tuple[Domain, Domain]:
    """All but the last column, and the last."""
    return Domain(domain.columns[:-1], domain.values[:-1]), Domain(domain.columns[-1:], domain.values[-1:])


def gather(naming: Naming, places: list[Place], cells: list[dict[str, Cell]]) -> list[Grid]:
    """A grid per part. Sections, rows and groups of columns keep the order in which they first appear."""
    parts: dict[Part, list[tuple[Place, dict[str, Cell]]]] = {}
    for place, own in zip(places, cells, strict=True):
        parts.setdefault(place.part, []).append((place, own))
    return [_grid(naming, part, parts[part]) for part in sorted(parts, key=lambda part: part.rank)]


def _grid(naming: Naming, part: Part, members: list[tuple[Place, dict[str, Cell]]]) -> Grid:
    fields = headings(naming, part.kind)
    groups = list(dict.fromkeys(place.group for place, _ in members))
    found: dict[Named, dict[Named, dict[tuple[Named, ...], dict[str, Cell]]]] = {}
    for place, cells in members:
        found.setdefault(place.section, {}).setdefault(place.row, {})[place.group] = cells
    blanks = dict.fromkeys(fields, BLANK)

    def row(name: Named, own: dict[tuple[Named, ...], dict[str, Cell]]) -> Row:
        return Row(name.label, [cell for group in groups for cell in own.get(group, blanks).values()])

    sections = [Section(name.label, [row(*each) for each in rows.items()]) for name, rows in found.items()]
    marks = dict.fromkeys(fields, 1)
    for _, cells in members:
        marks |= {field: len(cell.marks) for field, cell in cells.items() if len(cell.marks) > marks[field]}
    columns = [
        Column(tuple(each.label for each in group), heading, marks[field] - 1)
        for group in groups
        for field, heading in fields.items()
    ]
    return Grid(part.title, part.stub, columns, sections)
