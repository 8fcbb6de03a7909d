"""The `gates` and `series` sections, for unattended runs."""

import re
import unicodedata
from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from skewci.core.config.base import Section, Several, Text, refuse_repeats
from skewci.core.errors import nearest
from skewci.core.periods import Over, TimeKey, averages_of, changes_of

_FOLDER_NAME = re.compile(r"\w(?:[\w .+–-]{0,58}[\w+])?")
_TAKEN_NAMES = ("audit", "index.html")
_REPORT_FILE = re.compile(r"figures|report\.(html|pdf|docx)|tables\.(csv|xlsx|tex)", re.IGNORECASE)


class Range(Section):
    """The least and greatest values that pass."""

    min: float | None = Field(None, description="The least value that passes.")
    max: float | None = Field(None, description="The greatest value that passes.")

    @model_validator(mode="after")
    def _has_room(self) -> Self:
        if self.min is None and self.max is None:
            raise ValueError("give `min`, `max` or both")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError("`min` is above `max`")
        return self


class ChangeLimits(Section):
    """How far a published estimate may move from the last release. It fails when beyond every limit given."""

    standard_errors: float | None = Field(
        None, ge=0, description="In standard errors: the larger of the old and the new one."
    )
    relative: float | None = Field(None, ge=0, description="As a share of the old estimate; 0.1 is 10%.")
    absolute: float | None = Field(None, ge=0, description="In the units of `audit/estimates.csv`.")

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        if (self.standard_errors, self.relative, self.absolute) == (None, None, None):
            raise ValueError("give at least one of `standard_errors`, `relative` and `absolute`")
        return self


class Gates(Section):
    """Checks that stop a release, with exit status 3, and leave the last one in place."""

    min_rows: int | None = Field(None, ge=1, description="The fewest rows that the data may have.")
    weight_total: Range | None = Field(None, description="Where the sum of the final weights must lie.")
    max_suppressed: float | None = Field(
        None, ge=0, le=1, description="The greatest share of estimates that may be suppressed; 0.1 is 10%."
    )
    max_change: ChangeLimits | None = Field(None, description=ChangeLimits.__doc__)


class Changes(Section):
    """Also publish one report with the periods side by side, and each change from the period before."""

    overlap: bool = Field(
        description="`false` for independent samples. `true` if a PSU with the same stratum and id is the "
        "same PSU in every period, as in a panel."
    )
    lags: Several[Annotated[int, Field(ge=1)]] = Field(
        [1],
        min_length=1,
        description="How many periods back to compare with; `[1, 4]` for quarters and years.",
    )

    @field_validator("lags")
    @classmethod
    def _distinct(cls, lags: list[int]) -> list[int]:
        refuse_repeats(lags, "a lag")
        return lags


class Averages(Section):
    """Also publish the mean of each estimate over several periods, and its change from the span before."""

    span: int = Field(ge=2, description="How many periods; 4 quarters make a year.")
    rolling: bool = Field(
        True,
        description="An average ends at every period. With `false`, spans follow each other from the first.",
    )


class Series(Section):
    """One config over many periods or regions, each released into a folder of its name."""

    title: Text = Field("Releases", description="The index page's title.")
    periods: Several[Text] = Field(
        min_length=1, description="The names, in order. Each replaces `{period}` throughout the config."
    )
    changes: Changes | None = Field(None, description=Changes.__doc__)
    averages: Averages | None = Field(None, description=Averages.__doc__)
    trend: bool = Field(
        False, description="Also publish each estimate's slope over all the periods, with its test."
    )
    overrides: dict[Text, dict[str, Any]] = Field(
        {}, description="Per period, settings to lay over the config. Mappings merge; lists are replaced."
    )

    @field_validator("periods")
    @classmethod
    def _folder_names(cls, periods: list[str]) -> list[str]:
        for period in periods:
            if not _FOLDER_NAME.fullmatch(period) or period.casefold() in _TAKEN_NAMES:
                raise ValueError(
                    f"'{period}' cannot name a folder; use up to 60 letters, digits, spaces and `._+-`, "
                    "and neither `audit` nor `index.html`"
                )
        # Some file systems take `north` and `North` for one folder.
        refuse_repeats((unicodedata.normalize("NFC", period).casefold() for period in periods), "a period")
        return periods

    @property
    def over_time(self) -> list[TimeKey]:
        """All that is to be made from several periods."""
        keys = [*changes_of(self.periods, self.changes.lags if self.changes else [])]
        if self.averages:
            keys += averages_of(self.periods, self.averages.span, self.averages.rolling)
        return keys + [TimeKey(Over.TREND, tuple(self.periods))] * (self.trend and len(self.periods) > 2)

    @model_validator(mode="after")
    def _says_whether_samples_overlap(self) -> Self:
        if (self.averages or self.trend) and not self.changes:
            raise ValueError("`averages` and `trend` need `changes`, whose `overlap` decides their variance")
        return self

    @model_validator(mode="after")
    def _room_for_the_report(self) -> Self:
        taken = (name for name in self.periods if _REPORT_FILE.fullmatch(name))
        if self.changes and (period := next(taken, None)):
            raise ValueError(f"with `changes`, the series' own report takes the name '{period}'; rename it")
        return self

    @model_validator(mode="after")
    def _overrides_known_periods(self) -> Self:
        for period, settings in self.overrides.items():
            if period not in self.periods:
                raise ValueError(
                    f"`overrides` names the unknown period '{period}'. {nearest(period, self.periods)}"
                )
            if "series" in settings:
                raise ValueError(f"the overrides of '{period}' cannot hold a `series`")
        return self
