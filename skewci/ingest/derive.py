"""New columns: expressions, groups of a number, and groups of values."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from skewci.core.config.data import Cut, Recode
from skewci.core.config.roles import Role
from skewci.core.config.spelling import NUMBER, Matcher, spell
from skewci.core.data.dataset import Dataset
from skewci.core.data.derivations import grouped
from skewci.core.data.evaluate import absent_values, evaluate
from skewci.core.errors import row_count
from skewci.core.expression import Call, ColumnName, Node, parse_expression
from skewci.ingest.columns import compact
from skewci.ingest.stack import StackedColumn


@dataclass(frozen=True)
class Imputed:
    """A variable that is one of these columns in each imputation."""

    columns: tuple[str, ...]


Rule = str | Cut | Recode | Imputed


def inputs(rule: Rule, role: Role) -> list[tuple[str, Role]]:
    """The columns that a rule reads and their roles, when its result has `role`."""
    if isinstance(rule, Imputed):
        return [(column, role) for column in rule.columns]
    if isinstance(rule, Cut):
        return [(rule.cut, "number")]
    if isinstance(rule, Recode):
        return [(rule.recode, "category")]
    return list(_roles(parse_expression(rule), role))


def _roles(node: Node, role: Role) -> Iterator[tuple[str, Role]]:
    if isinstance(node, ColumnName):
        yield node.name, role
    elif isinstance(node, Call):
        if any(isinstance(argument, str) for argument in node.arguments):
            role = "category"
        elif not node.choices:
            role = "either" if node.operation in ("==", "!=", "in", "missing") else "number"
        for at, argument in enumerate(node.arguments):
            is_condition = node.operation == "ifelse" and at == 0
            yield from _roles(argument, "number" if is_condition else role)


def derived(rule: str | Cut | Recode, data: Dataset) -> tuple[StackedColumn, list[str]]:
    """The new column, and the doubts about it that whoever publishes should hear."""
    if isinstance(rule, str):
        result = evaluate(rule, data)
        is_text = isinstance(result.values.dtype, pd.CategoricalDtype)
        values = result.values.array if is_text else compact(result.values.to_numpy())
        doubts = list(absent_values(result.absent))
        if undefined := int(result.undefined.sum()):
            doubts.append(f"an impossible step, such as 0 / 0, leaves it missing in {row_count(undefined)}.")
        return StackedColumn(values, undefined), doubts
    groups = grouped(rule, data)
    found = (
        _under_first_break(rule, groups.codes, data) if isinstance(rule, Cut) else _words_not_met(rule, data)
    )
    return StackedColumn(groups), list(found)


def _under_first_break(rule: Cut, codes: np.ndarray, data: Dataset) -> Iterator[str]:
    if under := int(np.count_nonzero((codes < 0) & ~np.isnan(data.numbers(rule.cut)))):
        yield (
            f"`cut` puts {row_count(under)} in no group, where '{rule.cut}' is under the first break, "
            f"{spell(rule.breaks[0])}. Such rows count in a table's `all`, unless `where` excludes them."
        )


def _words_not_met(rule: Recode, data: Dataset) -> Iterator[str]:
    """A misspelled word sends the real one to `other`. Without `other`, the real one is refused."""
    matcher = Matcher(data.factor(rule.recode).levels)
    words = (value for values in rule.groups.values() for value in values if not NUMBER.fullmatch(value))
    return absent_values(
        f"{rule.recode}={word}" for word in words if rule.other and matcher.find(word) is None
    )
