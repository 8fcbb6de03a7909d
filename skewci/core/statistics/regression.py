"""Regression coefficients: e = w A s, with s a row's score and A the inverse of the likelihood's curvature.

Under a canonical link that is w (A x)_j (y − μ), with A = (Σ w μ′ x xᵀ)⁻¹ (Kott 2020, equation 11).
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from skewci.core import flags
from skewci.core.kernels.arrays import Floats
from skewci.core.statistics import links
from skewci.core.statistics.cox import ProportionalHazards
from skewci.core.statistics.estimator import Estimand, Estimator, Form, Influence
from skewci.core.statistics.margins import MarginEstimator, Predictions
from skewci.core.statistics.model import DomainModels
from skewci.core.statistics.multinomial import Multinomial
from skewci.core.statistics.ordinal import ProportionalOdds
from skewci.core.statistics.scope import Scope
from skewci.core.statistics.statistic import ZERO_OR_ONE, AllowedValues, Statistic


class Coefficient(Estimator):
    """One reported coefficient of a model that is fitted in each cell."""

    arrays_held = 0

    def __init__(self, scope: Scope, estimand: Estimand, models: DomainModels) -> None:
        super().__init__(scope, estimand)
        self._models, self._at = models, models.model.reported.index(estimand.measure)
        self.origin = models.coefficients[self._at]

    @classmethod
    def of_variable(cls, scope: Scope, estimands: Sequence[Estimand]) -> Iterator[Estimator]:
        # The table's own model must fit. One that fails in a smaller domain, or in a draw, is flagged.
        must_fit = scope is estimands[0].universe and scope.sample.draws is None
        models = DomainModels(scope, estimands[0], must_fit)
        predictions = Predictions(models, estimands[0].table.definition.predicted_range)
        return (
            MarginEstimator(scope, each, predictions)
            if each.measure.kind.of_margins
            else cls(scope, each, models)
            for each in estimands
        )

    def value(self, weight: Floats) -> Floats:
        return self._models.moves(weight)[self._at]

    def sample_value(self) -> Floats:
        return np.zeros(self.scope.cells)

    def linearized(self, value: Floats) -> Floats:
        return self._models.values[self._at]

    def information(self) -> Floats:
        return self._models.information([fit.reporting[self._at] for fit in self._models.fits])

    def influence(self) -> Influence:
        models, at = self._models, self._at
        estimate, flag = models.coefficients[at], models.flag.copy()
        models.flag_missing(flag, np.isnan(estimate), models.category_rows[at])
        flags.add(flag, models.rests_on_one_psu[at] & ~np.isnan(estimate), flags.CATEGORY_IN_ONE_PSU)
        return Influence(
            scope=self.scope,
            estimate=estimate,
            values=models.values[at],
            flag=flag,
            magnitude=models.magnitude[at],
            known={"cases": models.category_rows[at], "r_squared": models.r_squared},
        )


_KEYS = ("reference", "combinations", "bonferroni")
_MARGINS = ("margins", "margins_by")
_model = partial(
    Statistic, estimator=Coefficient, form=Form.GENERAL, needs=("formula",), takes=(*_KEYS, *_MARGINS)
)
_of_chances = partial(_model, range_follows_data=True, predicted_range=(0, 1))
_ANY = "w d (A s)_j, with s its score ∂ℓ/∂β and A the inverse of −Σ w d ∂²ℓ/∂β²"

LINEAR = _model(
    name="linear", family=links.IDENTITY, formula="w d (A x)_j (y − xᵀβ̂), with A = (Σ w d x xᵀ)⁻¹"
)
_LOGIT = _of_chances(
    name="logistic",
    family=links.LOGIT,
    formula="w d (A x)_j (y − μ), with μ the fitted probability and A = (Σ w d μ(1 − μ) x xᵀ)⁻¹",
    takes=(*_KEYS, *_MARGINS, "link"),
    ratio="odds_ratio",
    outcome=ZERO_OR_ONE,
)
LOGISTIC = replace(
    _LOGIT,
    links={
        name: replace(_LOGIT, family=link, formula=_ANY, ratio="")
        for name, link in {"probit": links.PROBIT, "cloglog": links.CLOGLOG}.items()
    },
)
POISSON = _model(
    name="poisson",
    family=links.LOG,
    formula="w d (A x)_j (y − μ), with μ the fitted count and A = (Σ w d μ x xᵀ)⁻¹",
    takes=(*_KEYS, *_MARGINS, "exposure"),
    range_follows_data=True,
    predicted_range=(0, math.inf),
    ratio="rate_ratio",
    outcome=AllowedValues(
        lambda y: y >= 0, "must not be negative", "Declare such codes under `data.missing`."
    ),
)
ORDINAL = _of_chances(name="ordinal", family=ProportionalOdds(), formula=_ANY, ratio="odds_ratio")
MULTINOMIAL = _of_chances(
    name="multinomial",
    family=Multinomial(),
    formula=_ANY,
    takes=("reference", "combinations", *_MARGINS),
    ratio="odds_ratio",
)
COX = _model(
    name="cox",
    family=ProportionalHazards(),
    formula="w d (A s)_j, with s its score residual and A the inverse of the partial likelihood's curvature",
    needs=("formula", "time"),
    takes=_KEYS,
    ratio="hazard_ratio",
    outcome=ZERO_OR_ONE,
)
