"""A pseudo-population: a sample's own PSUs, repeated until they stand for the population."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from skewci.collapse import NO_GROUP, collapse
from skewci.core.config.calibration import Calibration
from skewci.core.config.combinations import Feature, refuse
from skewci.core.config.control_totals import add_total
from skewci.core.config.design import DesignSettings
from skewci.core.config.estimates import Request
from skewci.core.config.roles import design_uses, table_uses
from skewci.core.kernels.arrays import Floats, Ints
from skewci.core.records.survey import Sample, Survey
from skewci.core.variance import variance_of
from skewci.simulation.population import LaterPools, Pool, Population, members, study_data, with_stratum_means
from skewci.validate.tables import plan_tables

# Below this sampling fraction, drawing with replacement is the same but for rounding.
_NEGLIGIBLE_FRACTION = 1e-10
# A smaller one would need a very long list, and its correction moves a standard error by under 0.5%.
_LEAST_PROBABILITY = 0.01
WITHOUT_REPLICATES = (
    "Replicate weights cannot be made for a new sample, so the study's variances are linearized. "
    "Unless the design names its strata and PSUs, the study also ignores them."
)


def pseudo_population(
    survey: Survey, tables: Sequence[Request], seed: int
) -> tuple[Population, list[Request]]:
    """Each stratum draws its n_h PSUs from those that were sampled, whole and with their weights.

    Without a population size it draws with replacement, and the truth is the sample's estimate. With one,
    it draws without replacement from N_h copies. Later stages do the same within each unit that is drawn.
    The tables keep the third moment that a run would use.
    """
    sample = survey.sample
    refuse(
        {Feature.STUDY, *sample.settings.features, *(Feature.OWN_WEIGHT for each in tables if each.weight)}
    )
    kept = [_with_source(plan.table, plan.third_moment, sample) for plan in plan_tables(sample, tables)]
    settings, group = _settings(sample), collapse(sample)
    generator = np.random.default_rng(seed)
    pools, later = _pools(sample, group, generator), tuple(_later_pools(sample, generator))
    times = _expected_times(pools, sample.strata.psus)[sample.psu]
    for each in later:
        times *= _expected_times(each.pools, each.stage.strata.psus)[each.stage.of_row]
    stands_for = sample.base_weight * times

    columns = [use.column for table in tables for use in table_uses(table)]
    columns += [use.column for use in design_uses(settings) if use.setting.startswith("design.calibration")]
    stratum = sample.psu_stratum[sample.psu]
    data, stratum_means = with_stratum_means(study_data(sample.data, columns), tables, stratum, stands_for)
    settings = settings.model_copy(update={"stratum_means": stratum_means})
    design = replace(
        sample, settings=settings, data=data, weight=sample.base_weight, calibrated=None, file_replicates=None
    )
    population = Population(design, group, pools, sample.unit, sample.base_weight, stands_for, later=later)
    return replace(population, has_probabilities=sample.probability is not None), kept


def _pools(sample: Sample, group: Ints, generator: np.random.Generator) -> list[Pool]:
    """Two PSUs show no skewness, so the strata of a collapsed group draw from it all, which predicts better.

    A sample of rows keeps to its own strata where it can, so that it stays a stratified simple one.
    """
    strata, own = sample.strata, members(sample.psu_stratum)
    enough = 3 if (strata.rows != strata.psus).any() else 2
    pooled = np.isin(group, group[strata.psus < enough]) & ~strata.certain
    of_group = members(group[sample.psu_stratum] - NO_GROUP)
    fractions = np.where(strata.certain, 1.0, strata.fraction)
    return [
        _pool(
            of_group[group[at] - NO_GROUP] if pooled[at] else own[at],
            psus,
            fraction,
            sample.probability,
            generator,
        )
        for at, (psus, fraction) in enumerate(zip(strata.psus.tolist(), fractions.tolist(), strict=True))
    ]


def _later_pools(sample: Sample, generator: np.random.Generator) -> Iterator[LaterPools]:
    """A unit that was drawn with replacement is kept whole, since its total shows all that varies in it."""
    replaced = (sample.stated <= _NEGLIGIBLE_FRACTION) & ~sample.strata.certain[sample.psu_stratum]
    for stage in sample.stages:
        strata, whole = stage.strata, replaced[stage.above]
        fractions = np.where(whole, 1.0, strata.fraction).tolist()
        pools = [
            _pool(units, len(units), fraction, strata.probability, generator)
            for units, fraction in zip(members(strata.of_psu), fractions, strict=True)
        ]
        yield LaterPools(stage, pools, members(stage.above))
        replaced = whole[strata.of_psu] | (strata.chance <= _NEGLIGIBLE_FRACTION)


def _pool(
    units: Ints, size: int, fraction: float, probability: Floats | None, generator: np.random.Generator
) -> Pool:
    """Copies of the units, to draw `size` from.

    With unequal probabilities, a unit has about 1/π copies (Holmberg 1998). Each is drawn with 1 over their
    number, which is rounded up or down at random so that this chance is π on average.
    """
    if probability is None or fraction == 1:
        listed = round(size / fraction) if fraction > _NEGLIGIBLE_FRACTION else None
        # The first units get the copies that are left over, so the order must be left to chance.
        return Pool(generator.permutation(units), np.ones(len(units)), listed)
    wanted = np.clip(probability[units] * len(units) / size, _LEAST_PROBABILITY, 1)
    fewer = np.floor(1 / wanted)
    copies = (fewer + (generator.random(len(units)) < (1 - fewer * wanted) * (fewer + 1))).astype(np.intp)
    chance = np.repeat(1 / (copies * len(units)), copies)
    return Pool(np.repeat(units, copies), np.ones(len(chance)), len(chance), chance)


def _expected_times(pools: list[Pool], sizes: Ints) -> Floats:
    """How often each unit is drawn, on average."""
    times = np.zeros(sizes.sum())
    for pool, size in zip(pools, sizes, strict=True):
        listed = pool.listed or len(pool.units)
        each, over = divmod(listed, len(pool.units))
        np.add.at(times, pool.units, (each + (np.arange(len(pool.units)) < over)) * pool.inclusion(size))
    return times


def _settings(sample: Sample) -> DesignSettings:
    """Replicate weights from the file cannot be made for a new sample, so linearization stands in."""
    settings = sample.settings
    changes: dict[str, object] = {"calibration": _calibration(sample)}
    if not variance_of(settings).uses_psus:
        changes["replicates"] = None
        if settings.lonely_psu == "refuse":
            changes["lonely_psu"] = "collapse"
    return settings.model_copy(update=changes)


def _calibration(sample: Sample) -> list[Calibration] | None:
    """Weights that came calibrated are calibrated again in each draw, to the totals that they meet."""
    steps = sample.settings.weighting_steps
    if sample.calibrated is None or not steps[0].came_calibrated:
        return steps or None
    margins, totals = sample.calibrated.steps[0].margins, dict[str, Any]()
    for name, total in zip(margins.totals, margins.met_by(sample.base_weight).tolist(), strict=True):
        add_total(totals, *name, total)
    kept = steps[0].model_dump(include={"within", "household", "fixed"})
    return [Calibration(function=steps[0].function_from_calibrated, totals=totals, **kept), *steps[1:]]


def _with_source(table: Request, source: str, sample: Sample) -> Request:
    if source == "jackknife" and not variance_of(sample.settings).uses_psus:
        source = "auto"
    return table.model_copy(update={"third_moment": source or "auto"})
