"""The steps that turn the base weights into the final ones."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, Protocol

import numpy as np

from skewci.core.config.calibration import Calibration, TotalName
from skewci.core.kernels.arrays import Bools, Floats, Ints, divide, sums
from skewci.core.kernels.gram import GramInverse


@dataclass(frozen=True, eq=False)
class Margins:
    """A step's variables x, with numeric columns centred and scaled.

    Rows of one `kind` have the same x, which is that row of the sparse kinds × totals matrix `of_kind`. Rows
    that the step leaves out have the last kind, whose x is empty.
    """

    totals: tuple[TotalName, ...]
    names: tuple[str, ...]
    kind: Ints
    of_kind: Any
    # The known totals in the user's units. None where the sample gives its own.
    stated: Floats | None
    # A total in the user's units is scale × (the matrix's total) + centre × (the size of its group).
    scale: Floats
    centre: Floats
    group: Ints
    # The categories of the variable that has the most. They add up to the groups' sizes.
    counted: Bools
    # True where a kind is a household, and x the mean over its members.
    by_household: bool = False

    @cached_property
    def matrix(self) -> Any:
        """Rows × totals."""
        return self.of_kind[self.kind]

    @cached_property
    def membership(self) -> Any:
        """Kinds × totals: 1 where a kind is in the total's group or category, even if its x is 0."""
        own = self.of_kind
        return type(own)((np.ones(len(own.data)), own.indices, own.indptr), own.shape)

    def by_kind(self, values: Floats) -> Floats:
        return sums(self.kind, values, self.of_kind.shape[0])

    def met_by(self, weight: Floats) -> Floats:
        """The totals that `weight` gives, in the user's units."""
        totals = self.of_kind.T @ self.by_kind(weight)
        return self.scale * totals + self.centre * self.group_sizes(totals)[self.group]

    def group_sizes(self, totals: Floats) -> Floats:
        return sums(self.group, totals * self.counted, self.group.max() + 1)

    def inverse(self, slope_by_kind: Floats) -> GramInverse:
        """A generalized inverse of Σ slope·x xᵀ."""
        return GramInverse(self.of_kind, slope_by_kind, self.counted & (not self.by_household))


@dataclass(frozen=True)
class Derivatives:
    """How a step's weight w follows from the incoming weight u and the score s = xᵀq, per row.

    q solves Σ w x = T, or Σ w x = Σ u x if the step `keeps_totals`.
    """

    margins: Margins
    keeps_totals: bool
    # ∂w/∂s, which is uξ′ in a calibration.
    slope: Floats
    # ∂w/∂u.
    carry: Floats
    # The row's part in that equation: w, or w − u.
    moved: Floats
    # The score is zᵀq, with z the row's `membership` in place of x.
    is_by_total: bool = False

    @property
    def instruments(self) -> Any:
        """Rows × totals: z."""
        return self.margins.membership[self.margins.kind] if self.is_by_total else self.margins.matrix

    def solver(self) -> Callable[[Floats], Floats]:
        """Multiplies by a generalized inverse of Σ slope·x zᵀ."""
        slope = self.margins.by_kind(self.slope)
        if self.is_by_total:
            return partial(np.multiply, divide(1, self.margins.of_kind.T @ slope, 0))
        return self.margins.inverse(slope).solve


class Step(Protocol):
    """One entry of `design.calibration`, bound to the data. `kept` marks the rows that keep a weight."""

    settings: Calibration
    kept: Bools

    @property
    def margins(self) -> Margins: ...

    def apply(self, incoming: Floats, times: Floats | None = None) -> Floats:
        """The step's weights. In a replicate, `times` is how many times each row counts."""
        ...

    def derivatives(self, incoming: Floats, weight: Floats) -> Derivatives: ...


@dataclass(frozen=True)
class Weighting:
    """The weighting steps, and the weights that they gave.

    `weights` holds the base weights, and then those after each step.
    """

    steps: Sequence[Step]
    weights: Sequence[Floats]

    def derivatives(self) -> list[Derivatives]:
        return [step.derivatives(*self.weights[at : at + 2]) for at, step in enumerate(self.steps)]
