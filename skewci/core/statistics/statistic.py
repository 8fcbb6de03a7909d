"""The record that defines a statistic. The rest of skewci reads its traits, and never its name."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Literal

import numpy as np

from skewci.core.errors import InputError, data_rows
from skewci.core.kernels.arrays import Bools, Floats
from skewci.core.statistics.estimator import Estimator, Form
from skewci.core.statistics.fit import Family


class Scale(Enum):
    """What the estimator's values belong to, and so where the interval is made."""

    # The estimate itself.
    OWN = auto()
    # Its logarithm. The estimate and the bounds are exponentiated afterwards.
    LOG = auto()
    # The share of the weight at or below it. The bounds are mapped back through the distribution.
    SHARE_BELOW = auto()


@dataclass(frozen=True)
class AllowedValues:
    """The values that a variable or an outcome may take. `rule` and `remedy` word the refusal of others."""

    allows: Callable[[Floats], Bools]
    rule: str
    remedy: str

    def check(self, role: str, column: str, values: Floats, used: Bools) -> None:
        """Refuses the column if a `used` row has a value that is neither missing nor allowed."""
        if (other := used & ~np.isnan(values) & ~self.allows(values)).any():
            raise InputError(
                f"the {role} '{column}' {self.rule}, but is {values[other][0]:g} or another "
                f"value in {data_rows(np.flatnonzero(other))}. {self.remedy.format(column)}"
            )


ZERO_OR_ONE = AllowedValues(lambda y: (y == 0) | (y == 1), "must be 0 or 1", "Derive one, as `{} == 1`.")


@dataclass(frozen=True, kw_only=True)
class Statistic:
    name: str
    estimator: type[Estimator]
    # A row's linearized value e, as `skewci explain` prints it.
    formula: str
    form: Form
    # The keys that a table must give, and those that it may give beside the keys of every table.
    needs: tuple[str, ...] = ("variables",)
    takes: tuple[str, ...] = ()
    # The variables are read as categories, and each category is estimated.
    by_category: bool = False
    scale: Scale = Scale.OWN
    # What the statistic can be by its definition.
    range: tuple[float, float] = (-math.inf, math.inf)
    # Its intervals are cut at the estimator's `limits`, which allow for the variable's signs, too.
    range_follows_data: bool = False
    # It is the share of the rows in a category, so the binomial methods and rules apply.
    is_proportion: bool = False
    # It is Σwy, so it grows with the weights. Other statistics keep their value if all weights are scaled.
    is_total: bool = False
    # It is Σwy / Σwx, so each row has a share of the denominator.
    is_quotient: bool = False
    # It measures spread or inequality, and so rests on a tail that a small sample may miss.
    is_spread: bool = False
    # It has no unit and keeps its name when it is shown per 100.
    is_index: bool = False
    # In K independent rows it falls short by about this over K, as a share of itself.
    bias: float = 0.0
    # It is a chance, and so is shown in percent, although it is no plain proportion.
    is_chance: bool = False
    # For a model: its family, the range of its predictions, and what a coefficient's exponential is, if
    # anything.
    family: Family | None = None
    predicted_range: tuple[float, float] = (-math.inf, math.inf)
    ratio: Literal["odds_ratio", "rate_ratio", "hazard_ratio", ""] = ""
    # The same statistic under each other `link`.
    links: Mapping[str, "Statistic"] = field(default_factory=dict, compare=False)
    outcome: AllowedValues | None = None

    @property
    def is_model(self) -> bool:
        return self.family is not None

    @property
    def has_link(self) -> bool:
        """A model's coefficients are on a scale such as the logit's."""
        return self.is_model and (bool(self.ratio) or self.range_follows_data)

    @property
    def can_be_protected(self) -> bool:
        """It tells no more of a contributor than the estimator's `shown_totals` do."""
        return self.is_total or self.is_quotient or self.is_proportion or "expressions" in self.needs

    @property
    def is_on_log_scale(self) -> bool:
        return self.scale is Scale.LOG

    @property
    def has_third_moment(self) -> bool:
        return self.scale is not Scale.SHARE_BELOW
