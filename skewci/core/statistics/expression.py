"""Any smooth function of totals, linearized exactly by the chain rule (Woodruff 1971)."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from skewci.core import flags
from skewci.core.kernels.arrays import Bools, Floats, divide, repeated
from skewci.core.of_totals import EVERYONE, Operation, Sum, Tree, Whole, degree, leaves, parse_of_totals
from skewci.core.statistics.estimator import (
    Estimand,
    Estimator,
    Form,
    FromTotals,
    Influence,
    Nuisance,
    ShownTotal,
)
from skewci.core.statistics.scope import WHOLE, Scope
from skewci.core.statistics.statistic import Statistic

# A number this small against the terms that it is made of is zero but for rounding.
_CANCELLED = 1e-13
_LIMITS = {Form.SHARE: (0.0, 1.0), Form.AMOUNT: (0.0, math.inf), Form.GENERAL: (-math.inf, math.inf)}
Leaf = Sum | Whole
# Each operation's value, and from its arguments and value the derivative in each argument.
_RULES: dict[str, tuple[Callable[..., Any], Callable[..., Sequence[Any]]]] = {
    "+": (np.add, lambda a, b, f: (1.0, 1.0)),
    "-": (np.subtract, lambda a, b, f: (1.0, -1.0)),
    "*": (np.multiply, lambda a, b, f: (b, a)),
    "/": (divide, lambda a, b, f: (divide(1, b), divide(-f, b))),
    "**": (np.power, lambda a, b, f: (b * np.power(a, b - 1), f * np.log(a))),
    "log": (np.log, lambda a, f: (divide(1, a),)),
    "exp": (np.exp, lambda a, f: (f,)),
    "sqrt": (np.sqrt, lambda a, f: (divide(0.5, f),)),
}


def _value(tree: Tree, known: Mapping[Leaf, Any]) -> Any:
    if isinstance(tree, Operation):
        found = _RULES[tree.name][0](*(_value(each, known) for each in tree.arguments))
        return np.where(np.isfinite(found), found, np.nan)
    return tree if isinstance(tree, float) else known[tree]


class _Derived(NamedTuple):
    """Per cell: a value, its derivative in each leaf, and whether it divides by 0."""

    value: Any
    slopes: dict[Leaf, Any]
    divides_by_zero: Any = False

    def size(self, sizes: Mapping[Leaf, Floats]) -> Any:
        """That of the terms which may cancel in the value."""
        return sum(np.abs(slope) * sizes[leaf] for leaf, slope in self.slopes.items())


def _derived(tree: Tree, known: Mapping[Leaf, Floats], sizes: Mapping[Leaf, Floats]) -> _Derived:
    if not isinstance(tree, Operation):
        return _Derived(tree, {}) if isinstance(tree, float) else _Derived(known[tree], {tree: 1.0})
    inner = [_derived(each, known, sizes) for each in tree.arguments]
    values = [each.value for each in inner]
    by_zero = np.any(np.broadcast_arrays(*(each.divides_by_zero for each in inner)), axis=0)
    if tree.name == "/":
        is_zero = np.abs(values[1]) <= _CANCELLED * inner[1].size(sizes)
        values[1], by_zero = np.where(is_zero, 0.0, values[1]), by_zero | is_zero
    function, derivatives = _RULES[tree.name]
    value, slopes = function(*values), dict[Leaf, Any]()
    for own, outer in zip(inner, derivatives(*values, value), strict=True):
        for leaf, slope in own.slopes.items():
            slopes[leaf] = slopes.get(leaf, 0.0) + outer * slope
    return _Derived(np.where(np.isfinite(value), value, np.nan), slopes, by_zero)


class FunctionOfTotals(FromTotals):
    """θ̂ = f(T̂₁, …, T̂ₖ) with T̂ⱼ = Σ w yⱼ, and e = w Σ (∂f/∂Tⱼ) yⱼ.

    What stands inside whole() is estimated once for all domains, so it is a nuisance.
    """

    def __init__(self, scope: Scope, estimand: Estimand, tree: Tree) -> None:
        super().__init__(scope, estimand)
        self._tree, own = tree, list(dict.fromkeys(leaves(tree)))
        self._sums = [each for each in own if isinstance(each, Sum) and each != EVERYONE]
        self._wholes = {each: self._of_universe(each) for each in own if isinstance(each, Whole)}
        self._counts_everyone, self.wider = EVERYONE in own, list(self._wholes.values())
        self.grows_with_weights, self.grows_with_domain = degree(tree) != 0, degree(tree, False) != 0

    def _of_universe(self, whole: Whole) -> "FunctionOfTotals":
        estimand = self.estimand
        return estimand.memo.get(whole, lambda: FunctionOfTotals(estimand.universe, estimand, whole.of))

    @classmethod
    def of_variable(cls, scope: Scope, estimands: Sequence[Estimand]) -> Iterator[Estimator]:
        return (
            cls(scope, each, parse_of_totals(each.table.expressions[each.variable])) for each in estimands
        )

    def summed(self, part: slice) -> tuple[Floats, ...]:
        return tuple(self._values(each, part) for each in self._sums)

    def _values(self, own: Sum, part: slice = WHOLE) -> Floats:
        return self.scope.at(self.estimand.memo.get(own, lambda: self.estimand.rows.evaluated(own.of)), part)

    def from_totals(self, weight: Floats, /, *totals: Any) -> Floats:
        with np.errstate(all="ignore"):
            return np.asarray(_value(self._tree, self._known(weight, totals)))

    def sample_value(self) -> Floats:
        is_smooth = np.isfinite(self._derived.size(self._sizes))
        return np.where(is_smooth, self._derived.value, np.nan)

    def linearized(self, value: Floats) -> Floats:
        scope, slopes = self.scope, self._slopes
        values = np.zeros(len(scope.cell)) + scope.per_row(slopes.get(EVERYONE, np.zeros(1)))
        for leaf, column in zip(self._sums, self.columns, strict=True):
            values += scope.per_row(slopes[leaf]) * column
        return values * scope.weight

    def informative(self) -> Bools | None:
        """A row that adds to none of the totals of a quotient does not bear on it."""
        if self._counts_everyone or self._wholes or self.grows_with_weights:
            return None
        marked = np.logical_or.reduce([column != 0 for column in self.columns])
        return None if marked.all() else marked

    def information(self) -> Floats | None:
        """A row weighs the more, the smaller the group is whose mean it is in."""
        marked, scope = self.informative(), self.scope
        counts = [
            (each, column) for each, column in zip(self._sums, self.columns, strict=True) if each.is_count
        ]
        if counts and not self.grows_with_domain:
            found = sum(column * scope.per_row(self._slopes[each] ** 2) for each, column in counts)
            found = found + scope.per_row(self._slopes.get(EVERYONE, np.zeros(1)) ** 2)
            has_none = scope.count_nonzero((found == 0) if marked is None else (found == 0) & marked) > 0
            return np.where(has_none[scope.cell], 1.0 if marked is None else marked, found)
        return None if marked is None else marked.astype(float)

    def form(self, declared: Form) -> Form:
        return declared if self._outside_limits.any() else self._stated_form

    def limits(self) -> tuple[float, float]:
        if self._is_constant:
            value = float(np.nanmax(self.sample_value()))
            return value, value
        return _LIMITS[self.form(Form.GENERAL)]

    def shown_totals(self) -> Iterator[ShownTotal]:
        yield from (ShownTotal(self.scope, each) for each in self.columns)
        yield ShownTotal(self.scope, np.ones(len(self.scope.cell)), self._counts_everyone)
        yield from (each for whole in self.wider for each in whole.shown_totals())

    def influence(self) -> Influence:
        found, derived, cells = super().influence(), self._derived, self.scope.cells
        found.flag[derived.divides_by_zero & (self.scope.n > 0)] = repeated((flags.ZERO_DENOMINATOR,), 1)
        flags.add(found.flag, self._outside_limits, flags.NOT_OF_ITS_FORM)
        scope, known = self.scope, {}
        groups = [self._values(each) != 0 for each in dict.fromkeys(own.group for own in self._sums) if each]
        if groups:
            known["cases"] = np.min([scope.count_nonzero(each) for each in groups], axis=0)
            in_one_psu = np.any(
                [scope.psus_up_to_two(scope.cell[each], cells, each) == 1 for each in groups], 0
            )
            flags.add(found.flag, in_one_psu & ~np.isnan(found.estimate), flags.CONDITION_IN_ONE_PSU)
        return replace(
            found,
            known=known,
            magnitude=np.nan_to_num(derived.size(self._sizes)) + np.zeros(cells),
            nuisances={own.as_nuisance: self._slopes[leaf][:, None] for leaf, own in self._wholes.items()},
        )

    @cached_property
    def as_nuisance(self) -> Nuisance:
        return Nuisance(self.scope, self.linearized(self.sample_value()))

    def _known(self, weight: Floats, totals: Sequence[Any]) -> dict[Leaf, Any]:
        own, wider = totals[: len(self._sums)], map(self.scope.of_draws, totals[len(self._sums) :])
        return dict(zip([EVERYONE, *self._sums, *self._wholes], [weight, *own, *wider], strict=True))

    @cached_property
    def _sizes(self) -> dict[Leaf, Floats]:
        scope = self.scope
        own = [
            total if (column >= 0).all() else scope.weighted_total(np.abs(column))
            for total, column in zip(self.totals, self.columns, strict=True)
        ]
        return self._known(scope.weight_total, [*own, *(np.abs(each.sample_value()) for each in self.wider)])

    @cached_property
    def _derived(self) -> _Derived:
        with np.errstate(all="ignore"):
            return _derived(self._tree, self._known(self.scope.weight_total, self.inputs), self._sizes)

    @cached_property
    def _slopes(self) -> dict[Leaf, Floats]:
        """They are 0 in a cell that has no estimate."""
        has_value = ~np.isnan(self.sample_value()) & (self.scope.n > 0)
        return {leaf: np.where(has_value, slope, 0.0) for leaf, slope in self._derived.slopes.items()}

    @property
    def _stated_form(self) -> Form:
        return Form(self.estimand.table.form_of(self.estimand.variable) or Form.GENERAL)

    @cached_property
    def _outside_limits(self) -> Bools:
        (least, greatest), value = _LIMITS[self._stated_form], self.sample_value()
        return ((value < least - _CANCELLED) | (value > greatest + _CANCELLED)) & (self.scope.n > 0)

    @cached_property
    def _is_constant(self) -> bool:
        """The universe's share of itself is 1 whatever the sample."""
        if (
            not self._wholes
            or self.scope is not self.estimand.universe
            or np.isnan(self.sample_value()).all()
        ):
            return False
        moved, size = dict(self._slopes), dict.fromkeys(self._slopes, np.zeros(1))
        for whole, own in self._wholes.items():
            outer = moved.pop(whole)
            for leaf, slope in own._slopes.items():
                moved[leaf], size[leaf] = moved.get(leaf, 0.0) + outer * slope, np.abs(outer * slope)
        return all((np.abs(slope) <= _CANCELLED * size[leaf]).all() for leaf, slope in moved.items())


EXPRESSION = Statistic(
    name="expression",
    estimator=FunctionOfTotals,
    form=Form.GENERAL,
    formula="w d Σ (∂θ̂/∂Tⱼ) yⱼ over the expression's totals Tⱼ = Σ w d yⱼ; each whole() adds its own values",
    needs=("expressions",),
    takes=("form", "groups"),
    range_follows_data=True,
    is_index=True,
)
