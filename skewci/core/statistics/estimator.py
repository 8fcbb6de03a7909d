"""What a statistic must compute: its value under any weights, and its linearized values."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from enum import StrEnum, auto
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np

from skewci.core import flags
from skewci.core.cells import Measure, Term
from skewci.core.expression import Node
from skewci.core.kernels.arrays import Bools, Floats, Ints, Objects, divide
from skewci.core.kernels.distribution import Distributions
from skewci.core.kernels.threads import Memo
from skewci.core.statistics.scope import WHOLE, Levels, Scope

# In a central difference this share of a cell's weight keeps about ten digits.
_STEP = 1e-5


class Form(StrEnum):
    """The kind of number that an estimate is, which decides the shape of its `steady` interval."""

    # The part of the rows that are cases, from 0 to 1.
    SHARE = auto()
    # A size, which keeps one sign and is skewed away from 0.
    AMOUNT = auto()
    QUANTILE = auto()
    GENERAL = auto()


class Model(Protocol):
    """A regression's matrix has a column for each of its `terms`, and each parameter belongs to one of those.

    `combinations` gives each of the `reported` from the `parameters`.
    """

    @property
    def terms(self) -> Sequence[Term]: ...

    @property
    def parameters(self) -> Sequence[Term]: ...

    @property
    def term_of(self) -> Ints: ...

    @property
    def reported(self) -> Sequence[Measure]: ...

    @property
    def combinations(self) -> Floats: ...

    @property
    def outcome_levels(self) -> Sequence[str]: ...

    def categories(self, data: Any) -> Mapping[str, Levels]: ...

    def matrix(self, data: Any, rows: Ints | slice) -> Floats: ...

    def outcome(self, data: Any) -> Floats: ...

    def offset(self, data: Any) -> Floats: ...

    def supposing(self, data: Any, column: str, level: str | None) -> Any: ...


class TableRows(Protocol):
    """What a statistic may ask about a table's rows, beyond those of its own scope."""

    def evaluated(self, node: Node) -> Floats:
        """An expression's value in every row of the sample."""
        ...

    def of_line(self, variable: str) -> tuple[Scope, Ints]:
        """The rows that a poverty line is estimated from, with a cell for each line; and each row's line."""
        ...


@dataclass(frozen=True)
class Estimand:
    """One measure of a table. `universe` is its scope in the domain `all`."""

    measure: Measure
    universe: Scope
    # The table's settings. A statistic reads those that it names in `needs` and `takes`.
    table: Any
    rows: TableRows
    model: Model | None = None
    is_compared: bool = False
    # The design's replicates each leave out too few rows to show how a quantile varies.
    has_fine_replicates: bool = False
    # For work that the measure's scopes share, such as a sort.
    memo: Memo = field(default_factory=Memo, compare=False)

    @property
    def variable(self) -> str:
        return self.measure.variable


@dataclass(frozen=True, eq=False)
class Nuisance:
    """Quantities that are estimated from other rows than a domain's and move it, such as poverty lines.

    Each is a cell of `scope`, where `values` are its linearized values.
    """

    scope: Scope
    values: Floats
    # For quantile groups, draws × cuts: the variance of the share that passes from each group to the one
    # before.
    step_variance: Floats | None = None

    def effect(self, slopes: Floats, moves: Floats) -> Floats:
        """How far each cell moves with the quantities. `moves` may have an axis of replicates."""
        quantities = slopes.shape[1]
        draws = self.scope.cells // quantities
        found = slopes.reshape(draws, -1, quantities) @ moves.reshape(draws, quantities, -1)
        return found.reshape(len(slopes), *moves.shape[1:])


@dataclass(frozen=True, kw_only=True)
class Influence:
    """One estimand in one scope: an estimate per cell, and a linearized value per row.

    A cell with no estimate has NaN there, a flag, and values of 0.
    """

    scope: Scope
    estimate: Floats
    values: Floats
    flag: Objects
    # The size of the numbers that cancel in the values, against which an error can be told from rounding.
    magnitude: Floats
    # Cells × one draw's quantities: a cell's values gain these times each quantity's own.
    nuisances: Mapping[Nuisance, Floats] = field(default_factory=dict)
    # Cells × replicates: each replicate's value less the sample's.
    deviations: Floats | None = None
    distributions: Distributions | None = None
    # Further fields of `Estimates` that the statistic knows. They may overrule `on_log_scale`.
    known: dict[str, Any] = field(default_factory=dict)


class ShownTotal(NamedTuple):
    """The weighted totals of `y` in the cells of `scope`. Only an estimate's subject can be sensitive."""

    scope: Scope
    y: Floats
    is_subject: bool = True


class Estimator(ABC):
    """Estimates one estimand in all the cells of one scope at once.

    A subclass gives `value` and `linearized`. Both are on the statistic's `scale`.
    """

    # `value` is measured from here. An origin near the estimate keeps the digits in which replicates differ.
    origin: Floats | float = 0.0
    # The flag of a cell that has rows but no value.
    undefined = flags.UNDEFINED
    # How many arrays of the scope's length it holds while it waits for a pass over the replicate weights.
    arrays_held = 3
    # Whether the estimate changes when all weights are multiplied alike.
    grows_with_weights = False
    # Whether it changes when those of its own domain are.
    grows_with_domain = False

    def __init__(self, scope: Scope, estimand: Estimand) -> None:
        self.scope, self.estimand = scope, estimand

    @classmethod
    def of_variable(cls, scope: Scope, estimands: Sequence[Estimand]) -> Iterator["Estimator"]:
        """An estimator for each measure of one variable. A subclass overrides this to share their work."""
        return (cls(scope, estimand) for estimand in estimands)

    @abstractmethod
    def value(self, weight: Floats) -> Floats:
        """The statistic per cell, where `weight` has a weight for every row of the sample."""

    @abstractmethod
    def linearized(self, value: Floats) -> Floats:
        """e = w ∂θ̂/∂w for each of the scope's rows, given each cell's `value` under the sample's weights."""

    def observed(self, part: slice | Ints = WHOLE) -> Floats:
        """The variable at the scope's rows, or at a part of them."""
        return self.scope.numbers(self.estimand.variable, part)

    def sample_value(self) -> Floats:
        return self.value(self.scope.sample.weight)

    def limits(self) -> tuple[float, float]:
        """The least and the greatest estimate that the variable's values allow."""
        return -math.inf, math.inf

    def form(self, declared: Form) -> Form:
        """The statistic's own form, unless the variable's values call for another."""
        return declared

    def denominators(self) -> Floats:
        """Per cell, what the estimate's weighted sum is divided by."""
        return self.scope.weight_total

    def denominator_shares(self) -> Floats | None:
        """Each row's share of its cell's denominator, if the statistic is a quotient."""
        return None

    def information(self) -> Floats | None:
        """Per row, the expected variance of e/w, up to a factor per cell. None if it is the same for all."""
        return None

    def informative(self) -> Bools | None:
        """The rows that bear on the estimate at all. None if they all do."""
        return None

    def on_own_scale(self) -> "Estimator | None":
        """Gives the estimate itself under other weights, if that cannot be had from `value`."""
        return None

    def shown_totals(self) -> Iterator[ShownTotal]:
        """The totals that a published estimate may give away, if its statistic `can_be_protected`."""
        yield ShownTotal(self.scope, self.observed())
        yield ShownTotal(self.scope, np.ones(len(self.scope.cell)), is_subject=False)

    def influence(self) -> Influence:
        scope, value = self.scope, self.sample_value()
        estimate = np.where(scope.n > 0, value + self.origin, np.nan)
        values, failed = self.linearized(np.nan_to_num(value)), np.isnan(estimate) & (scope.n > 0)
        flag = flags.none(scope.cells)
        flags.add(flag, scope.n == 0, flags.NO_DATA)
        flags.add(flag, failed, self.undefined)
        return Influence(
            scope=scope,
            estimate=estimate,
            values=np.where(failed[scope.cell], 0.0, values) if failed.any() else values,
            flag=flag,
            magnitude=np.abs(value) + np.abs(estimate) / 100,
        )


class FromTotals(Estimator):
    """A function of weighted totals. Such statistics share one fast pass over the replicate weights."""

    arrays_held = 0
    # Estimators on the whole universe, whose values follow its own totals in `from_totals`.
    wider: "Sequence[FromTotals]" = ()

    def __init__(self, scope: Scope, estimand: Estimand) -> None:
        super().__init__(scope, estimand)
        # The rows, each in its own domain.
        self.domains = scope

    @abstractmethod
    def summed(self, part: slice) -> tuple[Floats, ...]:
        """The columns whose weighted totals it needs, at a part of the scope's rows."""

    @abstractmethod
    def from_totals(self, weight: Floats, /, *totals: Any) -> Floats:
        """The statistic, from Σw and the totals of `summed`. Their last axis runs over the cells."""

    @cached_property
    def columns(self) -> tuple[Floats, ...]:
        return self.summed(WHOLE)

    @cached_property
    def totals(self) -> tuple[Floats, ...]:
        return tuple(self.scope.weighted_total(column) for column in self.columns)

    @property
    def inputs(self) -> list[Floats]:
        return [*self.totals, *(each.sample_value() for each in self.wider)]

    def sample_value(self) -> Floats:
        return self.from_totals(self.scope.weight_total, *self.inputs)

    def value(self, weight: Floats) -> Floats:
        scope, own = self.scope, self.scope.at(weight)
        totals = (scope.total(own * each) for each in self.columns)
        return self.from_totals(scope.total(own), *totals, *(each.value(weight) for each in self.wider))

    def response(self, joining: Scope, weight: Floats) -> Floats:
        """How fast each cell's value moves as the rows of `joining` enter it, per unit of their `weight`."""
        on_joining = copy(self)
        on_joining.scope = joining
        added = [joining.total(weight), *(joining.total(weight * each) for each in on_joining.summed(WHOLE))]
        own, wider = [self.scope.weight_total, *self.totals], self.inputs[len(self.totals) :]
        step = _STEP * divide(np.abs(own[0]), joining.total(np.abs(weight)), 0)
        ahead, behind = (
            self.from_totals(
                *(total + sign * step * more for total, more in zip(own, added, strict=True)), *wider
            )
            for sign in (1, -1)
        )
        return np.nan_to_num(divide(ahead - behind, 2 * step, 0))
