"""Rounds each estimate's numbers into cells."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from statistics import NormalDist, median

from skewci.core.cells import Kind
from skewci.core.config.cell import RATIOS
from skewci.core.config.reliability import BRACKETS
from skewci.core.config.words import PLACEHOLDER
from skewci.report.estimates import Estimate
from skewci.report.headings import fields_of, shown_columns
from skewci.report.model import BLANK, Cell
from skewci.report.naming import Naming
from skewci.report.numbers import MOST_DECIMALS, decimals_for, rounded

_ONE, _HUNDRED = Decimal(1), Decimal(100)
# The decimals and the factor of the numbers that are not in the estimate's unit.
_FIXED = {"n": (0, _ONE), "cases": (0, _ONE), "cv": (1, _HUNDRED), "design_effect": (2, _ONE)}
_FIXED |= {"weighted_n": (0, _ONE), "deft": (2, _ONE)}
# A ratio beyond 10 to the power of plus or minus this is shown as that limit.
_RATIO_DIGITS = 4
# Between bounds, a dash would run into a minus sign or the sign of a limit.
_CLASHING_DASH = re.compile(r"(?<=[\d∞])[–-](?=[−<>])|(?<=−∞)[–-]|(−[\d.,\s’]+)[–-](?=[\d∞])")


class Rounder:
    """Turns estimates into cells. It picks decimals from the published values alone."""

    def __init__(self, naming: Naming, estimates: list[Estimate]) -> None:
        self._naming, self._style = naming, naming.style
        self._z = NormalDist().inv_cdf((1 + naming.table.level) / 2)
        kinds = {each.kind for each in estimates}
        self._fields = {kind: fields_of(shown_columns(naming, kind)) for kind in kinds}
        alike: dict[tuple[str, bool, bool], list[Estimate]] = {}
        for each in estimates:
            alike.setdefault(_scale_of(each), []).append(each)
        self._decimals = {scale: self._typical_decimals(own) for scale, own in alike.items()}
        # A quantile and its bounds are values of the data, which may have fewer decimals than its error.
        self._of_data = {
            scale: self._data_decimals(own) for scale, own in alike.items() if naming.is_quantile
        }

    def lead(self, kind: Kind) -> str:
        """The field that carries the footnote marks."""
        return "estimate" if "estimate" in self._fields[kind] else self._naming.ratio

    def _typical_decimals(self, estimates: list[Estimate]) -> int:
        naming, kind = self._naming, estimates[0].kind
        if kind.is_ratio:
            return 2
        factor = float(naming.factor_of(kind))
        errors = [each.se * factor for each in estimates if each.se > 0]
        if naming.in_percent(kind):
            # Doubled, because half a unit in the last place is enough not to round to 0.
            return max(1, decimals_for(2 * median(errors), 1)) if errors else 1
        if naming.counts_values and factor == 1 and naming.table.definition.is_total:
            return 0
        if errors:
            return decimals_for(median(errors), 2)
        sizes = [abs(each.estimate) for each in estimates if abs(each.estimate) > 0]
        return decimals_for(median(sizes) * factor, 3) if sizes else 0

    def _data_decimals(self, estimates: list[Estimate]) -> int:
        """The fewest that show every published quantile and its bounds exactly."""
        own = (each for each in estimates if not each.kind.compares)
        values = {value for each in own for value in (each.estimate, each.lower, each.upper)}
        exact = (rounded(each, MOST_DECIMALS, self._naming.factor) for each in values if math.isfinite(each))
        return max(
            (max(0, -int(each.normalize().as_tuple().exponent)) for each in exact), default=MOST_DECIMALS
        )

    def _own_decimals(self, estimate: Estimate, typical: int) -> int:
        """A model's terms differ in units, so one whose standard error would vanish gets more places."""
        is_free = self._naming.is_model and not estimate.kind.of_margins
        vanishes = is_free and decimals_for(2 * estimate.se, 1) > typical
        return decimals_for(estimate.se, 2) if vanishes else typical

    def cells(self, estimate: Estimate) -> dict[str, Cell]:
        """By field, the numbers that the table shows."""
        fields = self._fields[estimate.kind]
        lead = self.lead(estimate.kind)
        if estimate.verdict.suppressed:
            cells = dict.fromkeys(fields, self.suppressed(estimate))
        elif estimate.has_no_data:
            cells = dict.fromkeys(fields, BLANK) | {lead: self._naming.no_data}
        else:
            cells = {field: self.cell(estimate, field) for field in fields}
            cells[lead] = enclosed(cells[lead], (each.mark for each in estimate.verdict.findings))
        return (
            cells | {"n": self.cell(estimate, "n")}
            if "n" in cells and not estimate.verdict.is_confidential
            else cells
        )

    def suppressed(self, estimate: Estimate) -> Cell:
        """The symbol of the rule that suppressed it, or else the usual one."""
        if estimate.verdict.is_confidential:
            return self._style.symbols["confidential"]
        cell, mark = self._style.suppressed, estimate.verdict.findings[0].mark
        return cell._replace(text=mark, inner_mark=mark) if mark else cell

    def passes_for_zero(self, estimate: Estimate) -> bool:
        """Whether a reader would wrongly take it that there is none. A comparison is no such case."""
        is_amount = estimate.kind is Kind.ESTIMATE and not self._naming.is_model
        return is_amount and estimate.estimate != 0 and self.cell(estimate, "estimate").value == 0

    def cell(self, estimate: Estimate, field: str) -> Cell:
        if field.startswith(RATIOS):
            return self._exponentiated(estimate, field.removeprefix(self._naming.ratio).lstrip("_"))
        if field.startswith("percent_change"):
            ratio = getattr(estimate, field.removeprefix("percent_change").lstrip("_") or "estimate")
            return (
                self._number(ratio - 1, 1, _HUNDRED)
                if ratio <= 10**_RATIO_DIGITS
                else self._style.not_available
            )
        value = self._z * estimate.se if field == "moe" else getattr(estimate, field)
        if math.isnan(value):
            return self._style.not_available
        if field == "p_value":
            return self._style.p_value(value)
        given = self._naming.table.decimals_of("design_effect" if field == "deft" else field)
        if field in _FIXED:
            decimals, factor = _FIXED[field]
            return self._number(value, decimals if given is None or not decimals else given, factor)
        if given is None:
            decimals = self._own_decimals(estimate, self._decimals[_scale_of(estimate)])
            if field in ("estimate", "lower", "upper", "q1", "q3") and not estimate.kind.compares:
                decimals = min(decimals, self._of_data.get(_scale_of(estimate), decimals))
        else:
            decimals = max(2, given) if estimate.kind.is_ratio else given
        if estimate.kind.is_ratio and field != "se":
            return self._ratio(value, decimals)
        return self._number(value, decimals, self._naming.factor_of(estimate.kind))

    def _exponentiated(self, estimate: Estimate, field: str) -> Cell:
        logarithm = getattr(estimate, field or "estimate")
        # The intercept's exponential is a baseline, and no ratio.
        if math.isnan(logarithm) or (estimate.key.is_intercept and not estimate.kind.compares):
            return self._style.not_available
        given = self._naming.table.decimals_of(field or "estimate")
        decimals = self._own_decimals(estimate, 2) if given is None else given
        return self._ratio(math.exp(max(-100, min(logarithm, 100))), decimals)

    def _ratio(self, value: float, decimals: int) -> Cell:
        style, limit = self._style, 10**_RATIO_DIGITS
        if value > limit:
            return Cell(f">{style.fixed(limit)}")
        if 0 < value < 1 / limit:
            return Cell(f"<{style.fixed(1 / limit, _RATIO_DIGITS)}")
        return self._number(value, max(decimals, decimals_for(value, 1)), _ONE)

    def _number(self, value: float, decimals: int, factor: Decimal) -> Cell:
        number = rounded(value, decimals, factor)
        return Cell(self._style.spell(number), number)


def enclosed(cell: Cell, marks: Iterable[str | None]) -> Cell:
    """The number in the first brackets among its `marks`, unless it has some."""
    mark = next((each for each in marks if each in BRACKETS), None)
    if not mark or cell.inner_mark or (cell.symbol and not cell.numbers):
        return cell
    return cell._replace(text=f"{mark[0]}{cell.text}{mark[-1]}", inner_mark=mark)


def _scale_of(estimate: Estimate) -> tuple[str, bool, bool]:
    """The same for estimates in the same unit."""
    return estimate.key.measure.variable, estimate.kind.is_ratio, estimate.kind.of_margins


def is_at_limit(cell: Cell) -> bool:
    """Whether the cell gives a limit in place of a ratio that is too large or small to read."""
    return cell.value is None and not cell.symbol and cell.text.lstrip("([").startswith(("<", ">"))


def filled(pattern: str, cells: dict[str, Cell], lead: str, to: str) -> Cell:
    """The pattern with the cells' texts. If the lead has no number, its symbol stands for them all."""
    if alone := PLACEHOLDER.fullmatch(pattern):
        return cells[alone[1]]
    if f"{{{lead}}}" in pattern and cells[lead].value is None and not is_at_limit(cells[lead]):
        return cells[lead]
    text = PLACEHOLDER.sub(lambda found: cells[found[1]].text, pattern)
    text = _CLASHING_DASH.sub(lambda found: f"{found[1] or ''} {to} ", text)
    numbers = tuple((field, cells[field]) for field in PLACEHOLDER.findall(pattern))
    gap = next((cell for _, cell in numbers if cell.symbol), BLANK)
    text = text.replace(f"{gap.text}–{gap.text}", gap.text) if gap.symbol else text
    inner_mark = next((cell.inner_mark for _, cell in numbers if cell.inner_mark), "")
    return Cell(text, symbol=gap.symbol, numbers=numbers, inner_mark=inner_mark)
