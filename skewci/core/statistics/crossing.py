"""The percentages of a crossing, whose rows are a variable's categories and whose columns are domains."""

from collections.abc import Iterator, Sequence

import numpy as np

from skewci.core.kernels.arrays import Bools, Floats, Ints, divide
from skewci.core.statistics.estimator import Estimand, Estimator, Form
from skewci.core.statistics.ratio import Proportion
from skewci.core.statistics.scope import WHOLE, Scope
from skewci.core.statistics.statistic import Statistic


class ShareOfBase(Proportion):
    """The share that a category's rows in one domain have of a wider base: the category, or the table.

    Every cell holds all the rows of its base. It is then an ordinary proportion, and its sample size,
    degrees of freedom and binomial intervals are those of the base.
    """

    def __init__(self, scope: Scope, estimand: Estimand, in_domain: Bools, domains: Scope) -> None:
        super().__init__(scope, estimand)
        self._in_domain, self.domains = in_domain, domains

    def response(self, joining: Scope, weight: Floats) -> Floats:
        """Rows that move between domains stay in the base."""
        cases = joining.indicator(self.estimand.variable, self.estimand.measure.category)
        return divide(joining.total(weight * cases), self.scope.weight_total, 0)

    def observed(self, part: slice | Ints = WHOLE) -> Floats:
        return super().observed(part) * self._in_domain[part]

    def limits(self) -> tuple[float, float]:
        """A domain that is alone in its partition has all of every category."""
        is_alone = self.scope.cells == self.estimand.universe.cells
        return int(is_alone and self.estimand.table.percent_of == "category"), 1


class CategoryShare(Proportion):
    """A category's share of its domain, or of the base that the table's `percent_of` names."""

    @classmethod
    def of_variable(cls, scope: Scope, estimands: Sequence[Estimand]) -> Iterator[Estimator]:
        base = estimands[0].table.percent_of
        if base == "table":
            pooled, in_domain = scope.pooled(np.arange(len(scope.cell)))
            return (ShareOfBase(pooled, each, in_domain, scope) for each in estimands)
        if base == "category":
            return (_share_of_category(scope, each) for each in estimands)
        return super().of_variable(scope, estimands)


def _share_of_category(scope: Scope, estimand: Estimand) -> ShareOfBase:
    pooled, in_domain = scope.pooled(
        np.flatnonzero(scope.indicator(estimand.variable, estimand.measure.category))
    )
    return ShareOfBase(pooled, estimand, in_domain, scope)


PROPORTION = Statistic(
    name="proportion",
    estimator=CategoryShare,
    form=Form.SHARE,
    formula="w d (y − θ̂) / Σ w d, with y = 1 in the category and 0 outside it",
    takes=("category", "standardize", "percent_of", "groups"),
    by_category=True,
    range=(0, 1),
    is_proportion=True,
    is_quotient=True,
)
