"""The keys that decide how numbers are shown, and never what they are."""

from pydantic import Field

from skewci.config.base import Section, Text


class Presentation(Section):
    """How one table is shown."""

    title: Text | None = Field(None, description="The table's heading. Default: made from its contents.")


class ReportSettings(Section):
    """The report's formats and look."""
