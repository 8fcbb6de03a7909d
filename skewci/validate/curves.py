"""Plans the points of the curves that a figure draws."""

from collections.abc import Iterator, Sequence

import numpy as np

from skewci.core.cells import Curve, Term
from skewci.core.data.model_matrix import Coded, values_of
from skewci.core.data.splines import natural_spline
from skewci.core.errors import InputError
from skewci.core.kernels.arrays import Bools, Floats

_STEPS, _SPLINE_POINTS = 60, 24


def survival_curve(variable: str, event_times: Floats, until: float) -> list[Curve]:
    """At the events' times. If they are many, at their quantiles and at even steps, for the thin tail."""
    own = event_times[event_times <= until]
    times = np.unique(own)
    if len(times) > _STEPS:
        quantiles = np.quantile(own, np.linspace(0, 1, _STEPS // 3), method="inverted_cdf")
        times = np.concatenate([quantiles, np.linspace(0, until, _STEPS + 1)[1:]])
    return [Curve(variable, each) for each in np.unique([*times, until]).tolist()]


def spline_curves(coded: Coded, parameters: Sequence[Term], used: Bools) -> Iterator[tuple[Curve, Floats]]:
    """Each point with its multipliers: a main effect across 98% of the rows, less that at their median."""
    for at, knots in coded.knots.items():
        predictor = coded.formula.predictors[at]
        if any(predictor.column in each.columns and len(each.factors) > 1 for each in parameters):
            raise InputError(
                f"`{predictor.column}` is in an interaction, so it has no one curve to draw. Remove "
                "`figure`, or fit the model in each group with `by`."
            )
        low, middle, high = np.quantile(values_of(coded.data, predictor)[used], [0.01, 0.5, 0.99])
        reference = float(f"{middle:.4g}")
        points = np.array(
            [each for each in np.unique(np.linspace(low, high, _SPLINE_POINTS)) if each != reference]
        )
        moves = natural_spline(points, knots) - natural_spline(np.array([reference]), knots)
        main = [each for each in parameters if each.factors == ((predictor.column, None),)]
        for variable in dict.fromkeys(each.variable for each in main):
            terms = tuple(each for each in main if each.variable == variable)
            for point, own in zip(points.tolist(), moves, strict=True):
                multipliers = np.zeros(len(parameters))
                multipliers[[parameters.index(each) for each in terms]] = own
                yield Curve(variable, point, predictor.column, reference, terms), multipliers
