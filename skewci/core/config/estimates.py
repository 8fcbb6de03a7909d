"""The keys of a table that decide its numbers. They are also the keywords of `skewci.estimate`."""

from collections.abc import Collection, Mapping, Sequence
from itertools import takewhile
from types import ModuleType
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, get_args

from pydantic import (
    BeforeValidator,
    Discriminator,
    Field,
    Tag,
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)

from skewci.core.config.base import OneOf, Section, Several, Text, refuse_repeats
from skewci.core.config.combinations import Feature, refuse
from skewci.core.config.formula import parse_formula
from skewci.core.config.intervals import IntervalSettings
from skewci.core.config.spelling import NUMBER
from skewci.core.errors import nearest, placed
from skewci.core.kernels import limits
from skewci.core.of_totals import Whole, degree, leaves, parse_of_totals

if TYPE_CHECKING:
    from skewci.core.statistics.statistic import Statistic


def registry() -> ModuleType:
    """Loaded when a table is first checked, so that a command that reads no config starts without NumPy."""
    from skewci.core import statistics

    return statistics


def statistic_names() -> list[str]:
    return list(registry().STATISTICS)


StatisticName = Annotated[str, OneOf(statistic_names)]
_Score = Annotated[float, Field(allow_inf_nan=False)]
Scores = list[_Score] | dict[Text, list[_Score] | dict[Text, _Score]]


def is_difference(multipliers: Collection[float]) -> bool:
    """Whether a combination's multipliers sum to 0, with room for thirds that were typed as 0.333."""
    return abs(sum(multipliers)) <= 1e-3 * sum(map(abs, multipliers))


class Standardize(Section):
    """Direct standardization to a standard population."""

    by: Text = Field(description="The column of groups, such as age groups.")
    population: dict[Text, Annotated[float, Field(gt=0)]] = Field(
        min_length=1, description="Each group's count or share in the standard."
    )


class EstimatedLine(Section):
    """A poverty line that is estimated from the sample."""

    share: float = Field(
        0.6, gt=0, allow_inf_nan=False, description="The line is this share of the quantile."
    )
    quantile: float = Field(0.5, gt=0, lt=1, description="Which quantile; 0.5 is the median.")
    universe: Text | None = Field(
        None,
        description="Whose quantile: `all`, or an expression as in `where`. Default: the table's universe.",
    )
    within: Several[Text] = Field(
        [], description="Columns whose groups, such as years, each have their own line."
    )


def _line_kind(given: Any) -> str:
    if isinstance(given, Mapping | EstimatedLine):
        return "(estimated)"
    return "(column)" if isinstance(given, str) and not NUMBER.fullmatch(given.strip()) else "(number)"


_Line = Annotated[
    Annotated[float, Field(allow_inf_nan=False), Tag("(number)")]
    | Annotated[EstimatedLine, Tag("(estimated)")]
    | Annotated[str, Tag("(column)")],
    Discriminator(_line_kind),
]
_Form = Literal["share", "amount"]
_Forms = Annotated[
    Annotated[_Form, Tag("(one)")] | Annotated[dict[Text, _Form], Tag("(each)")],
    Discriminator(lambda given: "(each)" if isinstance(given, Mapping) else "(one)"),
]


class Groups(Section):
    """Quantile groups of the table's universe, which `by` and `across` can name as they name a column."""

    of: Text = Field(description="The column that ranks the rows.")
    count: int = Field(ge=2, le=limits.QUANTILE_GROUPS, description="How many groups; 10 gives deciles.")

    @property
    def levels(self) -> tuple[str, ...]:
        return tuple(str(at + 1) for at in range(self.count))


class Nested(Section):
    """A classification with levels, as an entry of `by`."""

    nested: list[Text] = Field(min_length=2, description="Its columns, from the widest to the finest.")


def _as_they_are(given: Any) -> Any:
    return given


_Entries = Several[Annotated[Several[Text], Field(min_length=1)]]
# `with_nesting` has spelled a classification out before a table is checked, so only the schema knows of it.
_By = Annotated[
    _Entries, BeforeValidator(_as_they_are, json_schema_input_type=Several[Several[Text | Nested]])
]


class Contrast(Section):
    """A comparison of domains, which are named as in the output: `all`, `sex=1`, `sex=1;age=60+`."""

    reference: Text | None = Field(
        None,
        description="Compare every other domain in its entry of `by` with this one, or every one with `all`.",
    )
    within: Several[Text] = Field(
        [],
        description="In a crossing, compare only domains with the same values of these columns: "
        "every such pair, or each with `reference`.",
    )
    kind: Literal["difference", "ratio"] | None = Field(
        None, description="What `reference`, `within` and `pair` give. Default: differences."
    )
    pair: tuple[Text, Text] | None = Field(None, description="The first domain minus the second.")
    ratio: tuple[Text, Text] | None = Field(None, description="The first domain divided by the second.")
    terms: dict[Text, float] | None = Field(
        None, min_length=1, description="A linear combination: each domain's multiplier."
    )
    name: Text | None = Field(None, description="The name of the combination in `terms`.")

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        forms = (self.within or self.reference, self.pair, self.ratio, self.terms)
        if sum(form is not None for form in forms) != 1:
            raise ValueError(
                "give exactly one of `reference`, `within`, `pair`, `ratio` and `terms`; "
                "only the first two may go together"
            )
        if (self.terms is None) != (not self.name):
            raise ValueError("`terms` and `name` go together")
        if self.terms and not any(self.terms.values()):
            raise ValueError("every multiplier in `terms` is 0")
        if self.kind and (self.terms or (self.ratio and self.kind != "ratio")):
            raise ValueError("`kind` is for `reference`, `within` and `pair`; remove it")
        refuse_repeats(self.within, "a column of `within`")
        return self

    @property
    def divides(self) -> bool:
        return self.ratio is not None or self.kind == "ratio"


class Joint(Section):
    """One test that the coefficients of several of a model's terms are all 0."""

    joint: tuple[Text, ...] = Field(min_length=1, description="The terms, as the formula has them.")


def _one_or_mapping(given: Any) -> str:
    return "(mapping)" if isinstance(given, Mapping | Joint) else "(word)"


_Test = Annotated[
    Annotated[Literal["association", "terms", "trend", "quadratic"], Tag("(word)")]
    | Annotated[Joint, Tag("(mapping)")],
    Discriminator(_one_or_mapping),
]
_Margins = Annotated[
    Annotated[Several[Text], Tag("(word)")] | Annotated[dict[Text, Several[Text]], Tag("(mapping)")],
    Discriminator(_one_or_mapping),
]
# What can be said of a variable in a domain beside its estimate, without an error of its own.
Summary = Literal["mean", "sd", "q1", "q3", "weighted_n"]
SUMMARIES = get_args(Summary)


class Request(IntervalSettings):
    """What to estimate, for whom, and with which intervals."""

    name: Text = Field("table", min_length=1, description="The table's name in the output files.")
    statistic: StatisticName = Field(description="What to estimate.")
    variables: Several[Text] = Field(
        [], description="The columns to estimate, or patterns such as `DPQ0*`; a ratio's numerators."
    )
    category: Text | None = Field(None, description="For a proportion or count, one value. Default: each.")
    percent_of: Literal["domain", "category", "table"] | None = Field(
        None,
        description="What makes 100% of a proportion: each domain's categories (the default), each "
        "category's domains, or all the cells of an entry of `by`.",
    )
    denominator: Text | None = Field(None, description="A ratio's denominator.")
    probabilities: Several[Annotated[float, Field(gt=0, lt=1)]] = Field(
        [], description="Which quantiles; 0.5 is the median."
    )
    interpolate: bool = Field(
        False, description="Interpolate quantiles between the values, as R's `hf4` does."
    )
    time: Text | None = Field(
        None, description="The column of times until the event, or until follow-up ended."
    )
    times: Several[Annotated[float, Field(ge=0)]] = Field(
        [], description="The times by which survival is estimated."
    )
    curves: bool = Field(False, description="What a figure sets: also estimate the points of its curves.")
    line: _Line | None = Field(
        None,
        description="A poverty line: a number, a column, or a share of a quantile. Default: 60% of the "
        "median.",
    )
    power: float | None = Field(
        None, gt=0, description="The power of a poverty gap; 2 is its square. Default: 1."
    )
    expressions: dict[Text, Text] = Field(
        {}, description="By name, functions of totals, such as `total(pay) / whole(total(pay))`."
    )
    form: _Forms | None = Field(
        None,
        description="That the expressions, or each by its name, are a `share` from 0 to 1, or an `amount` "
        "that is never negative. Their intervals then keep to that.",
    )
    formula: str | None = Field(None, description="A model, such as `y ~ x + C(group) + x:C(group)`.")
    link: Literal["logit", "probit", "cloglog"] | None = Field(
        None, description="A logistic model's link. Default: `logit`."
    )
    exposure: Text | None = Field(
        None, description="The column that a count is proportional to, such as time."
    )
    margins: _Margins = Field(
        [],
        description="Columns of the formula: the mean prediction with everyone set to each level. Or, by "
        "column, the values to set, as `{age: [30, 50], sex: []}`.",
    )
    margins_by: Several[Text] = Field(
        [], description="Columns whose groups each get the margins of the one model."
    )
    reference: dict[Text, Text] = Field({}, description="Per categorical column, its reference level.")
    combinations: dict[Text, dict[Text, float]] = Field(
        {}, description="Named linear combinations of coefficients: each term's multiplier."
    )
    bonferroni: Several[Text] = Field([], description="Terms whose intervals must hold all at once.")
    weight: Text | None = Field(None, description="This table's own weight, such as a subsample's.")
    where: Text | None = Field(None, description="The table's universe. The design keeps every row.")
    by: _By = Field(
        [],
        description="Columns that define domains. A list in it is a crossing, and "
        "`{nested: [sector, industry]}` a classification with levels.",
    )
    nested: list[list[Text]] = Field([], description="What `{nested: …}` in `by` sets: each one's columns.")
    groups: dict[Text, Groups] = Field({}, description=Groups.__doc__)
    differences: bool = Field(False, description="Compare every pair within each entry of `by`.")
    contrasts: Several[Contrast] = Field([], description="Other comparisons of domains.")
    adjust: Literal["bonferroni", "holm"] | None = Field(
        None, description="Allow for the number of comparisons, in their p-values and intervals."
    )
    tests: Several[_Test] = Field(
        [],
        description="Tests across each entry of `by`, of each of a model's terms, or of `{joint: [a, b]}`.",
    )
    tested_within: list[list[Text]] = Field(
        [], description="What `across` sets: a trend is also tested in these groups."
    )
    scores: Scores = Field(
        [],
        description="For `trend`, a number for each value in order; or, per column, such a list or each "
        "value's number. Default: 1, 2, 3, …",
    )
    standardize: Standardize | None = Field(None, description=Standardize.__doc__)
    summaries: Several[Summary] = Field(
        [], description="Further columns of `estimates.csv` to fill in. Those that a table shows always are."
    )

    @model_validator(mode="after")
    def _fits_statistic(self) -> Self:
        faults, own = [], self.definition
        for key in type(self).model_fields:
            given = getattr(self, key) not in (None, [], {}) and getattr(self, key) is not False
            owners = given and registry().names_where(lambda each, key=key: key in each.needs + each.takes)
            if owners and self.statistic not in owners:
                faults.append(f"`{key}` does not apply to `{self.statistic}`; it is for {', '.join(owners)}")
            if key in own.needs and not given:
                faults.append(f"`{self.statistic}` needs `{key}`")
        if self.category is not None and not self.variables and "variables" in own.takes:
            faults.append("`category` is a value of a variable, so it needs `variables`")
        if self.has_wider_base and not self.by:
            faults.append(f"`percent_of: {self.percent_of}` needs `by`")
        if self.compares and not self.by and not self.margins:
            faults.append("`differences` and `contrasts` compare domains, so they need `by`")
        of_values = {*self.summaries} - {"weighted_n"}
        if of_values and (
            own.by_category
            or own.is_model
            or self.denominator
            or self.standardize
            or self.expressions
            or self.time
        ):
            faults.append(
                "`sd`, `q1`, `q3` and `smd` describe one measured variable as it is, so they do not suit "
                "this table; a `proportion` can have `smd`"
            )
        elif of_values & {"mean", "sd"} and own.is_on_log_scale:
            faults.append("`sd` and `smd` are arithmetic, and would be misread beside a geometric mean")
        if self.margins_by and (self.by or not self.margins):
            faults.append(
                "`margins_by` is for the `margins` of one model, so it needs them, and no `by` or `across`"
            )
        if self.adjust and not self.compares:
            faults.append("`adjust` needs `differences` or `contrasts`; for coefficients, use `bonferroni`")
        if faults:
            raise ValueError("; ".join(faults))
        refuse(self.features)
        return self

    @model_validator(mode="after")
    def _parts_are_readable(self) -> Self:
        for name, text in self.expressions.items():
            with placed(f"expressions.{name}"):
                parse_of_totals(text)
        if "" in self.expressions:
            raise ValueError("each of `expressions` needs a name")
        for name in self.form.keys() - self.expressions.keys() if isinstance(self.form, dict) else ():
            raise ValueError(f"`form` names no expression '{name}'. {nearest(name, list(self.expressions))}")
        for name in self.groups.keys() - {column for entry in self.by for column in entry}:
            raise ValueError(f"the groups '{name}' are domains, so list them under `by` or `across`")
        for name in self.groups.keys() & {column for own in self.nested for column in own}:
            raise ValueError(f"the groups '{name}' cannot be a level of a nested classification")
        if "power" in self.definition.takes and isinstance(self.line, float) and self.line <= 0:
            raise ValueError("a gap is a share of its `line`, which must be positive")
        return self

    @field_validator("scores", mode="wrap")
    @classmethod
    def _readable_scores(cls, given: Any, check: ValidatorFunctionWrapHandler) -> Any:
        try:
            return check(given)
        except ValueError:
            raise ValueError(
                "write numbers as [10, 30, 50], {COLUMN: [10, 30, 50]} or {COLUMN: {low: 10, high: 50}}"
            ) from None

    @model_validator(mode="after")
    def _tests_fit(self) -> Self:
        refuse_repeats(self.tests, "a test")
        if ("terms" in self.tests or self.joint_tests) and not self.definition.is_model:
            raise ValueError(
                f"the test `{'joint' if self.joint_tests else 'terms'}` is for a model, not for "
                f"`{self.statistic}`"
            )
        if "association" in self.tests and not (
            self.by and (self.variables or self.formula or self.expressions)
        ):
            raise ValueError(
                "the test `association` is of a variable across domains: it needs both `variables` and `by`"
            )
        if self.trend_tests and not any(len(entry) == 1 for entry in self.by):
            raise ValueError(
                f"the test `{self.trend_tests[0]}` needs an entry of `by` that is one ordered column"
            )
        if self.scores and not self.trend_tests:
            raise ValueError("`scores` is for a test of trend; add `tests: [trend]`")
        return self

    @model_validator(mode="after")
    def _distinct_entries(self) -> Self:
        refuse_repeats(self.variables, "a variable")
        refuse_repeats(self.probabilities, "a probability")
        refuse_repeats(self.times, "a time")
        refuse_repeats(self.margins_by, "a column of `margins_by`")
        refuse_repeats(list(self.margins), "a column of `margins`")
        refuse_repeats(self.bonferroni, "a term of `bonferroni`")
        refuse_repeats((" × ".join(entry) for entry in self.by), "an entry of `by`")
        refuse_repeats((contrast.name for contrast in self.contrasts if contrast.name), "a contrast's name")
        for entry in self.by:
            refuse_repeats(entry, "a column of a crossing")
        return self

    @property
    def definition(self) -> "Statistic":
        """The record of the statistic that the table names."""
        found: Statistic = registry().find(self.statistic)
        return found.links.get(self.link or "", found)

    @property
    def trend_tests(self) -> list[str]:
        return [each for each in ("trend", "quadratic") if each in self.tests]

    @property
    def joint_tests(self) -> list[tuple[str, ...]]:
        return [each.joint for each in self.tests if isinstance(each, Joint)]

    @property
    def splines(self) -> list[str]:
        return parse_formula(self.formula).splines if self.formula else []

    @property
    def has_tests(self) -> bool:
        """A spline always has its test."""
        return bool(self.tests or self.splines)

    @property
    def estimated_line(self) -> EstimatedLine | None:
        """None if the statistic has no line, or a fixed one."""
        if self.line is None and "line" in self.definition.takes:
            return EstimatedLine()
        return self.line if isinstance(self.line, EstimatedLine) else None

    @property
    def line_column(self) -> str | None:
        return self.line if isinstance(self.line, str) else None

    def form_of(self, expression: str) -> str | None:
        return self.form.get(expression) if isinstance(self.form, dict) else self.form

    @property
    def grows_with_weights(self) -> bool:
        """Some estimate changes when all the weights are multiplied alike."""
        return self.definition.is_total or any(
            degree(parse_of_totals(each)) != 0 for each in self.expressions.values()
        )

    @property
    def reaches_beyond_domains(self) -> bool:
        """A domain's estimate moves with the other rows too."""
        own = (leaf for each in self.expressions.values() for leaf in leaves(parse_of_totals(each)))
        return bool(self.groups or self.estimated_line or any(isinstance(each, Whole) for each in own))

    def nesting_of(self, columns: Sequence[str]) -> list[str]:
        """Those of the columns that are two or more levels of one classification, from the widest."""
        for levels in self.nested:
            if len(own := list(takewhile(columns.__contains__, levels))) > 1:
                return own
        return []

    @property
    def has_wider_base(self) -> bool:
        """A proportion's base reaches beyond its domain."""
        return self.percent_of in ("category", "table")

    @property
    def compares(self) -> bool:
        return self.differences or bool(self.contrasts)

    @property
    def has_differences(self) -> bool:
        """It compares domains, and does not only add them up."""
        stated = (not each.terms or is_difference(each.terms.values()) for each in self.contrasts)
        return self.differences or any(stated)

    @property
    def features(self) -> set[Feature]:
        present = {
            Feature.STANDARDIZE: self.standardize,
            Feature.WIDER_BASE: self.has_wider_base,
            Feature.COMPARISONS: self.compares,
            Feature.ESTIMATED_CUTS: self.groups or self.estimated_line,
            Feature.NOT_OF_TOTALS: not self.definition.can_be_protected,
            Feature.SUMMARIES: {*self.summaries} - {"weighted_n"},
        }
        return {each for each, given in present.items() if given}
