"""Decides where each of a table's estimates stands in its figure."""

import math
from collections import Counter
from collections.abc import Container, Hashable, Iterator, Sequence
from functools import cached_property
from itertools import chain

from skewci.core.cells import ALL, Domain, Kind, Measure
from skewci.core.config.figure import FigureSettings
from skewci.core.config.figure import Kind as Shape
from skewci.core.config.pivot import ACROSS, BY, MEASURE, PART, Dimension
from skewci.report.estimates import Estimate
from skewci.report.figures.plot import MOST_SERIES, AxisScale, Numbers, Point
from skewci.report.headings import INTERVALS
from skewci.report.layout.dimensions import DomainHeadings, split_last
from skewci.report.layout.pivot import alone
from skewci.report.layout.place import NO_HEADING, Named, joined
from skewci.report.model import BLANK, Record, Remark
from skewci.report.part import Part
from skewci.report.rounding import enclosed, filled

_DRAWN = ("estimate", "lower", "upper", "wald_lower", "wald_upper")
# A point's panel, section, row and series.
Spot = tuple[Named, Named, Named, Named]


def is_ratio(part: Part, estimate: Estimate) -> bool:
    """Whether the estimate is a coefficient that is shown as an odds or rate ratio."""
    return bool(part.naming.ratio_for(estimate.kind))


def numbers_of(part: Part, estimate: Estimate, remarks: Sequence[Remark]) -> Numbers:
    naming = part.naming
    if estimate.verdict.suppressed:
        cell = part.rounder.suppressed(estimate)
        return Numbers(cell.text, cell.text, cell, remarks)
    if not math.isfinite(estimate.estimate):
        cell = naming.no_data if estimate.has_no_data else naming.style.not_available
        # The words for no data are too long to stand over a bar.
        symbol = cell if cell.symbol else naming.style.not_available
        return Numbers(symbol.text, cell.text, symbol)
    values, fields = [getattr(estimate, name) for name in _DRAWN], list(_DRAWN[:3])
    if is_ratio(part, estimate):
        values = [math.exp(min(value, 100)) for value in values]
        fields = [naming.ratio, f"{naming.ratio}_lower", f"{naming.ratio}_upper"]
    else:
        values = [value * float(naming.factor_of(estimate.kind)) for value in values]
    cells = {name: part.rounder.cell(estimate, field) for name, field in zip(_DRAWN, fields, strict=False)}
    cells["estimate"] = enclosed(cells["estimate"], (each.mark for each in remarks))
    whole = filled(f"{{estimate}} ({INTERVALS[part.table.side]})", cells, "estimate", naming.words("to"))
    return Numbers(cells["estimate"].text, whole.text, BLANK, remarks, *values)


def scale_of(part: Part, estimate: Estimate, kind: Shape) -> AxisScale:
    naming = part.naming
    if is_ratio(part, estimate) or estimate.kind.is_ratio:
        label = naming.words(naming.ratio if is_ratio(part, estimate) else "ratio")
        return AxisScale(kind, label, estimate.kind, is_log=True)
    is_amount = estimate.kind is Kind.ESTIMATE and not naming.is_model
    label = naming.unit(estimate.kind) or naming.measure(estimate.kind)
    if is_amount and not naming.is_share and not part.table.unit:
        label = " · ".join(dict.fromkeys(filter(None, [naming.statistic, naming.unit(estimate.kind)])))
    # Each measured variable has its own unit, unless the table names one for all.
    is_common = naming.counts_values or naming.is_share or naming.outcome_levels or part.table.unit
    unit = "" if is_common else estimate.key.measure.variable
    with_origin = kind == "bars" or not is_amount or naming.is_share or part.table.definition.is_total
    return AxisScale(kind, label, (estimate.kind, unit), with_origin, prints_bounds=not is_amount)


class Placement:
    """One part's points. `name` tells it from the table's other parts, if it has any."""

    def __init__(self, part: Part, settings: FigureSettings, name: Named) -> None:
        self._part, self._naming, self._table = part, part.naming, part.table
        self._name, self._settings = name, settings
        self._is_stated = settings.panels is not None or settings.series is not None
        self._is_alone = name == NO_HEADING and len(part.measures) == 1
        naming = part.naming
        counts = naming.is_share or naming.per > 1 or part.table.definition.is_total
        self._kind: Shape = settings.kind or ("bars" if counts and not settings.wald else "dots")
        # A model's colours are the table's own columns.
        self._placer = alone(part, (name,) * bool(name.label))
        self._domains = DomainHeadings(naming, {})

    def points(
        self, records: Sequence[Record], left_out: Container[tuple[Part, Hashable]]
    ) -> Iterator[Point]:
        """A model's reference level comes before each of the levels that are compared with it."""
        for estimate, record in zip(self._part.estimates, records, strict=True):
            if (self._part, estimate.key) not in left_out and (point := self.point(estimate, record.notes)):
                reference = self._placer.measures.reference_of(estimate.key)
                if reference and (self._part, ("reference", estimate.key)) not in left_out:
                    word, place = self._naming.words("reference"), self._placer.reference_place(estimate)
                    row = place.row if place and not self._is_stated else reference.row
                    yield point._replace(row=row, series=NO_HEADING, numbers=Numbers(word, word))
                yield point

    def point(self, estimate: Estimate, remarks: Sequence[Remark]) -> Point | None:
        """None for an estimate that the figure leaves to the table, such as an intercept."""
        is_amount = estimate.kind is Kind.ESTIMATE and not self._naming.is_model
        spot = self._amount(estimate) if is_amount else self._effect(estimate)
        scale = scale_of(self._part, estimate, self._kind if is_amount else "dots")
        if is_amount and MEASURE in (self._settings.series or []):
            # Variables that are asked for as series of one chart are taken to share their unit.
            scale = scale._replace(key=(estimate.kind, ""))
        return Point(scale, *spot, numbers_of(self._part, estimate, remarks)) if spot else None

    def _effect(self, estimate: Estimate) -> Spot | None:
        """A coefficient or a comparison. Models of the same outcome stand side by side."""
        key, place = estimate.key, self._placer.place(estimate)
        if (
            place is None
            or key.is_intercept
            or key.is_of_spline
            or (key.versus and self._table.comparisons == "marks")
        ):
            return None
        kind = estimate.kind
        title = Named(place.block[:2], "" if kind is Kind.ESTIMATE else self._naming.words(f"{kind}s"))
        if self._domains.position(key) is None:
            return None
        if self._naming.is_model and self._is_stated and isinstance(key.domain, Domain) and not key.versus:
            return self._stated_term(key.measure, key.domain, title)
        if self._naming.is_model:
            return (
                title,
                place.section,
                place.row,
                joined(*place.group) if place.group[1:] else place.group[0] if place.group else NO_HEADING,
            )
        return joined(self._name, self._subject(key.measure), title), place.section, place.row, NO_HEADING

    def _subject(self, measure: Measure) -> Named:
        return Named(measure, "" if self._is_alone else self._naming.subject(measure))

    def _amount(self, estimate: Estimate) -> Spot | None:
        table, (measure, domain, *_) = self._table, estimate.key
        if not isinstance(domain, Domain) or self._domains.position(estimate.key) is None:
            return None
        if self._is_stated:
            return self._stated(measure, domain)
        down, across = self._domains.split(domain)
        group = NO_HEADING
        if table.across:
            group = Named(across, self._naming.labels.group(across)) if across.columns else self._line(ALL)[1]
        if not table.down:
            if self._is_alone and table.across:
                return NO_HEADING, *self._line(across), NO_HEADING
            return NO_HEADING, *self._subject_line(measure), group
        if not down.columns and self._kind == "lines":
            return None
        if table.across:
            return joined(self._name, self._subject(measure)), *self._line(down), group
        return self._without_across(measure, down)

    @cached_property
    def _splits(self) -> tuple[list[str], list[str]]:
        """What makes the panels and the series. Where the user states only one, the other is as usual."""
        table, panels, series = self._table, self._settings.panels, self._settings.series
        stated = {*(panels or ()), *(series or ())}
        if series is None:
            has_rows = table.down or not self._is_alone
            is_free = table.across and has_rows and stated.isdisjoint([ACROSS, *chain(*table.across)])
            series = [ACROSS] if is_free else []
        if panels is None:
            panels = [each for each in (PART, MEASURE) if each not in stated and table.by]
        return panels, series

    def _stated(self, measure: Measure, domain: Domain) -> Spot | None:
        """What the user has not given to the panels or the series names the rows."""
        table, taken = self._table, {*chain(*self._splits)}
        taken |= {*chain(*table.across)} if ACROSS in taken else set()
        panel, series = (self._value(names, measure, domain) for names in self._splits)
        subject = self._value([each for each in (PART, MEASURE) if each not in taken], measure, domain)
        if taken >= {*chain(*table.by)}:
            return panel, NO_HEADING, subject, series
        rest = domain.only([column for column in domain.columns if column not in taken])
        if not rest.columns and self._kind == "lines":
            return None
        section, row = self._line(rest)
        is_named_above = BY in self._splits[0] and len(rest.columns) == 1
        return panel, subject if is_named_above else joined(subject, section), row, series

    def _stated_term(self, measure: Measure, domain: Domain, title: Named) -> Spot:
        """A model's rows are its terms. Other parts are series, and other domains panels."""
        panels, series = [*(self._settings.panels or ())], [*(self._settings.series or ())]
        series += [PART] * (PART not in (*panels, *series))
        taken = {*panels, *series, *(chain(*self._table.across) if ACROSS in (*panels, *series) else ())}
        panels += [column for column in dict.fromkeys(chain(*self._table.by)) if column not in taken]
        panel, colour = (
            self._value([*filter(MEASURE.__ne__, each)], measure, domain) for each in (panels, series)
        )
        outcome = self._placer.measures.heading(measure).outcome
        return (
            joined(panel, title),
            *self._placer.measures.heading(measure)[:2],
            joined(colour, *outcome) if outcome else colour if colour.label else NO_HEADING,
        )

    def _value(self, names: Sequence[str], measure: Measure, domain: Domain) -> Named:
        """The name of an estimate's panel or series, from those dimensions or columns."""
        down, across = self._domains.split(domain)
        total = self._line(ALL)[1]
        found = {
            PART: self._name,
            MEASURE: self._subject(measure),
            BY: self._domains.columns(down) if down.columns else total,
        }

        def value(name: str) -> Named:
            own = across if name == ACROSS else domain.only([name] if name in domain.columns else [])
            return Named(own, self._naming.labels.group(own)) if own.columns else total

        return (
            joined(*(found[Dimension(each)] if each in found else value(each) for each in names))
            if names
            else NO_HEADING
        )

    def _without_across(self, measure: Measure, domain: Domain) -> Spot:
        """The colours go to a crossing's last column, or else to the categories or variables."""
        naming, subject, entries = self._naming, self._subject(measure), self._table.down
        # `all` joins the first crossing rather than stand alone.
        crossing = domain.columns or (entries[0] if min(map(len, entries)) > 1 else ())
        if len(crossing) > max(1, len(self._table.nesting_of(crossing))):
            title = Named(crossing, naming.labels.columns(crossing) if len(entries) > 1 else "")
            panel = joined(self._name, subject, title)
            if not domain.columns or (self._values[crossing[-1]] > MOST_SERIES and self._kind != "lines"):
                return panel, *self._line(domain), NO_HEADING
            leading, last = split_last(domain)
            return panel, *self._line(leading), self._domains.values(last)
        variables = len(self._part.variables)
        if variables < len(self._part.measures) <= MOST_SERIES * variables:
            variable, category = self._placer.measures.heading(measure).path
            return joined(self._name, variable), *self._line(domain), category
        return joined(self._name, subject), *self._line(domain), NO_HEADING

    @cached_property
    def _values(self) -> Counter[str]:
        """How many values each column has."""
        return Counter(column for column, _ in {pair for each in self._naming.rows for pair in each.pairs})

    def _line(self, domain: Domain) -> tuple[Named, Named]:
        return self._domains.heading(domain)[:2]

    def _subject_line(self, measure: Measure) -> tuple[Named, Named]:
        naming, key = self._naming, (self._name.key, measure.variable)
        if measure.category and self._table.category is None:
            variable = joined(Named(key, naming.variable(measure)), self._name)
            return variable, Named(measure, naming.category(measure))
        return Named(key, ""), joined(Named(key, naming.subject(measure)), self._name)
