"""Predictive margins: a model's mean prediction with every row set to one level of a column."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from skewci.core import flags
from skewci.core.cells import Domain, Margin, MarginComparison, in_its_domain
from skewci.core.kernels.arrays import Bools, Floats, Ints, divide
from skewci.core.kernels.threads import Memo
from skewci.core.statistics.estimator import Estimand, Estimator, Form, Influence
from skewci.core.statistics.fit import Prediction
from skewci.core.statistics.model import CellFit, DomainModels, is_estimable
from skewci.core.statistics.scope import Scope

# A margin's linearized value, as `skewci explain` prints it.
FORMULA = (
    "w d (μ − m) / Σ w d + gᵀe_β, with μ its prediction at the margin's level, m the mean of μ, "
    "g the mean of ∂μ/∂β, and e_β its values for the coefficients"
)


@dataclass(frozen=True)
class _Supposed:
    """The model's matrix with every row at one level: `base`, plus `change` in the columns `changed`."""

    base: Floats
    changed: Ints
    change: Floats
    offset: Floats

    def rows(self, places: Ints) -> "_Supposed":
        if len(places) == len(self.base):
            return self
        return _Supposed(self.base[places], self.changed, self.change[places], self.offset[places])

    def score(self, coefficients: Floats) -> Floats:
        return self.base @ coefficients + self.change @ coefficients[self.changed]

    def total(self, weight: Floats) -> Floats:
        total = weight @ self.base
        total[self.changed] += weight @ self.change
        return total

    def is_estimable(self, aliases: Floats) -> bool:
        """Whether the data determine every row's prediction."""
        matrix = self.base.copy()
        matrix[:, self.changed] += self.change
        return bool(is_estimable(matrix, aliases).all())


class Predictions:
    """A scope's margins m = Σ s μ, with s = w/Σw and μ the prediction at the level (Graubard and Korn 1999).

    e = s (μ − m) + gᵀe_β, with g = Σ s μ′ x. The first term is the error in the covariates' distribution, and
    the second that in the coefficients.
    """

    def __init__(self, models: DomainModels, limits: tuple[float, float]) -> None:
        self.models, self.limits, self._scope = models, limits, models.scope
        self._memo, self._bases = Memo(), dict[str, Floats]()
        self._last: tuple[Floats | None, Memo] = None, Memo()

    def under(self, weight: Floats, margin: Margin, within: Domain) -> Floats:
        """The margin in each cell, with the model fitted again under other weights."""
        if self._last[0] is not weight:
            self._last = weight, Memo()

        def find() -> Floats:
            own, found = self._scope.at(weight) * self.inside(within), np.full(self._scope.cells, np.nan)
            for fit, gamma in self.models.refits(weight):
                predicted = self._predict(margin, fit, gamma).mean
                found[fit.cell] = divide(own[fit.places] @ predicted, own[fit.places].sum())
            return found

        return self._last[1].get((margin, within), find)

    def sampled(self, margin: Margin, within: Domain) -> tuple[Floats, Floats, Floats]:
        """The margin in each cell, its linearized values, and g as cells × parameters.

        A cell that lacks the level has no margin.
        """
        scope, weight = self._scope, self._scope.weight * self.inside(within)
        found, values = np.full(scope.cells, np.nan), np.zeros(len(scope.cell))
        gradients = np.zeros((scope.cells, len(self.models.model.parameters)))
        for fit in self.models.fits:
            own = weight[fit.places]
            supposed = self._supposed(margin.level).rows(fit.places[own != 0]) if fit.aliases.size else None
            if not own.sum() or (supposed and not supposed.is_estimable(fit.aliases)):
                continue
            (predicted, gradient), share = self._predict(margin, fit, fit.gamma), own / own.sum()
            found[fit.cell], gradients[fit.cell] = share @ predicted, gradient(share)
            through_model = fit.values(gradients[fit.cell, fit.held][None])[0]
            values[fit.places] = share * (predicted - found[fit.cell]) + through_model
        return found, values, gradients

    def inside(self, domain: Domain) -> Floats:
        """1 for the rows that a margin is averaged over."""
        marks = (self._scope.indicator(*each) for each in domain.pairs)
        return self._memo.get(
            ("inside", domain), lambda: math.prod(marks, start=np.ones(len(self._scope.cell)))
        )

    def _supposed(self, level: Domain) -> _Supposed:
        def make() -> _Supposed:
            model, scope = self.models.model, self._scope
            data = model.supposing(scope.sample.data, *level.pairs[0])
            matrix = model.matrix(data, scope.selection)
            base = self._bases.setdefault(level.columns[0], matrix)
            changed = np.flatnonzero((matrix != base).any(axis=0))
            return _Supposed(
                base, changed, matrix[:, changed] - base[:, changed], scope.at(model.offset(data))
            )

        return self._memo.get(level, make)

    def _predict(self, margin: Margin, fit: CellFit, gamma: Floats) -> Prediction:
        """Each row keeps its own exposure."""
        model, parameters = self.models.model, np.zeros(len(fit.held))
        parameters[fit.held] = fit.coefficients(gamma)
        level = model.outcome_levels.index(margin.outcome_level) if model.outcome_levels else 0
        rows = self._supposed(margin.level).rows(fit.places)
        found = self.models.family.predict(rows, parameters, len(model.outcome_levels), level)
        if self.models.exposure is None:
            return found
        exposure = self.models.exposure[fit.places]
        return Prediction(found.mean * exposure, lambda share: found.gradient(share * exposure))


class MarginEstimator(Estimator):
    """One margin, or a linear combination of margins. A ratio is a difference of their logarithms."""

    def __init__(self, scope: Scope, estimand: Estimand, predictions: Predictions) -> None:
        super().__init__(scope, estimand)
        self._predictions, self._models = predictions, predictions.models
        own, self._within = in_its_domain(estimand.measure)
        assert isinstance(own, Margin | MarginComparison)
        margins, multipliers = ([own], (1.0,)) if isinstance(own, Margin) else (own.margins, own.multipliers)
        self._margins, self._multipliers = margins, np.array(multipliers)
        self._is_ratio = own.kind.is_ratio

    def value(self, weight: Floats) -> Floats:
        """A ratio R is given as log R̂ + R/R̂ − 1, so that its replicates measure the ratio's own error."""
        margins = np.array([self._predictions.under(weight, each, self._within) for each in self._margins])
        value, centre = self._combined(margins), self.sample_value()
        return centre + np.expm1(value - centre) if self._is_ratio else value

    def sample_value(self) -> Floats:
        return self._combined(self._sampled[0])

    def linearized(self, value: Floats) -> Floats:
        parts = zip(self._slopes, self._sampled[1], strict=True)
        return np.sum([self.scope.per_row(slope) * own for slope, own in parts], axis=0)

    def information(self) -> Floats:
        """That of the combination of coefficients which the margin follows."""
        combined = np.einsum("lc,lct->ct", np.nan_to_num(self._slopes), self._sampled[2])
        return self._models.information([combined[fit.cell, fit.held] for fit in self._models.fits])

    @property
    def _slopes(self) -> Floats:
        """Levels × cells: how the estimate moves with each margin."""
        margins = self._sampled[0]
        slopes = divide(1, margins, 0) if self._is_ratio else np.ones_like(margins)
        return slopes * self._multipliers[:, None]

    def limits(self) -> tuple[float, float]:
        if self._is_ratio:
            return 0, math.inf
        ends = np.sort(np.outer(self._multipliers, self._predictions.limits), axis=1).sum(axis=0)
        return ends[0], ends[1]

    def form(self, declared: Form) -> Form:
        """A margin is in the outcome's units: a share of a 0/1 outcome, and an amount of a count."""
        return Form.SHARE if self.limits() == (0, 1) else Form.AMOUNT

    def influence(self) -> Influence:
        scope, margins, estimate = self.scope, self._sampled[0], self.sample_value()
        flag, missing = self._models.flag.copy(), np.isnan(estimate)
        counts, alone = zip(*(self._rows_at(*each.level.pairs[0]) for each in self._margins), strict=True)
        n = scope.count_nonzero(self._predictions.inside(self._within)).astype(np.intp)
        flags.add(flag, (n == 0) & ~flags.has(flag), flags.NO_DATA)
        self._models.flag_missing(flag, np.isnan(margins.sum(axis=0)), np.min(counts, axis=0))
        flags.add(flag, missing & ~flags.has(flag), flags.MARGIN_NOT_POSITIVE)
        flags.add(flag, np.any(alone, axis=0) & ~missing, flags.CATEGORY_IN_ONE_PSU)
        return Influence(
            scope=scope,
            estimate=estimate,
            values=np.where(missing[scope.cell], 0.0, self.linearized(estimate)),
            flag=flag,
            magnitude=np.ones(scope.cells) if self._is_ratio else np.abs(margins).sum(axis=0),
            known={
                "on_log_scale": np.full(scope.cells, self._is_ratio),
                "cases": np.min([*counts, n], axis=0),
                "n": n,
            },
        )

    @cached_property
    def _sampled(self) -> tuple[Floats, Sequence[Floats], Floats]:
        margins, values, gradients = zip(
            *(self._predictions.sampled(each, self._within) for each in self._margins), strict=True
        )
        return np.array(margins), values, np.array(gradients)

    def _combined(self, margins: Floats) -> Floats:
        if self._is_ratio:
            margins = np.log(np.where(margins > 0, margins, np.nan))
        return self._multipliers @ margins

    def _rows_at(self, column: str, level: str) -> tuple[Floats, Bools]:
        """Per cell, how many rows have the level, and whether they all lie in one PSU.

        A value of a number rests on all the rows.
        """
        scope = self.scope
        is_category = column in self._models.model.categories(scope.sample.data)
        inside = scope.indicator(column, level) > 0 if is_category else np.ones(len(scope.cell), dtype=bool)
        return scope.count_nonzero(inside), scope.psus_up_to_two(scope.cell[inside], scope.cells, inside) < 2
