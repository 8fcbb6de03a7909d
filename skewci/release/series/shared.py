"""The moments of a change or an average over samples that share PSUs, as those of a rotating panel do.

The samples are taken as one, whose PSUs are those of any period. A PSU's value is the combination of its
totals, with 0 for a period that it is not in. R and Stata do the same with the files stacked.
"""

from collections.abc import Sequence
from dataclasses import fields, replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from skewci.collapse import NO_GROUP, collapse, layers
from skewci.core import flags
from skewci.core.config.design import Collapse
from skewci.core.errors import InputError
from skewci.core.kernels.arrays import Ints, divide
from skewci.core.kernels.sparse import Entries, Pattern
from skewci.core.records.estimates import Estimates, Moments
from skewci.core.records.linearized import Linearized
from skewci.core.records.survey import Sample, Strata, Survey
from skewci.core.variance import variance_of
from skewci.core.variance.units import identifiers
from skewci.linearize.contrasts import ByCell
from skewci.moments.collect import batch_moments
from skewci.release.series.independent import across_periods
from skewci.release.series.period import Side


class Union(NamedTuple):
    """The survey of all the periods' PSUs, and each period's own PSUs' `numbers` in it."""

    survey: Survey
    numbers: list[Ints]


def shared(sides: Sequence[Side], multipliers: Sequence[float], apart: Moments) -> Moments:
    """`sides` start with the latest, and `apart` is the same combination if the samples were independent.

    Kott's simple approximation works on rows, which cannot be matched, so it keeps the skewness of `apart`.
    """
    evidence, count = [each.period.evidence() for each in sides], len(apart)
    (survey, plan, _), surveys = evidence[0], [each.survey for each in evidence]
    values = [own.values.take(side.places) for own, side in zip(evidence, sides, strict=True)]
    slopes, psus, deviations = [np.nan_to_num(each.slope) for each in sides], None, None
    if len(replicated := [each.deviations for each in values if each.deviations is not None]) == len(sides):
        for other in surveys[1:]:
            _refuse_other_replicates(survey, other)
        terms = zip(replicated, slopes, multipliers, strict=True)
        deviations = np.sum([own * (multiplier * slope)[:, None] for own, slope, multiplier in terms], axis=0)
    if len(totals := [each.psus for each in values if each.psus]) == len(sides):
        names = tuple(each.period.name for each in sides)
        survey, numbers = survey.memo.get(("union", names), lambda: _union(surveys))
        sample = survey.sample
        # As in any comparison, `adjust` counts a lonely PSU even where it holds none of the rows.
        lonely = sample.strata.lonely[sample.psu_stratum] & (sample.settings.lonely_psu == "adjust")
        psus = ByCell([*map(_scaled, totals, slopes, numbers)], len(sample.psu_stratum)).combine(
            across_periods(count, multipliers), np.flatnonzero(lonely) if lonely.any() else None
        )
    cells = Estimates(**{each.name: getattr(apart, each.name) for each in fields(Estimates)})
    # `_union` has already dropped the finite population corrections that do not hold.
    plan = replace(plan, table=plan.table.model_copy(update={"difference_fpc": True}))
    batch = Linearized(replace(cells, disjoint=np.zeros(count, dtype=bool)), psus, deviations)
    moments = batch_moments(survey, plan, (), batch)
    variance = np.where(np.isnan(apart.variance), np.nan, moments.variance)
    moments = replace(moments, variance=variance, flag=flags.merged([moments.flag, apart.flag]))
    if plan.third_moment != "simple":
        return moments
    b = apart.b * np.sqrt(divide(variance, apart.variance))
    return replace(moments, b=b, m3=np.where(variance > 0, b * variance, variance))


def _scaled(totals: Entries, slope: np.ndarray, number: Ints) -> Entries:
    pattern = totals.pattern
    moved = Pattern(pattern.cells, pattern.cell, number[pattern.unit], pattern.in_domain)
    return Entries(moved, totals.values * slope[pattern.cell])


def _refuse_other_replicates(later: Survey, earlier: Survey) -> None:
    """Replicate r must disturb the same PSUs in both periods."""
    new, old = later.replicates, earlier.replicates
    assert new is not None and old is not None
    is_same = new.count == old.count and all(new.name(at) == old.name(at) for at in range(new.count))
    if not variance_of(later.sample.settings).uses_psus:
        if not is_same:
            raise InputError("`overlap: true` pairs the replicate weights by name, but their names differ.")
    elif not is_same or _psu_names(later.sample) != _psu_names(earlier.sample):
        raise InputError(
            "`overlap: true` with replicates that skewci builds needs the same PSUs in both periods. "
            "Remove `design.replicates`, so that the variances are linearized."
        )


def _psu_names(sample: Sample) -> list[tuple[str, str]]:
    """Each PSU's stratum and id. Where every row is a PSU, its id is its place."""
    return sample.memo.get("PSU names", lambda: _read_psu_names(sample))


def _read_psu_names(sample: Sample) -> list[tuple[str, str]]:
    strata = [sample.strata.labels[at] for at in sample.psu_stratum.tolist()]
    if sample.settings.psu is None:
        return [(stratum, str(at)) for at, stratum in enumerate(strata)]
    ids, code = identifiers(sample.data, sample.settings.psu), np.empty(len(strata), dtype=np.intp)
    code[sample.psu] = ids.codes
    return list(zip(strata, (ids.levels[at] for at in code.tolist()), strict=True))


def refuse_strangers(later: Survey, earlier: Survey) -> None:
    """Neighbouring periods of a panel have some PSU in common."""
    if variance_of(later.sample.settings).uses_psus and set(_psu_names(later.sample)).isdisjoint(
        _psu_names(earlier.sample)
    ):
        raise InputError(
            "`overlap` is true, but no PSU has the same stratum and id in both periods. Spell the ids "
            "alike in both files, or set `overlap: false` if the samples are independent."
        )


def _union(surveys: Sequence[Survey]) -> Union:
    """The first one's PSUs keep their numbers."""
    latest, names = surveys[0], [_psu_names(each.sample) for each in surveys]
    number = {name: at for at, name in enumerate(dict.fromkeys(chain(*names)))}
    labels = {name: at for at, name in enumerate(dict.fromkeys(stratum for stratum, _ in number))}
    psu_stratum = np.array([labels[stratum] for stratum, _ in number], dtype=np.intp)
    strata = _strata(labels, np.bincount(psu_stratum), [each.sample.strata for each in surveys])
    sample = replace(latest.sample, psu_stratum=psu_stratum, strata=strata)
    by_stratum, by_group = layers(sample, _groups(sample, latest))
    survey = replace(latest, sample=sample, strata=by_stratum, groups=by_group)
    return Union(survey, [np.array([number[name] for name in own], dtype=np.intp) for own in names])


def _strata(labels: dict[str, int], psus: Ints, periods: list[Strata]) -> Strata:
    """A stratum keeps its sampling fraction only if each period that has it has all its PSUs at that rate.

    Where PSUs rotate, the correction of either period would make the variance of the change too small.
    """
    least, most = np.ones(len(psus)), np.zeros(len(psus))
    certain, rows = np.ones(len(psus), dtype=bool), np.zeros(len(psus), dtype=np.intp)
    for strata in periods:
        at = np.array([labels[each] for each in strata.labels])
        is_whole = (strata.psus == psus[at]) | (strata.fraction == 1)
        least[at] = np.minimum(least[at], strata.fraction * is_whole)
        most[at] = np.maximum(most[at], strata.fraction)
        certain[at] &= strata.certain
        rows[at] += strata.rows
    return Strata(tuple(labels), psus, rows, np.where(least == most, least, 0.0), certain)


def _groups(union: Sample, later: Survey) -> Ints:
    """The later period's groups of strata if they still fit, and else the default ones."""
    own = later.sample.strata
    if own.labels == union.strata.labels and (own.certain == union.strata.certain).all():
        return np.where(own.certain, NO_GROUP, later.groups.of_stratum)
    return collapse(replace(union, settings=union.settings.model_copy(update={"collapse": Collapse()})))
