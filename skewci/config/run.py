"""A whole config."""

from collections.abc import Mapping
from typing import Any, Self

from pydantic import Field, model_validator

from skewci.config.audit import AuditSettings
from skewci.config.base import Section, Several, Text, refuse_repeats
from skewci.config.data import DataSettings
from skewci.config.design import DesignSettings
from skewci.config.estimates import Request
from skewci.config.intervals import IntervalSettings
from skewci.config.production import Gates, Series
from skewci.config.reliability import Reliability
from skewci.config.report import Presentation, ReportSettings


class Table(Presentation, Request):
    """One table: its numbers and its look. It may override any key of `intervals`."""

    name: Text = Field(min_length=1, description="The table's name in the output files.")

    @model_validator(mode="after")
    def _look_fits_statistic(self) -> Self:
        self.refuse_misfits(self.statistic)
        return self


class TableSet(Section):
    """What a run and a coverage study have in common."""

    title: Text = Field("Survey estimates", description="The report's title.")
    data: DataSettings = Field(description=DataSettings.__doc__)
    intervals: IntervalSettings = Field(
        default_factory=IntervalSettings, description=IntervalSettings.__doc__
    )
    tables: Several[Table] = Field(min_length=1, description="The tables, in the report's order.")

    @model_validator(mode="before")
    @classmethod
    def _tables_inherit_intervals(cls, given: Any) -> Any:
        if not isinstance(given, Mapping) or not isinstance(given.get("intervals"), Mapping):
            return given
        try:
            shared = IntervalSettings.model_validate(given["intervals"]).model_dump(exclude_unset=True)
        except ValueError:
            return given  # Reported once, under `intervals`, rather than for every table.
        tables = given.get("tables")
        tables = [tables] if isinstance(tables, Mapping) else tables
        if not isinstance(tables, list):
            return given
        merged = [{**shared, **table} if isinstance(table, Mapping) else table for table in tables]
        return {**given, "tables": merged}

    @model_validator(mode="after")
    def _distinct_names(self) -> Self:
        refuse_repeats((table.name for table in self.tables), "a table's name")
        return self


class Config(TableSet):
    """A run: one survey, its design and the tables to publish."""

    design: DesignSettings = Field(description=DesignSettings.__doc__)
    reliability: Reliability = Field(
        [], description="A preset, or a list of presets and rules. Default: nothing is suppressed."
    )
    report: ReportSettings = Field(default_factory=ReportSettings, description=ReportSettings.__doc__)
    audit: AuditSettings = Field(default_factory=AuditSettings, description=AuditSettings.__doc__)
    gates: Gates = Field(default_factory=Gates, description=Gates.__doc__)
    series: Series | None = Field(None, description=Series.__doc__)
