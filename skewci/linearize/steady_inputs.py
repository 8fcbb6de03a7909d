"""What `steady` needs to know about each cell's rows. It is given as fields of `Estimates`."""

from dataclasses import replace
from typing import Any

import numpy as np

from skewci.core.kernels.arrays import Bools, Floats, Ints, central_sums, divide
from skewci.core.records.plan import Plan
from skewci.core.records.survey import Survey
from skewci.core.variance import variance_of
from skewci.core.variance.working_model import WorkingModel
from skewci.linearize.measures import Measured
from skewci.linearize.nuisances import power_sums
from skewci.linearize.pieces import Piece


def added(survey: Survey, plan: Plan, partitions: list[Measured], pieces: list[Piece]) -> list[Piece]:
    """One measure's pieces with those fields. The first partition is the table's whole universe."""
    statistic = plan.statistic
    # A total subtracts no estimate from its rows, and neither does a domain's share of the whole.
    is_uncentred = partitions[0].estimator.grows_with_domain
    is_levered = not (is_uncentred or variance_of(survey.sample.settings).allows_for_leverage)
    has_cases = (statistic.is_total or statistic.is_quotient) and 0 in partitions[0].limits
    found, usual_size, models = [], None, _working_models(survey, plan, partitions)
    for measured, piece, model in zip(partitions, pieces, models, strict=True):
        scope, informative = measured.influence.scope, measured.estimator.informative()
        # A mean of k equal PSUs has ℓ = 1/k, and leaves their residuals k − 1 degrees of freedom.
        df = model.df if is_uncentred else np.fmin(model.df, divide(1, model.leverage) - 1)
        cells = replace(
            piece.cells,
            weight_df=df,
            leverage=model.leverage * is_levered,
            prior_size=model.size,
            **_row_moments(survey.sample.rows_in_draw, measured, model.uncertain),
        )
        if informative is not None:
            cells = replace(
                cells, informative_n=scope.count_nonzero(informative), informative_df=model.most_df
            )
        if has_cases:
            share, size = _cases(measured, model.uncertain, informative)
            if usual_size is None:
                usual_size = _usual_size(measured, size, statistic.by_category)
            size = np.where(share > 0, size, usual_size[cells.draw])
            # The estimate if each row had y = 1, in each group of a standard population.
            own = measured.estimator
            weight = (
                own.scope.weight_total
                if informative is None
                else own.scope.weighted_total(informative.astype(float))
            )
            per_size = divide(weight, 1 if statistic.is_total else own.denominators())
            if plan.standard is not None and own.scope is not scope:
                per_size = per_size.reshape(scope.cells, -1) @ plan.standard.shares
            cells = replace(cells, case_share=share, all_cases=size * per_size)
        found.append(replace(piece, cells=cells))
    return found


def _working_models(survey: Survey, plan: Plan, partitions: list[Measured]) -> list[WorkingModel]:
    universe, *parts = partitions
    found, whole = [_working_model(survey, plan, each, None) for each in parts], universe.influence.scope
    # A row's information in a model or a standardized estimate depends on its domain.
    adds_up = whole.cells == 1 and plan.standard is None and not plan.statistic.is_model
    covering = (
        own.products
        for each, own in zip(parts, found, strict=True)
        if adds_up and len(each.influence.scope.cell) == len(whole.cell)
    )
    return [_working_model(survey, plan, universe, next(covering, None)), *found]


def _working_model(survey: Survey, plan: Plan, measured: Measured, products: Floats | None) -> WorkingModel:
    """Measures share it where it depends on the weights alone."""
    scope, groups = measured.influence.scope, measured.estimator.scope
    information = measured.estimator.information()
    of_design = variance_of(survey.sample.settings).working_model

    def find() -> WorkingModel:
        if plan.standard is None or groups is scope:
            return of_design(survey, scope, information, products)
        shares = np.tile(plan.standard.shares, scope.cells)
        standardized = (divide(shares, measured.estimator.denominators(), 0.0) ** 2)[groups.cell]
        return of_design(survey, scope, standardized * (1 if information is None else information), None)

    return groups.memo.get("working model", find) if information is None else find()


def _row_moments(in_draw: Ints, measured: Measured, uncertain: Floats | None) -> dict[str, Any]:
    """Σe² and Σe³ with each e times √(1 − f). A total's are about their mean over the sample's rows."""
    scope, values = measured.influence.scope, measured.influence.values
    rows = scope.of_draws(in_draw).astype(float)
    if measured.influence.nuisances:
        factor = None
        if uncertain is not None:
            # Outside the domain, rows are taken to be sampled at its own mean rate.
            factor = np.full(len(scope.sample.weight), np.sqrt(uncertain.mean()) if len(uncertain) else 1)
            factor[scope.selection] = np.sqrt(uncertain)
        first, second, third = power_sums(measured.influence, [1, 2, 3], factor)
        mean = first / rows
        squares = np.maximum(second - mean * first, 0)
        return {"row_variance": squares, "row_third": third - 3 * mean * second + 2 * mean * mean * first}
    if uncertain is not None:
        values = values * np.sqrt(uncertain)
    if not measured.estimator.grows_with_weights:
        squares = values * values
        return {"row_variance": scope.total(squares), "row_third": scope.total(squares * values)}
    _, squares, cubes = central_sums(scope.cell, values, rows, rows - scope.n)
    return {"row_variance": squares, "row_third": cubes}


def _cases(measured: Measured, uncertain: Floats | None, informative: Bools | None) -> tuple[Floats, Floats]:
    """The share of the weight with y ≠ 0, and its mean y. Rows taken with certainty do not count."""
    scope, y = measured.influence.scope, measured.estimator.observed()
    weight = scope.weight if uncertain is None else scope.weight * (uncertain > 0)
    weight = weight if informative is None else weight * informative
    whole = scope.weight_total if weight is scope.weight else scope.total(weight)
    cases = whole if y.all() else scope.total(weight * (y != 0))
    return divide(cases, whole), divide(scope.total(weight * y), cases)


def _usual_size(universe: Measured, size: Floats, by_category: bool) -> Floats:
    """The size of a case in a domain that has none: that in the universe, or 1 for a variable from 0 to 1."""
    if by_category:
        return np.ones(len(size))
    is_bounded = universe.influence.scope.extremes(universe.estimator.estimand.variable) == (0, 1)
    return np.nan_to_num(size, nan=1.0) if is_bounded else size
