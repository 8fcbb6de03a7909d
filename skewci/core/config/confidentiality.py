"""The `confidentiality` section."""

from pathlib import Path
from typing import Self

from pydantic import Field, model_validator

from skewci.core.config.base import Location, Section, Text


class Dominance(Section):
    """A cell is sensitive if its largest contributors hold too much of it."""

    largest: int = Field(ge=1, description="How many contributors.")
    share: float = Field(gt=0, lt=1, description="The most that they may hold together; 0.9 is 90%.")


class Confidentiality(Section):
    """Withholds the cells that would disclose a contributor, and those from which they would follow."""

    contributor: Text | None = Field(
        None, description="The column that identifies a contributor, such as a firm. Default: each row."
    )
    min_contributors: int | None = Field(
        None, ge=2, description="A cell is sensitive if it has fewer contributors, and at least one."
    )
    p_percent: float | None = Field(
        None,
        gt=0,
        description="A cell is sensitive if its second largest contributor could tell the largest's value to "
        "within this many percent.",
    )
    dominance: Dominance | None = Field(None, description=Dominance.__doc__)
    protection: float = Field(
        0,
        ge=0,
        description="The release is held back if the range that it leaves a sensitive cell is narrower than "
        "this many percent of the cell.",
    )
    pattern: Location | None = Field(
        None, description="A CSV file of the cells to withhold, in the place of skewci's own choice."
    )

    @model_validator(mode="after")
    def _has_a_rule(self) -> Self:
        if not (self.min_contributors or self.p_percent or self.dominance):
            raise ValueError("give at least one of `min_contributors`, `p_percent` and `dominance`")
        return self

    def files(self) -> list[Path]:
        return [self.pattern] if self.pattern else []
