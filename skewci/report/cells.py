"""Which measures a table shows, and each estimate's rounded cells."""

import math
from decimal import Decimal
from statistics import median

from skewci.config.report import ColumnName
from skewci.report.estimates import Estimate
from skewci.report.model import Cell
from skewci.report.naming import Naming
from skewci.report.numbers import decimals_for, rounded

SUPPRESSED = Cell("*")
NOT_AVAILABLE = Cell("…")
BLANK = Cell("")
_USUAL: list[ColumnName] = ["estimate", "se", "interval"]
_LOGISTIC: list[ColumnName] = [*_USUAL, "odds_ratio"]
_ONE, _HUNDRED = Decimal(1), Decimal(100)


def headings(naming: Naming, kind: str) -> dict[str, tuple[str, ...]]:
    """The fields of `Estimate` that the table shows, in order, each with its headings from the top down."""
    table, words = naming.table, naming.words
    fields: dict[str, tuple[str, ...]] = {}
    for name in table.columns or (_LOGISTIC if table.statistic == "logistic" else _USUAL):
        if name == "estimate":
            fields[name] = (naming.measure(kind),)
        elif name == "interval":
            fields |= _bounds(naming, "", "")
        elif name == "wald":
            fields |= _bounds(naming, "wald_", "wald_")
        elif name == "odds_ratio":
            parts = {name: (words("estimate"),)} | _bounds(naming, "odds_ratio_", "")
            fields |= {field: (words(name), *heading) for field, heading in parts.items()}
        else:
            fields[name] = (words(name),)
    return fields


def _bounds(naming: Naming, field_prefix: str, word_prefix: str) -> dict[str, tuple[str, ...]]:
    words, side, level = naming.words, naming.table.side, naming.percent(naming.table.level)
    if side != "two-sided":
        return {field_prefix + side: (words(f"{word_prefix}{side}_bound", level=level),)}
    span = words(f"{word_prefix}interval", level=level)
    return {field_prefix + end: (span, words(end)) for end in ("lower", "upper")}


class Rounder:
    """Turns estimates into cells. It picks decimals from the published values alone."""

    def __init__(self, naming: Naming, estimates: list[Estimate]) -> None:
        self._naming = naming
        self.fields = list(headings(naming, "estimate"))
        # The cell that carries the footnote marks.
        self.lead = "estimate" if "estimate" in self.fields else "odds_ratio"
        by_variable: dict[str, list[Estimate]] = {}
        for each in estimates:
            by_variable.setdefault(each.variable, []).append(each)
        self._decimals = {variable: self._typical_decimals(own) for variable, own in by_variable.items()}

    def _typical_decimals(self, estimates: list[Estimate]) -> int:
        naming = self._naming
        if naming.table.decimals is not None:
            return naming.table.decimals
        errors = [each.se * float(naming.factor) for each in estimates if each.se > 0]
        if naming.is_percent:
            # Doubled, because half a unit in the last place is enough not to round to 0.
            return max(1, decimals_for(2 * median(errors), 1)) if errors else 1
        if errors:
            return decimals_for(median(errors), 2)
        sizes = [abs(each.estimate) for each in estimates if abs(each.estimate) > 0]
        return decimals_for(median(sizes) * float(naming.factor), 3) if sizes else 0

    def _own_decimals(self, estimate: Estimate) -> int:
        """A model's terms differ in units, so one whose standard error would vanish gets more places."""
        typical = self._decimals[estimate.variable]
        is_free = self._naming.is_model and self._naming.table.decimals is None
        return decimals_for(estimate.se, 2) if is_free and decimals_for(estimate.se, 1) > typical else typical

    def cells(self, estimate: Estimate, marks: str) -> dict[str, Cell]:
        if estimate.verdict.suppressed:
            cells = dict.fromkeys(self.fields, SUPPRESSED)
        elif estimate.has_no_data:
            cells = dict.fromkeys(self.fields, BLANK) | {self.lead: Cell(self._naming.words("no_data"))}
        else:
            decimals = self._own_decimals(estimate)
            cells = {field: self._cell(field, getattr(estimate, field), decimals) for field in self.fields}
        if "n" in cells:
            cells["n"] = self.cell(estimate, "n")
        if marks:
            cells[self.lead] = cells[self.lead]._replace(marks=marks)
        return cells

    def passes_for_zero(self, estimate: Estimate) -> bool:
        """Whether a reader would wrongly take it that there is none. A comparison is no such case."""
        is_amount = estimate.kind == "estimate" and not self._naming.is_model
        return is_amount and estimate.estimate != 0 and self.cell(estimate, "estimate").value == 0

    def cell(self, estimate: Estimate, field: str) -> Cell:
        return self._cell(field, getattr(estimate, field), self._own_decimals(estimate))

    def _cell(self, field: str, value: float, decimals: int) -> Cell:
        if math.isnan(value):
            return NOT_AVAILABLE
        factor = self._naming.factor
        if field == "n":
            decimals, factor = 0, _ONE
        elif field == "cv":
            decimals, factor = 1, _HUNDRED
        elif field.startswith("odds_ratio") and self._naming.table.decimals is None:
            decimals = max(decimals, 2)
        number = rounded(value, decimals, factor)
        return Cell(self._naming.style.spell(number), number)
