"""Summaries of a joined file that has several rows for a key, such as a person's visits."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from skewci.core.config.roles import Role
from skewci.core.data.dataset import Dataset
from skewci.core.data.evaluate import evaluate
from skewci.core.errors import InputError, row_count
from skewci.core.expression import ColumnName, parse_expression
from skewci.ingest import derive
from skewci.ingest.columns import compact
from skewci.ingest.join import Link
from skewci.ingest.stack import StackedColumn

_CALL = re.compile(r"\s*(sum|count|mean|min|max)\s*\((.*)\)\s*", re.DOTALL)
_FORMS = (
    "Write count(), count(COLUMN), or sum, mean, min or max of one expression, such as sum(AMOUNT). "
    "Calculate with the results in `derive`."
)


@dataclass(frozen=True)
class Aggregate:
    """A function of the joined rows that share a key. `argument` is an expression, or empty for count()."""

    function: str
    argument: str

    def inputs(self) -> list[tuple[str, Role]]:
        """The joined file's columns that it reads, and their roles."""
        role: Role = "either" if self.function == "count" else "number"
        return derive.inputs(self.argument, role) if self.argument else []


def parse_aggregate(text: str) -> Aggregate:
    call = _CALL.fullmatch(text)
    if not call or not (call[1] == "count" or call[2].strip()):
        raise InputError(f"cannot read `{text}`. {_FORMS}")
    function, argument = call[1], call[2].strip()
    try:
        tree = parse_expression(argument) if argument else None
    except InputError as error:
        raise InputError(f"{error} {_FORMS}") from None
    if function == "count" and not isinstance(tree, ColumnName | None):
        raise InputError(
            "count() takes only a column, and counts the rows that have a value in it. "
            f"To count the rows where a condition is true, write sum({argument})."
        )
    return Aggregate(function, argument)


def aggregated(aggregate: Aggregate, joined: Dataset, link: Link) -> tuple[StackedColumn, list[str]]:
    """A value for each row of the data, and the doubts about it.

    With no partner, a sum or count is 0 and the others are missing. A missing value among a row's partners
    makes all but a count missing, as in an expression.
    """
    values, doubts = pd.Series(np.ones(len(joined))), []
    if aggregate.argument:
        result = evaluate(aggregate.argument, joined)
        values, doubts = result.values, list(derive.absent_values(result.absent))
    if aggregate.function == "count":
        function, numbers = "sum", values.notna().to_numpy(float)
    else:
        name = aggregate.argument
        function, numbers = aggregate.function, Dataset(values.to_frame(name)).raw_numbers(name)
    keys, numbers = link.theirs[link.theirs >= 0], numbers[link.theirs >= 0]
    by_key = pd.Series(numbers).groupby(keys).agg(function)
    per_row = by_key.reindex(link.ours, fill_value=0 if function == "sum" else np.nan).to_numpy(float)
    unknown = np.isin(link.ours, keys[np.isnan(numbers)])
    doubts += _unknown_partners(aggregate, int(unknown.sum()))
    return StackedColumn(compact(np.where(unknown, np.nan, per_row))), doubts


def _unknown_partners(aggregate: Aggregate, rows: int) -> Iterator[str]:
    if rows:
        advice = f" To count those as 0, write sum(coalesce({aggregate.argument}, 0))."
        yield (
            f"it is missing in {row_count(rows)}, where one of the joined rows has no value."
            f"{advice * (aggregate.function == 'sum')}"
        )
