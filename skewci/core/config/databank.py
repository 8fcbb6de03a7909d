"""How the databank formats fit an office's own structure."""

from typing import Annotated

from pydantic import Field

from skewci.core.config.base import Section, Several, Text

DATABANK_FORMATS = ("sdmx", "json-stat")


class Databank(Section):
    """How `sdmx` and `json-stat` name things. The keys are the names that they would have without this."""

    agency: Text = Field(
        "SKEWCI", pattern=r"^[A-Za-z][\w-]*(\.[A-Za-z][\w-]*)*$", description="Who keeps the dataflows."
    )
    version: Text = Field("1.0", pattern=r"^\d+(\.\d+){1,2}$", description="The dataflows' version.")
    dataflows: dict[Text, Annotated[Text, Field(pattern=r"^[A-Za-z0-9_@$-]+$")]] = Field(
        {}, description="By table, its dataflow's id. Default: its name."
    )
    period: Text | None = Field(
        None, description="The `TIME_PERIOD`. Default: in a series, the period's name."
    )
    names: dict[Text, Text] = Field({}, description="New names for dimensions and other columns.")
    codes: dict[Text, dict[Text, Text]] = Field(
        {}, description="By dimension, new codes for the data's own, or for `_T`."
    )
    constants: dict[Text, Text] = Field(
        {}, description="Further dimensions with one code, such as `{FREQ: A}`."
    )
    leave_out: Several[Text] = Field([], description="Columns that the structure has no place for.")
