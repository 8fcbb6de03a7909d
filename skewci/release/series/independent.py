"""The moments of a change or an average over independent samples."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from skewci.core import flags
from skewci.core.kernels.arrays import Floats, divide, repeated
from skewci.core.records.estimates import Moments
from skewci.core.records.plan import Comparisons
from skewci.core.statistics.estimator import Form
from skewci.linearize import contrasts
from skewci.linearize.contrasts import steady_inputs_of
from skewci.moments.correction import Correction


def across_periods(count: int, multipliers: Sequence[float]) -> Comparisons:
    """For each of `count` cells, the combination of its copies in the periods, which stand end to end."""
    return Comparisons.unnamed(np.arange(len(multipliers) * count).reshape(-1, count).T, multipliers)


def independent(sides: Moments, slope: Floats, multipliers: Sequence[float]) -> Moments:
    """Σ cθ̂ has v = Σ c²v and m3 = Σ c³m3, and b·v likewise; ν is Welch's.

    These are the moments of a contrast of domains in the samples stacked, each with strata of its own.
    `sides` holds the periods' cells end to end, and `slope` gives their own units.
    """
    count = len(sides) // len(multipliers)
    terms, first = across_periods(count, multipliers), sides.take(slice(count))
    factor = slope * np.repeat(multipliers, count)

    def by_period(values: NDArray[Any]) -> NDArray[Any]:
        return values.reshape(len(multipliers), count)

    def added(values: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(by_period(values).sum(axis=0))

    # A side without variance has no b or ν, and adds nothing.
    varies = sides.variance > 0
    parts = np.where(sides.variance == 0, 0.0, sides.variance * factor**2)
    estimate, variance = contrasts.combine(terms, sides.estimate), added(parts)
    effective = divide(variance**2, added(np.where(varies, parts**2 / sides.effective_df, 0.0)))
    with np.errstate(invalid="ignore"):
        floor, ceiling = contrasts.span(terms, sides.floor, sides.ceiling)
        least, greatest = contrasts.span(terms, sides.least, sides.greatest)
    flag = flags.merged(by_period(sides.flag))
    return Moments(
        id=len(sides) + np.arange(count),
        draw=first.draw,
        measure=first.measure,
        form=repeated(Form.GENERAL.value, count),
        kind=repeated("contrast", count),
        domain=first.domain,
        versus=first.versus,
        disjoint=first.kind == "estimate",
        simultaneous=np.ones(count, dtype=np.intp),
        n=added(sides.n),
        estimate=estimate,
        flag=np.where(np.isnan(estimate), repeated((flags.NO_DATA_TO_COMPARE,), 1), flag),
        magnitude=added(np.abs(np.nan_to_num(factor)) * sides.magnitude),
        floor=np.nan_to_num(floor, nan=-np.inf, neginf=-np.inf),
        ceiling=np.nan_to_num(ceiling, nan=np.inf, posinf=np.inf),
        least=np.nan_to_num(least, nan=-np.inf, neginf=-np.inf),
        greatest=np.nan_to_num(greatest, nan=np.inf, posinf=np.inf),
        calibration_total=np.logical_and.reduce(by_period(sides.calibration_total)),
        replicate_rank=np.fmax.reduce(by_period(sides.replicate_rank)),
        step_variance=added(sides.step_variance * factor**2),
        row_squares=added(sides.row_squares * factor**2),
        row_cubes=added(sides.row_cubes * factor**3),
        **steady_inputs_of(contrasts.scaled(terms, slope), sides),
        variance=variance,
        m3=added(sides.m3 * factor**3),
        b=divide(added(np.where(varies, sides.b * factor * parts, 0.0)), variance),
        third_moment=first.third_moment,
        design_df=added(sides.design_df),
        effective_df=np.maximum(2, effective),
        domain_df=added(sides.domain_df),
        exact=np.logical_and.reduce(by_period(sides.exact)),
        take_all=np.logical_and.reduce(by_period(sides.take_all)),
        imputation_share=divide(added(sides.imputation_share * parts), variance, 0.0),
    )


def as_average(combined: Moments, sides: Moments, overlap: bool) -> Moments:
    """An average is the same kind of number as its periods', so it keeps their form and counts their cases.

    With `overlap`, the periods may hold the same people, so together they count as no more than one.
    """
    first = sides.take(slice(len(combined)))

    def by_period(name: str) -> Floats:
        return np.asarray(getattr(sides, name)).reshape(-1, len(combined))

    counts = {
        name: by_period(name).mean(axis=0) if overlap else by_period(name).sum(axis=0)
        for name in ("cases", "prior_size", "informative_n")
    }
    n = by_period("n").mean(axis=0).round().astype(np.intp) if overlap else combined.n
    is_plain = first.on_own_scale & first.is_domain
    own: dict[str, Any] = counts | {
        name: by_period(name).mean(axis=0) for name in ("case_share", "all_cases", "weight_sum")
    }
    for name in ("binomial_variance", "weight_squares"):
        own[name] = by_period(name).mean(axis=0) / (1 if overlap else len(by_period(name)))
    return replace(
        combined,
        **own,
        n=n,
        # No credit for a finite population: the effective sample is then at most Kish's.
        further=Correction(uncorrected_ratio=np.ones(len(combined))).columns(),
        form=np.where(is_plain, first.form, combined.form),
        kind=np.where(first.is_comparison, combined.kind, first.kind),
    )
