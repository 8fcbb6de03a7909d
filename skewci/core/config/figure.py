"""A table's `figure`."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, Discriminator, Field, Tag, TypeAdapter, ValidationError, model_validator

from skewci.core.config.base import Section, Several, Text, is_scalar, refuse_repeats
from skewci.core.config.pivot import PrintedName
from skewci.core.errors import nearest

Kind = Literal["bars", "dots", "lines"]
_Axis = Annotated[
    Annotated[Literal["by-unit", "shared", "own"], Tag("(word)")]
    | Annotated[tuple[float, float], Tag("(ends)")],
    Discriminator(lambda given: "(word)" if is_scalar(given) else "(ends)"),
]


class FigureSettings(Section):
    """How a table's figure is drawn. A kind alone, such as `figure: lines`, may stand for these keys."""

    kind: Kind | None = Field(
        None,
        description="How estimates are drawn. Default: `bars` for percentages, rates and totals, else "
        "`dots`. Coefficients and comparisons are always dots.",
    )
    title: Text | None = Field(None, description="The figure's heading. Default: the table's.")
    wald: bool = Field(False, description="Draw the `wald-t` interval under each published one.")

    orientation: Literal["vertical", "horizontal"] | None = Field(
        None, description="Which way the values run. Default: `vertical` for lines, and for bars that fit."
    )
    panels: Several[Text] | None = Field(
        None,
        description="What has a chart for each value: columns of the data, `variables`, `parts`, `across`, "
        "or `by` for each of its entries. `[]` gives one chart.",
    )
    series: Several[Text] | None = Field(
        None, description="What has a colour for each value, named likewise."
    )
    axis: _Axis = Field(
        "by-unit",
        description="Which panels share an axis. Two numbers, such as `[0, 50]`, give a shared axis that "
        "reaches at least that far.",
    )
    leave_out: Several[PrintedName] = Field(
        [], description="Series, categories and panels, as they are printed: `Total` or `Sex: Men`."
    )

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        refuse_repeats([*(self.panels or []), *(self.series or [])], "a name in `panels` and `series`")
        if self.kind == "lines" and self.orientation == "horizontal":
            raise ValueError("`lines` have their values on the vertical axis; remove `orientation`")
        if isinstance(self.axis, tuple) and self.axis[0] >= self.axis[1]:
            raise ValueError("`axis` needs the smaller number first")
        if self.wald and self.orientation == "vertical":
            raise ValueError("`wald` is drawn with horizontal dots; remove it or `orientation`")
        if self.wald and self.kind not in (None, "dots"):
            raise ValueError(f"`wald` is drawn with dots; remove it or `kind: {self.kind}`")
        return self

    @classmethod
    def of(cls, figure: "bool | FigureSettings") -> "FigureSettings":
        return figure if isinstance(figure, FigureSettings) else cls()


def _one_form(given: Any) -> Any:
    """Picks the form here, so that a slip gets one message and not one for each form."""
    if isinstance(given, Mapping | FigureSettings):
        return FigureSettings.model_validate(given)
    if given in get_args(Kind):
        return FigureSettings(kind=given)
    try:
        return TypeAdapter(bool).validate_python(given)
    except ValidationError:
        advice = nearest(str(given), ["true", "false", *get_args(Kind)])
        raise ValueError(f"'{given}' is not a kind of figure. {advice}") from None


FigureChoice = Annotated[
    bool | FigureSettings, BeforeValidator(_one_form, json_schema_input_type=bool | Kind | FigureSettings)
]
