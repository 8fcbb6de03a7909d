"""The `data` section: which files to read and how to prepare them."""

from pydantic import Field

from skewci.config.base import Location, Section, Several, Text


class Labels(Section):
    """What the report calls a column and its values."""

    label: Text | None = Field(None, description="The column's name in the report.")
    values: dict[Text, Text] = Field({}, description="Each value's name, in the order to show them.")


class DataSettings(Section):
    """Which files to read and how to prepare them."""

    path: Several[Location] = Field(min_length=1, description="One file, or several to stack.")
    labels: dict[Text, Labels] = Field({}, description="Names for the report; also the order of values.")
