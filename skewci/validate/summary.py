"""Describes a validated design and its weighting in figures."""

from collections.abc import Iterator, Sequence

import numpy as np

from skewci.core.data.evaluate import holds
from skewci.core.kernels.arrays import Bools, Floats, divide
from skewci.core.records.plan import Plan
from skewci.core.records.summary import (
    CalibrationSummary,
    DesignSummary,
    MetTotal,
    SampleSummary,
    WeightSummary,
)
from skewci.core.records.survey import Sample, Survey
from skewci.core.records.weighting import Margins, Step
from skewci.core.variance import variance_of
from skewci.core.weighting.calibration_step import CameCalibrated

_PERCENTILES = (0, 1, 5, 25, 50, 75, 95, 99, 100)
# From this sampling fraction on, the correction takes a noticeable part of the error of nonresponse.
_LARGE_FRACTION = 0.1
# A smaller relative gap to a total is rounding.
_MISSED = 1e-6


def summarize_design(survey: Survey, sampled: SampleSummary) -> DesignSummary:
    df, replicates = variance_of(survey.sample.settings).design_df(survey), survey.replicates
    return DesignSummary(**dict(sampled), df=df, replicates=replicates.count if replicates else 0)


def summarize(sample: Sample, plans: Sequence[Plan] = ()) -> SampleSummary:
    weighted, variance = sample.weighted, variance_of(sample.settings)

    def labels(marked: Bools) -> list[str]:
        return [sample.strata.labels[at] for at in np.flatnonzero(marked)]

    return SampleSummary(
        rows=len(weighted),
        zero_weight_rows=int((~weighted).sum()),
        strata=len(sample.strata.labels),
        psus=len(sample.psu_stratum),
        later_units=[len(stage.strata.of_psu) for stage in sample.stages],
        certainty_strata=labels(sample.strata.certain),
        lonely_strata=labels(sample.strata.lonely & variance.uses_psus),
        uses_psus=variance.uses_psus,
        sentences=variance.sentences(),
        replicate_type=sample.settings.replicates.type if sample.settings.replicates else None,
        weights=summarize_weights(sample.weight[weighted]),
        calibration=summarize_weighting(sample),
        imputations=len(sample.copies.data) if sample.copies else 1,
        notes=[*sample.notes, *(note for plan in plans for note in plan.notes)],
    )


def weighting_notes(sample: Sample) -> Iterator[str]:
    if sample.calibrated is None:
        return
    counts = any(
        step.totals and step.counts(each) for step in sample.settings.weighting_steps for each in step.columns
    )
    population = sample.weight.sum()
    if counts and population <= 100.001 and population < np.count_nonzero(sample.weight) - 0.5:
        yield (
            f"the calibration's margins are shares, so the weights sum to {population:.6g} and a total is no "
            "count of the population. Give the margins as counts to estimate totals."
        )
    for fixed in filter(None, (step.fixed for step in sample.settings.weighting_steps)):
        if not holds(fixed, sample.data).any():
            yield f"design.calibration: `fixed: {fixed}` is true in no row, so every weight may move."
    for at, step in enumerate(sample.calibrated.steps[:-1]):
        margins, after = step.margins, sample.calibrated.weights[at + 1]
        gaps = _gaps(margins, sample.weight, margins.met_by(after))
        if _has_known_totals(step) and gaps.max() > _MISSED:
            yield (
                f"design.calibration[{at + 1}]: the steps after it leave the final weights up to "
                f"{100 * gaps.max():.2g}% off its totals, at {margins.names[gaps.argmax()]}. To meet them, "
                "repeat this step at the end."
            )
    fraction = sample.stated[sample.psu[(sample.base_weight > 0) & ~sample.weighted]]
    if fraction.size and fraction.max() >= _LARGE_FRACTION:
        yield (
            f"there is nonresponse where up to {fraction.max():.0%} of the PSUs were sampled. The finite "
            "population correction shrinks its error too, so standard errors are too small. Leave "
            "the correction out to avoid that."
        )


def summarize_weights(weight: Floats) -> WeightSummary:
    """Kish's effect of unequal weighting is n Σw² / (Σw)²."""
    return WeightSummary(
        total=weight.sum(),
        percentiles=dict(zip(_PERCENTILES, np.percentile(weight, _PERCENTILES), strict=True)),
        negative=int((weight < 0).sum()),
        kish_effect=float(divide(len(weight) * (weight * weight).sum(), weight.sum() ** 2)),
    )


def summarize_weighting(sample: Sample) -> CalibrationSummary | list[CalibrationSummary] | None:
    """A list if the config has one."""
    if sample.calibrated is None:
        return None
    steps, weights = sample.calibrated.steps, sample.calibrated.weights
    entering = [sample.base_weight > 0, *(step.kept for step in steps)]
    summaries = [
        _summary(step, entering[at], weights[at], weights[at + 1], weights[-1])
        for at, step in enumerate(steps)
    ]
    return summaries if isinstance(sample.settings.calibration, list) else summaries[0]


def _summary(
    step: Step, entering: Bools, incoming: Floats, weight: Floats, final: Floats
) -> CalibrationSummary:
    margins, settings = step.margins, step.settings
    targets = margins.met_by(incoming) if margins.stated is None else margins.stated
    base = step.before if isinstance(step, CameCalibrated) else incoming
    before, after = margins.met_by(base * step.kept), margins.met_by(weight)
    is_last = final is weight
    gap = _gaps(margins, final, targets).max() if not is_last and _has_known_totals(step) else 0
    ratio = divide(weight, base, 1.0)[step.kept]
    return CalibrationSummary(
        function="trim" if settings.trim else settings.function,
        solved=not settings.came_calibrated,
        least_ratio=ratio.min(),
        greatest_ratio=ratio.max(),
        largest_relative_gap=_gaps(margins, weight, targets).max(),
        final_gap=gap if gap > _MISSED else None,
        totals=[
            MetTotal(name=name, target=target, before=start, after=end, final=None if is_last else last)
            for name, target, start, end, last in zip(
                margins.names, targets, before, after, margins.met_by(final), strict=True
            )
        ],
        nonrespondents=int((entering & ~step.kept).sum()),
        trimmed=int(np.isin(weight[step.kept], settings.trim or ()).sum()),
        before=summarize_weights(base[entering]),
        after=summarize_weights(weight[step.kept]),
    )


def _has_known_totals(step: Step) -> bool:
    return bool(step.settings.totals) or step.settings.came_calibrated


def _gaps(margins: Margins, weight: Floats, targets: Floats) -> Floats:
    """How far the weights miss each total, as a share of it. A total near 0 gives way to Σ|wx|."""
    size = margins.scale * (abs(margins.of_kind).T @ margins.by_kind(np.abs(weight)))
    is_count = np.array([total.value is not None for total in margins.totals])
    size = np.maximum(np.where(is_count, 0, size), np.abs(targets))
    return divide(np.abs(margins.met_by(weight) - targets), size, 0.0)
