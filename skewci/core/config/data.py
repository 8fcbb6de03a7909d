"""The `data` section: which files to read and how to prepare them."""

from collections.abc import Iterable, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Discriminator, Field, Tag, model_validator

from skewci.core.config.base import Section, Several, Text, refuse_repeats
from skewci.core.config.files import Files
from skewci.core.expression import columns_in, parse_expression


class Join(Files):
    """A left join: every row of the data is kept, and gains the columns of its partner in these files."""

    key: Several[Text] = Field(min_length=1, description="The columns that identify a row's partner.")
    file_key: Several[Text] = Field([], description="The key's names in these files, if they differ.")
    columns: Several[Text] = Field(
        [], description="Take only these columns, when others have the same name as the data's."
    )

    aggregate: dict[Text, Text] = Field(
        {},
        description="For files with several rows per key: new columns that sum them up, each `count()` or "
        "the `sum`, `mean`, `min` or `max` of an expression. With no partner, a sum or count is 0.",
    )

    @model_validator(mode="after")
    def _keys_pair_up(self) -> Self:
        refuse_repeats(self.key, "a column of `key`")
        if self.file_key and len(self.file_key) != len(self.key):
            raise ValueError("`file_key` needs one name for each column of `key`")
        if self.aggregate and self.columns:
            raise ValueError("a join with `aggregate` adds only the columns named there; remove `columns`")
        return self


class Cut(Section):
    """Groups of a number, closed on the left. The last is open-ended; under the first break is missing."""

    cut: Text = Field(description="The numeric column.")
    breaks: Several[float] = Field(min_length=1, description="Each group's lowest value, rising.")
    labels: Several[Text] = Field([], description="A name per break. Default: `20 to <40`, `40+`.")

    @model_validator(mode="after")
    def _one_group_per_break(self) -> Self:
        if any(low >= high for low, high in pairwise(self.breaks)):
            raise ValueError("each of `breaks` must be greater than the one before")
        if self.labels and (len(self.labels) != len(self.breaks) or "" in self.labels):
            raise ValueError(
                f"{len(self.breaks)} `breaks` make {len(self.breaks)} groups, since the last is open-ended; "
                "give one name in `labels` for each"
            )
        refuse_repeats(self.labels, "a label")
        return self


class Recode(Section):
    """A column's values gathered into named groups."""

    recode: Text = Field(description="The column.")
    groups: dict[Text, Several[Text]] = Field(min_length=1, description="Each group's values, in order.")
    other: Text | None = Field(
        None, min_length=1, description="The group of all other values. Without it they are refused."
    )

    @model_validator(mode="after")
    def _one_group_per_value(self) -> Self:
        refuse_repeats((value for values in self.groups.values() for value in values), "a value")
        return self


def _derivation_kind(value: Any) -> str:
    if isinstance(value, Recode) or (isinstance(value, Mapping) and {"recode", "groups"} & set(value)):
        return "(recode)"
    return "(cut)" if isinstance(value, Cut | Mapping) else "(expression)"


Derivation = Annotated[
    Annotated[Text, Tag("(expression)")] | Annotated[Cut, Tag("(cut)")] | Annotated[Recode, Tag("(recode)")],
    Discriminator(_derivation_kind),
]


def columns_read(rule: Derivation) -> list[str]:
    if isinstance(rule, str):
        return [name for name, _ in columns_in(parse_expression(rule))]
    return [rule.cut if isinstance(rule, Cut) else rule.recode]


def sources_of(rules: Mapping[str, Derivation], column: str, past: str | None = None) -> set[str]:
    """The column and all that it is derived from, in lower case. The search does not go `past` that one."""
    found = {column.casefold()}
    for name in reversed(list(rules)):
        if name.casefold() in found and name != past:
            found |= {each.casefold() for each in columns_read(rules[name])}
    return found


def leading_from(rules: Mapping[str, Derivation], column: str, to: Iterable[str]) -> dict[str, Derivation]:
    """The derivations, in order, through which the columns `to` depend on `column`."""
    needed = {each for name in to for each in sources_of(rules, name, column)}
    return {
        name: rule
        for name, rule in rules.items()
        if name != column and name.casefold() in needed and column.casefold() in sources_of(rules, name)
    }


class Labels(Section):
    """What the report calls a column and its values."""

    label: Text | None = Field(None, description="The column's name in the report.")
    values: dict[Text, Text] = Field({}, description="Each value's name, in the order to show them.")


class DataSettings(Files):
    """Which files to read and how to prepare them."""

    source: Text | None = Field(None, description="A new column that holds the name of each row's file.")
    shared_psus: bool = Field(
        False,
        description="Confirms that an id in several stacked files is one and the same PSU, as in a panel.",
    )
    join: Several[Join] = Field([], description="Left joins, in order. A repeated key needs `aggregate`.")
    missing: dict[Text, Several[Text]] = Field(
        {}, description="Per column, or pattern such as `DPQ0*`, the codes that mean no answer."
    )
    derive: dict[Text, Derivation] = Field(
        {}, description="New columns, in order: each an expression, a `cut` or a `recode`."
    )
    keep: Text | None = Field(
        None,
        description="The rows that belong to the survey at all, such as one year's; the others leave "
        "the design. For a part of the population, use a table's `where`.",
    )
    labels: dict[Text, Labels] = Field({}, description="Names for the report; also the order of values.")

    def files(self) -> list[Path]:
        """Every input file, each once."""
        return list(dict.fromkeys(path for files in (self, *self.join) for path in files.own_files()))
