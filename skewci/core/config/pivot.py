"""A table's `layout`. It is a pivot: some dimensions of the cells run down the page, and others across."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import BeforeValidator, Field, model_validator

from skewci.core.config.base import Section, Several, Text, refuse_repeats


class Dimension(StrEnum):
    """Each is named after the key of the table that gives its values."""

    # The variable with its category, quantile or term.
    MEASURE = "variables"
    # The domain's columns that are in the table's `by`, and those that are in its `across`.
    BY = "by"
    ACROSS = "across"
    PART = "parts"


MEASURE, BY, ACROSS, PART = Dimension


class Pivot(NamedTuple):
    """The dimensions on each side, from the outside in."""

    down: tuple[Dimension, ...]
    across: tuple[Dimension, ...]

    def only(self, present: set[Dimension]) -> "Pivot":
        return Pivot(*(tuple(each for each in side if each in present) for side in self))

    def __str__(self) -> str:
        return f"layout: {{rows: [{', '.join(self.down)}], columns: [{', '.join(self.across)}]}}"


def _one_text(given: Any) -> Any:
    """YAML reads an unquoted `Sex: Men` as a mapping."""
    is_pair = isinstance(given, Mapping) and len(given) == 1
    return ": ".join(map(str, *given.items())) if is_pair else given


# A row or column as it is printed, with one of the headings over it if that is needed: `Sex: Men`.
PrintedName = Annotated[Text, BeforeValidator(_one_text)]
_Side = Several[Literal["variables", "by", "across", "parts"]]


class Layout(Section):
    """Where a table's cells stand. `skewci check` prints the `rows` and `columns` that a table has."""

    rows: _Side = Field([], description="The dimensions that run down the page, from the outside in.")
    columns: _Side = Field(
        [], description="Those that run across it. One that is on neither side stays where it was."
    )
    leave_out: Several[PrintedName] = Field(
        [], description="Rows and columns, as they are printed: `Total`, `Sex: Men` or `column: Total`."
    )
    rename: dict[Text, Text] = Field({}, description="New headings for rows and columns, named likewise.")
    orientation: Literal["portrait", "landscape"] = Field(
        "portrait", description="`landscape` turns the page, in the PDF, Word and LaTeX."
    )
    panels: bool = Field(
        True,
        description="`false` keeps a wide table whole, in smaller type, and does not cut it into panels.",
    )

    @model_validator(mode="after")
    def _one_side_each(self) -> Self:
        refuse_repeats([*self.rows, *self.columns], "a dimension of `rows` and `columns`")
        return self

    def laid_over(self, usual: Pivot) -> Pivot:
        """A dimension that is not named keeps its side, outside those that are."""
        named = {*self.rows, *self.columns}
        down, across = (
            (*(each for each in side if each not in named), *map(Dimension, own))
            for side, own in zip(usual, (self.rows, self.columns), strict=True)
        )
        return Pivot(down, across)
