"""Evaluates expressions, with missing values as in R and SQL."""

import operator
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from skewci.core.config.spelling import NUMBER, natural_order, spell
from skewci.core.data.dataset import Dataset, factor_numbers
from skewci.core.data.factor import Factor
from skewci.core.errors import InputError, listing, nearest
from skewci.core.expression import Call, ColumnName, Node, columns_in, parse_expression
from skewci.core.kernels.arrays import Bools, Floats


def _round(values: Floats, decimals: Floats | float = 0.0) -> Floats:
    """As R's round(): the nearer of the two candidates, and the even one when they are equally near."""
    if np.any(np.mod(decimals, 1) > 0):
        raise InputError("round() needs a whole number of decimals.")
    up, down = 10.0 ** np.maximum(decimals, 0), 10.0 ** np.maximum(np.negative(decimals), 0)
    size = np.abs(values)
    steps = size * up / down
    low, high = np.floor(steps) * down / up, np.ceil(steps) * down / up
    is_low = (size - low < high - size) | ((size - low == high - size) & (np.floor(steps) % 2 == 0))
    # Past 2**53 there is nothing left to round. Adding 0 turns −0 into 0.
    return np.where(steps < 2**53, np.copysign(np.where(is_low, low, high), values) + 0.0, values)


_ARITHMETIC: dict[str, Callable[..., Floats]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "//": np.floor_divide,
    "%": np.mod,
    "**": np.power,
    "log": np.log,
    "exp": np.exp,
    "sqrt": np.sqrt,
    "abs": np.abs,
    "floor": np.floor,
    "round": _round,
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
}
_COMPARISONS: dict[str, Callable[[Any, Any], Bools]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


@dataclass(frozen=True)
class Evaluated:
    """An expression's value in each row, and what may be wrong with it."""

    values: pd.Series
    # The rows left missing by an impossible step, such as 0/0 or the log of −1.
    undefined: Bools
    # The quoted values that their columns lack, each as `column=value`.
    absent: list[str]


def evaluate(text: str, data: Dataset) -> Evaluated:
    """A float column (true is 1, false is 0), or a categorical one if the expression gives text."""
    evaluator, tree = _Evaluator(data), parse_expression(text)
    if evaluator.is_text(tree):
        factor = evaluator.text(tree)
        values = pd.Series(pd.Categorical.from_codes(factor.codes, factor.levels), index=data.frame.index)
    else:
        values = pd.Series(evaluator.numbers(tree), index=data.frame.index)
    return Evaluated(values, evaluator.undefined & values.isna().to_numpy(), evaluator.absent)


def row_values(node: Node, data: Dataset) -> Floats:
    return _Evaluator(data).numbers(node)


def absent_values(absent: Iterable[str]) -> Iterator[str]:
    """The doubt about quoted values, each given as `column=value`, that no row has."""
    if shown := listing(absent):
        yield f"no row has {shown}; check the spelling."


def absent_in(node: Node, data: Dataset) -> list[str]:
    """The quoted values that their columns lack."""
    evaluator = _Evaluator(data)
    if any(is_text for _, is_text in columns_in(node)):
        evaluator.numbers(node)
    return evaluator.absent


def select_rows(text: str, data: Dataset) -> tuple[Bools, list[str]]:
    """The rows where the expression is true, and the quoted values in it that their columns lack."""
    evaluator = _Evaluator(data)
    return np.abs(evaluator.numbers(parse_expression(text))) > 0, evaluator.absent


def holds(text: str, data: Dataset) -> Bools:
    """The rows where the expression is true; false and missing are both left out."""
    return select_rows(text, data)[0]


class _Evaluator:
    def __init__(self, data: Dataset) -> None:
        self.data = data
        self.undefined = np.zeros(len(data), dtype=bool)
        self.absent: list[str] = []

    def is_text(self, node: Node) -> bool:
        if isinstance(node, Call):
            return any(map(self.is_text, node.choices))
        return self.data.is_text(node.name) if isinstance(node, ColumnName) else isinstance(node, str)

    def text(self, node: Node) -> Factor:
        if isinstance(node, ColumnName):
            return self.data.factor(node.name)
        if isinstance(node, float) and np.isnan(node):
            return Factor(np.full(len(self.data), -1), ())
        if not isinstance(node, Call):
            return Factor(np.zeros(len(self.data), dtype=np.intp), (spell(node),))
        if not node.choices:
            raise InputError("a calculated number cannot be compared or mixed with text; remove the quotes.")
        factors = _aligned([self.text(choice) for choice in node.choices])
        codes = [each.codes for each in factors]
        if node.operation == "ifelse":
            return Factor(_branch(self.numbers(node.arguments[0]), codes[0], codes[1], -1), factors[0].levels)
        return Factor(reduce(lambda left, right: np.where(left < 0, right, left), codes), factors[0].levels)

    def numbers(self, node: Node) -> Floats:
        if isinstance(node, ColumnName):
            return self.data.raw_numbers(node.name)
        if isinstance(node, float):
            return np.full(len(self.data), node)
        if isinstance(node, str):
            raise InputError(f"the text '{node}' stands where a number is needed.")
        if self.is_text(node):
            return factor_numbers(self.text(node), f"{node.operation}()")
        name, arguments = node.operation, node.arguments
        if name in _COMPARISONS:
            return self._compare(name, *arguments)
        if name == "in":
            return reduce(_either, (self._compare("==", arguments[0], each) for each in arguments[1:]))
        if name == "missing" and self.is_text(arguments[0]):
            return (self.text(arguments[0]).codes < 0).astype(float)
        values = [self.numbers(argument) for argument in arguments]
        return self._calculate(name, values) if name in _ARITHMETIC else _logic(name, values)

    def _calculate(self, name: str, values: list[Floats]) -> Floats:
        unknown = reduce(np.logical_or, map(np.isnan, values))
        with np.errstate(all="ignore"):
            result = _ARITHMETIC[name](*values)
        self.undefined |= np.isnan(result) & ~unknown
        return np.where(unknown, np.nan, result)

    def _compare(self, name: str, left: Node, right: Node) -> Floats:
        quoted = isinstance(left, str) or isinstance(right, str)
        if name in ("==", "!=") and (quoted or (self.is_text(left) and self.is_text(right))):
            first, second = _aligned([self._matched(left, right), self._matched(right, left)])
            unknown = (first.codes < 0) | (second.codes < 0)
            return np.where(unknown, np.nan, _COMPARISONS[name](first.codes, second.codes))
        if quoted:
            raise InputError(f"text has no order, so `{name}` cannot compare it; use == or in [..].")
        one, other = self._rounded(left, right), self._rounded(right, left)
        return np.where(np.isnan(one) | np.isnan(other), np.nan, _COMPARISONS[name](one, other))

    def _rounded(self, node: Node, other: Node) -> Floats:
        """One side of a comparison. Beside a single-precision column, 0.7 must be that column's 0.7."""
        values = self.numbers(node)
        single = isinstance(other, ColumnName) and self.data.column(other.name).dtype == np.float32
        if not single or any(columns_in(node)):
            return values
        with np.errstate(over="ignore"):
            return values.astype(np.float32).astype(float)

    def _matched(self, node: Node, other: Node) -> Factor:
        """One side of a comparison of text. Text that differs from the data's only in case is a typo."""
        if not (isinstance(node, str) and isinstance(other, ColumnName)):
            return self.text(node)
        levels = self.text(other).levels
        if node not in levels and node.strip().casefold() in {level.casefold() for level in levels}:
            raise InputError(f"column '{other.name}' has no value '{node}'. {nearest(node.strip(), levels)}")
        found = None if self.is_text(other) else self.text(other).find(node)
        if levels and not self.is_text(other) and not NUMBER.fullmatch(node):
            raise InputError(
                f"column '{other.name}' holds numbers, so it never equals '{node}'; "
                "compare it with a code, or use missing()."
            )
        if found is None and node not in levels and f"{other.name}={node}" not in self.absent:
            self.absent.append(f"{other.name}={node}")
        return self.text(node if found is None else levels[found])


def _aligned(factors: list[Factor]) -> list[Factor]:
    levels = natural_order({level for factor in factors for level in factor.levels})
    return [factor.relevelled(levels) for factor in factors]


def _branch(condition: Floats, if_true: np.ndarray, if_false: np.ndarray, missing: float) -> np.ndarray:
    return np.where(np.isnan(condition), missing, np.where(condition != 0, if_true, if_false))


def _either(left: Floats, right: Floats) -> Floats:
    true = (np.abs(left) > 0) | (np.abs(right) > 0)
    return np.where(true, 1.0, np.where(np.isnan(left) | np.isnan(right), np.nan, 0.0))


def _negation(values: Floats) -> Floats:
    return np.where(np.isnan(values), np.nan, values == 0)


def _logic(name: str, values: list[Floats]) -> Floats:
    if name == "missing":
        return np.isnan(values[0]).astype(float)
    if name == "coalesce":
        return reduce(lambda left, right: np.where(np.isnan(left), right, left), values)
    if name == "ifelse":
        return _branch(values[0], values[1], values[2], np.nan)
    if name == "not":
        return _negation(values[0])
    if name == "or":
        return reduce(_either, values)
    return _negation(reduce(_either, map(_negation, values)))
