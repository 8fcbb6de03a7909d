"""The `design.calibration` section: one step of weighting, or a list of them."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Discriminator,
    Field,
    PrivateAttr,
    Tag,
    ValidationInfo,
    model_validator,
)

from skewci.core.config.base import Section, Several, Text, beside_config, is_scalar
from skewci.core.config.control_totals import totals_from_file
from skewci.core.config.formula import parse_predictor


def _margin_kind(value: Any) -> str:
    if not isinstance(value, Mapping):
        return "(number)"
    return "(groups)" if any(isinstance(each, Mapping) for each in value.values()) else "(categories)"


Margin = Annotated[
    Annotated[dict[Text, float], Tag("(categories)")]
    | Annotated[float, Tag("(number)")]
    | Annotated[dict[Text, dict[Text, float]], Tag("(groups)")],
    Discriminator(_margin_kind),
]
Totals = Annotated[dict[Text, Margin], Field(min_length=1)]


class TotalName(NamedTuple):
    """Names a total. `group` is None without `within`, and `value` for a column that is summed."""

    column: str
    group: str | None
    value: str | None


class Calibration(Section):
    """A step of weighting: to known totals, for nonresponse, or a trimming. A list is done in order."""

    function: Literal["linear", "exp", "1+exp", "logit", "ratio"] = Field(
        "linear",
        description="The weight's adjustment; `exp` is raking, `logit` keeps within `bounds`, and `ratio` is "
        "one factor for each total.",
    )
    fixed: Text | None = Field(
        None, description="An expression for the rows that keep their weights, such as take-all firms."
    )
    within: Text | None = Field(None, description="Does the step apart in each value of this column.")
    totals: Annotated[Totals | None, BeforeValidator(totals_from_file, Totals | str | None)] = Field(
        None,
        description="Per column, its total or the count of each of its values; with `within`, those for each "
        "group. Or the path of a CSV file with the columns `column`, `value`, `total` and perhaps `group`.",
    )
    variables: Several[Text] | None = Field(
        None,
        min_length=1,
        description="The columns that explain response, or that the weights were already calibrated on. "
        "Text columns are categories, and `C(column)` makes a numeric one so.",
    )
    base_weight: Text | None = Field(
        None, description="For weights that came calibrated: the column of those before, if the file has it."
    )
    bounds: tuple[float, float] | None = Field(
        None, description="For `logit`: the least and the greatest factor that a weight may be multiplied by."
    )
    respondents: Text | None = Field(
        None,
        description="A column that is 1 for respondents and 0 for the others, who get weight 0. Without "
        "`totals`, the respondents take on the whole sample's totals of `variables`.",
    )
    trim: tuple[float, float] | None = Field(
        None, description="The least and the greatest weight. The others are scaled to keep the sum."
    )
    household: Text | None = Field(
        None, description="A column of households, counted within their PSU. Members keep equal weights."
    )

    _files: list[Path] = PrivateAttr([])

    @model_validator(mode="wrap")
    @classmethod
    def _note_file(cls, given: Any, build: Callable[[Any], Self], info: ValidationInfo) -> Self:
        step = build(given)
        if isinstance(given, Mapping) and isinstance(path := given.get("totals"), str | Path):
            step._files = [beside_config(Path(path), info)]
        return step

    @model_validator(mode="after")
    def _one_task(self) -> Self:
        if self.trim:
            others = ("totals", "variables", "base_weight", "bounds", "respondents", "household", "fixed")
            if self.function != "linear" or any(getattr(self, key) for key in others):
                raise ValueError("`trim` is a step of its own, which takes only `within`; list the steps")
            if not 0 <= self.trim[0] < self.trim[1]:
                raise ValueError("`trim` needs the least weight, 0 or more, and then the greatest")
        elif (self.totals and self.variables) or not (self.totals or self.variables or self.respondents):
            raise ValueError(
                "give `totals` to calibrate the weights, or `variables` if they already are; "
                "or `respondents`, or `trim`"
            )
        if self.base_weight and not self.came_calibrated:
            key = "totals" if self.totals else "respondents"
            raise ValueError(f"with `{key}` the design's `weight` is the base weight; remove `base_weight`")
        return self

    @model_validator(mode="after")
    def _fits_function(self) -> Self:
        if self.came_calibrated and self.function in ("1+exp", "logit") and not self.base_weight:
            raise ValueError(
                f"weights calibrated with `{self.function}` need `base_weight` for their residuals"
            )
        if self.function == "ratio" and len(self.columns) > 1:
            raise ValueError("`ratio` meets one total in each group, so give it one column")
        if self.household and (self.function == "ratio" or self.fixed):
            raise ValueError("`household` goes with neither `function: ratio` nor `fixed`")
        if self.bounds and self.function != "logit":
            raise ValueError("`bounds` belongs to `function: logit`")
        if self.function == "logit" and not (self.bounds and self.bounds[0] < 1 < self.bounds[1]):
            raise ValueError(
                "`logit` needs `bounds` on the factor, one below 1 and one above, such as [0.5, 2]"
            )
        return self

    @model_validator(mode="after")
    def _fits_groups(self) -> Self:
        for column, margin in (self.totals or {}).items():
            kind = _margin_kind(margin)
            if self.within and kind == "(number)":
                raise ValueError(f"with `within`, '{column}' needs a total for each value of '{self.within}'")
            if not self.within and kind == "(groups)":
                raise ValueError(f"the totals of '{column}' are given by group; name its column in `within`")
        return self

    def files(self) -> list[Path]:
        """The file that `totals` were read from, if any."""
        return self._files

    @property
    def came_calibrated(self) -> bool:
        return bool(self.variables) and not self.respondents

    @property
    def function_from_calibrated(self) -> Literal["linear", "exp", "ratio"]:
        """Starting from calibrated weights needs ξ(0) = 1 and no bounds, which count from the base weight."""
        return self.function if self.function == "exp" or self.function == "ratio" else "linear"

    @property
    def columns(self) -> list[str]:
        """The columns of `totals` or `variables`."""
        return list(self.totals or (parse_predictor(each).column for each in self.variables or []))

    def counts(self, column: str) -> bool:
        """Whether `totals` counts the column's values, or else sums it."""
        assert self.totals is not None
        return _margin_kind(self.totals[column]) == ("(groups)" if self.within else "(categories)")

    def stated(self, column: str) -> Iterator[tuple[TotalName, float]]:
        """The column's entries of `totals`."""
        assert self.totals is not None
        margin: Any = self.totals[column]
        for group, own in margin.items() if self.within else [(None, margin)]:
            for value, total in own.items() if isinstance(own, dict) else [(None, own)]:
                yield TotalName(column, group, value), total


def _in_order(steps: list[Calibration]) -> list[Calibration]:
    for number, step in enumerate(steps[1:], 2):
        if step.came_calibrated:
            raise ValueError(
                f"step {number} has only `variables`, which says that the file's weights came calibrated. "
                "Put it first, or give it `respondents` or `totals`"
            )
    return steps


Weighting = Annotated[
    Annotated[Calibration, Tag("(one)")]
    | Annotated[list[Calibration], Field(min_length=1), AfterValidator(_in_order), Tag("(steps)")],
    Discriminator(
        lambda value: "(one)" if is_scalar(value) or isinstance(value, Mapping | Calibration) else "(steps)"
    ),
]
