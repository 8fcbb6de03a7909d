"""What one table calls its estimates, columns and units."""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from decimal import Decimal

from skewci.core.cells import (
    Category,
    Combination,
    Contrast,
    Domain,
    Kind,
    Margin,
    MarginComparison,
    Measure,
    Probability,
    Term,
    Threshold,
    Time,
    outcome_at,
)
from skewci.core.config.formula import parse_formula
from skewci.core.config.intervals import ADJUSTED_METHODS
from skewci.core.config.run import TableSettings
from skewci.core.config.spelling import NUMBER
from skewci.core.statistics.statistic import Scale
from skewci.report.inputs import Domains
from skewci.report.labels import Labeller
from skewci.report.model import Cell
from skewci.report.numbers import NumberStyle
from skewci.report.universe import Universe
from skewci.report.words import Words

_SCALES = {None: 0, "thousands": -3, "millions": -6, "billions": -9}
_ORDINAL_ENDINGS = {"1": "st", "2": "nd", "3": "rd"}


def predictors_of(table: TableSettings) -> list[str]:
    return [each.column for each in parse_formula(table.formula).predictors] if table.formula else []


def reference_levels(table: TableSettings, domains: Domains) -> dict[str, str]:
    """Each of a model's categorical columns, with its reference level."""
    return {
        column: level
        for column, level in zip(predictors_of(table), domains.references, strict=False)
        if level
    }


def named_levels(
    tables: Sequence[TableSettings], domains: Mapping[str, Domains], measures: Iterable[Measure]
) -> dict[str, list[str]]:
    """Each column's values that a report can name."""
    pairs: set[tuple[str, str | None]] = set()
    for table in (each for each in tables if each.name in domains):
        pairs.update(reference_levels(table, domains[table.name]).items())
        if table.formula:
            outcome = parse_formula(table.formula).outcome.column
            pairs.update((outcome, level) for level in domains[table.name].outcome_levels)
        pairs.update(pair for domain in domains[table.name].rows for pair in domain.pairs)
    for measure in set(measures):
        pairs.update(measure.factors if isinstance(measure, Term) else ())
        pairs.update([(measure.variable, measure.value)] if isinstance(measure, Category) else ())
    levels: dict[str, list[str]] = {}
    for column, value in sorted((column, value) for column, value in pairs if value):
        levels.setdefault(column, []).append(value)
    return levels


class Naming:
    def __init__(
        self,
        table: TableSettings,
        domains: Domains,
        labels: Labeller,
        words: Words,
        style: NumberStyle,
        is_for_databank: bool = False,
    ) -> None:
        self.is_for_databank = is_for_databank
        self.table, self.labels, self.words, self.style = table, labels, words, style
        self.rows, self.references = domains.rows, reference_levels(table, domains)
        statistic = table.definition
        self.is_model, self.is_share = statistic.is_model, statistic.is_proportion
        self.counts_values, self.is_quantile = statistic.by_category, statistic.scale is Scale.SHARE_BELOW
        # Whether the groups of `across` have their sample sizes in their headings.
        self.heads_sizes = bool(table.across) and None not in self.rows.values()
        self.ratio = statistic.ratio
        self.no_data = style.symbols.get("no_data", Cell(words("no_data")))
        self.is_adjusted = table.methods[0] in ADJUSTED_METHODS and not self.is_quantile
        self.per = table.per or (100 if self.is_share or statistic.is_chance else 1)
        is_declared = {table.form_of(each) for each in table.expressions} == {"share"}
        self.is_percent = (self.is_share or statistic.is_chance or is_declared) and self.per == 100
        # What an estimate is multiplied by for show.
        self.factor = Decimal(self.per).scaleb(_SCALES[table.scale])
        self.predictors, self.outcome_levels = predictors_of(table), domains.outcome_levels
        self.outcome = parse_formula(table.formula).outcome.column if table.formula else ""
        if domains.has_binary_outcome and not table.exposure:
            self.words = words.swapped(rate_ratio="prevalence_ratio", compared_rate="compared_prevalence")

    def with_table(self, table: TableSettings) -> "Naming":
        """The same names under another look."""
        other = copy(self)
        other.table = table
        return other

    def ratio_for(self, kind: Kind) -> str:
        """The column of a coefficient's exponential. A margin has none, nor has a ratio of coefficients."""
        return "" if kind.of_margins or kind.is_ratio else self.ratio

    def factor_of(self, kind: Kind) -> Decimal:
        """What an estimate of that kind is multiplied by. A ratio of two has no unit."""
        if kind.is_ratio:
            return Decimal(1)
        return Decimal(100) if self.in_percent(kind) else self.factor

    def in_percent(self, kind: Kind) -> bool:
        """A model's margins of a category are probabilities."""
        is_chance = kind.of_margins and self.table.definition.predicted_range == (0, 1)
        return (self.is_percent or is_chance) and not kind.is_ratio

    @property
    def method(self) -> str:
        return self.method_named(self.table.methods[0])

    def method_named(self, method: str) -> str:
        name = self.words.get(f"name_{method}", method)
        return self.words("woodruff", method=name) if self.is_quantile else name

    @property
    def statistic(self) -> str:
        is_named = (self.table.definition.is_index and not self.is_percent) or self.table.definition.is_chance
        if self.per > 1 and not is_named and (self.counts_values or not self.is_share):
            return self.words("percent" if self.is_percent else "rate")
        if len(self.table.probabilities) == 1:
            return self.quantile(self.table.probabilities[0])
        if (power := self.table.power or 1) != 1:
            return self.words("squared_gap" if power == 2 else "gap_to_power", power=self.style.brief(power))
        return self.words.statistic(
            self.table.statistic if self.table.link in (None, "logit") else str(self.table.link)
        )

    def quantile(self, share: float) -> str:
        percent = self.percent(share)
        ending = "th" if percent[-2:-1] == "1" else _ORDINAL_ENDINGS.get(percent[-1], "th")
        return self.words("median") if share == 0.5 else self.words("percentile", percent=percent, th=ending)

    @property
    def universe(self) -> str:
        where, universe = self.table.where, Universe(self.labels, self.words, self.style)
        return self.table.universe or (universe.describe(where) if where else "")

    def percent(self, share: float, decimals: int = 6) -> str:
        return self.style.brief(share * 100, decimals)

    def variable(self, measure: Measure) -> str:
        label = self.labels.column(measure.variable) or self.words("all")
        if denominator := self.table.denominator:
            return self.words("ratio_of", numerator=label, denominator=self.labels.column(denominator))
        return self.words("without_event", name=label) if self.table.times else label

    def has_levels_across(self, kind: Kind) -> bool:
        """That kind of estimate has a column for each level of the model's outcome."""
        family = self.table.definition.family
        return family is not None and family.has_levels and (kind.of_margins or not family.is_ordered)

    def outcome_level(self, measure: Measure) -> str:
        """The label of the level of the outcome that the measure is about, if it is about one."""
        own = (each for each in self.outcome_levels if outcome_at(self.outcome, each) == measure.variable)
        return next((self.labels.group(Domain((self.outcome,), (each,))) for each in own), "")

    def category(self, measure: Measure) -> str:
        labels = self.labels
        match measure:
            case Category(variable, value):
                return labels.value(variable, value)
            case Probability(_, value):
                return self.quantile(value)
            case Time(_, at):
                return self.words(
                    "at_time", name=labels.column(self.table.time or ""), time=self.style.brief(at)
                )
            case Threshold(variable, level=level):
                return self.words("threshold", level=labels.value(variable, level))
            case Term():
                return labels.term(measure)
            case Margin(_, level):
                return labels.domain(level)
            case MarginComparison(_, _, (one, other), ""):
                name = labels.values if one.level.columns == other.level.columns else labels.domain
                verb = "divided_by" if measure.kind.is_ratio else "minus"
                return self.words(verb, first=labels.domain(one.level), second=name(other.level))
            case MarginComparison(name=own) | Combination(name=own):
                return own
        return ""

    def subject(self, measure: Measure) -> str:
        """The variable, with its category unless that only says yes."""
        variable, category = self.variable(measure), self.category(measure)
        is_chosen = self.table.category is not None
        if not category or (is_chosen and self.labels.is_yes(measure.variable, measure.category)):
            return variable
        is_code = category == measure.category and NUMBER.fullmatch(category)
        return self.words("code_of" if is_code else "category_of", variable=variable, category=category)

    def domain(self, domain: Domain | Contrast | None) -> str:
        return self.labels.domain(domain) if isinstance(domain, Domain) else domain.name if domain else ""

    def compared(self, kind: Kind, first: str, second: str) -> str:
        """`Men minus Women`."""
        if self.ratio and self.table.across:
            # The exponential of a difference is a ratio, so neither word would be right for all cells.
            return self.words("versus", first=first, second=second)
        return self.words("divided_by" if kind.is_ratio else "minus", first=first, second=second)

    def measure(self, kind: Kind) -> str:
        """The heading of the estimates' column."""
        if kind.plain in (Kind.DIFFERENCE, Kind.RATIO):
            return self.words(kind.plain)
        if kind is Kind.MARGIN:
            return self.words("percent" if self.in_percent(kind) else "prediction")
        if kind.compares or self.is_quantile:
            return self.words("estimate")
        return self.words("coefficient") if self.is_model else self.statistic

    def unit(self, kind: Kind = Kind.ESTIMATE) -> str:
        if kind.is_ratio:
            return ""
        parts = [self.table.unit]
        if self.in_percent(kind):
            parts.append(self.words("percentage_points" if kind.compares else "percent"))
        elif self.per > 1:
            parts.append(self.words("per", count=self.style.fixed(self.per)))
        elif self.table.scale:
            parts.append(self.words(self.table.scale))
        return " · ".join(filter(None, parts))
