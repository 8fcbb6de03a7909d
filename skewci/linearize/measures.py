"""Runs a statistic's estimators over a table: each measure in each partition."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from skewci.core import flags
from skewci.core.cells import Measure
from skewci.core.kernels.arrays import Floats
from skewci.core.records.plan import Partition, Plan
from skewci.core.records.survey import Sample, Survey
from skewci.core.statistics.descriptive import StandardDeviation
from skewci.core.statistics.estimator import Estimand, Estimator, FromTotals, Influence
from skewci.core.statistics.ranked import Quantiles
from skewci.core.statistics.ratio import Mean
from skewci.core.statistics.scope import Scope
from skewci.core.variance import variance_of
from skewci.linearize.replicated import Replicated, with_replicates
from skewci.linearize.scope import Scopes


@dataclass(frozen=True)
class Measured:
    """One measure in one partition. `limits` are the least and the greatest that an estimate can be."""

    influence: Influence
    limits: tuple[float, float]
    shares: Floats | None
    estimator: Estimator
    # As the influence's deviations, but in the estimate's own units, for comparisons. None where the
    # estimates' `slope` is left to give them.
    own_deviations: Floats | None = None


def measure_all(
    survey: Survey, plan: Plan, measures: Sequence[Measure], with_shares: bool
) -> Iterator[Callable[[], list[Measured]]]:
    """For each of `measures`, the work that gives it in every partition. Threads may share that work."""

    def work(estimators: Sequence[tuple[Estimator, Replicated | None]]) -> list[Measured]:
        count = len(plan.partitions)
        found = [
            _measured(survey, plan, scopes, partition, *each, with_shares)
            for partition, each in zip(plan.partitions, estimators, strict=False)
        ]
        for at, (again, replicated) in enumerate(estimators[count:]):
            assert replicated is not None
            found[at] = replace(found[at], own_deviations=replicated.values - again.sample_value()[:, None])
        return found

    scopes = Scopes(survey.sample, plan)
    estimators = estimators_of(survey.sample, plan, scopes, measures)
    if survey.replicates is None:
        return (partial(work, [(each, None) for each in measure]) for measure in estimators)
    variance = variance_of(survey.sample.settings)
    if plan.comparisons and not variance.stays_close:
        estimators = ([*own, *filter(None, (each.on_own_scale() for each in own))] for own in estimators)
    return (
        partial(work, measure)
        for measure in with_replicates(estimators, survey.replicates, not variance.uses_psus)
    )


def estimators_of(
    sample: Sample, plan: Plan, scopes: Scopes, measures: Sequence[Measure]
) -> Iterator[list[Estimator]]:
    """For each measure, its estimator in each partition."""
    standard, variance = plan.standard, variance_of(sample.settings)
    # A replicate that leaves out under √n/2 of the n rows moves a quantile by a row or not at all. The
    # variance of those steps can be many times the true one, however large the sample.
    is_fine = variance.stays_close and variance.replicate_count(sample) > 2 * len(sample.weight) ** 0.5
    for variable, alike in groupby(measures, key=plan.source_of):
        own = scopes.of(plan.known_rows(sample.data, variable))
        wanted = [
            Estimand(each, own[0], plan.table, scopes, plan.model, bool(plan.comparisons), is_fine)
            for each in alike
        ]
        if standard is not None:
            # A domain inside one group of the standard has nothing to standardize.
            own = [
                scope if standard.column in partition.columns else scope.split(standard.groups(sample.data))
                for scope, partition in zip(own, plan.partitions, strict=True)
            ]
        by_scope = [plan.statistic.estimator.of_variable(scope, wanted) for scope in own]
        yield from map(list, zip(*by_scope, strict=True))


def _measured(
    survey: Survey,
    plan: Plan,
    scopes: Scopes,
    partition: Partition,
    estimator: Estimator,
    replicated: Replicated | None,
    with_shares: bool,
) -> Measured:
    influence, rank = estimator.influence(), None
    if replicated is not None:
        deviations, rank = replicated.values - estimator.sample_value()[:, None], replicated.rank
        if replicated.emptied is not None:
            defined = ~np.isnan(deviations).any(axis=1) & (estimator.scope.n > 0)
            flags.add(influence.flag, replicated.emptied & defined, flags.EMPTY_IN_A_REPLICATE)
        influence = replace(influence, deviations=deviations)
    for column in (each for each in partition.columns if each in plan.table.groups):
        assert isinstance(estimator, FromTotals)
        influence = scopes.groups(column).with_cuts(
            influence, estimator, partition, column, survey.replicates
        )
    shares = estimator.denominator_shares() if with_shares and plan.standard is None else None
    whole = estimator.scope.whole
    if plan.standard is not None and whole is None:
        flags.add(influence.flag, estimator.scope.n > 0, flags.OWN_GROUP)
    elif plan.standard is not None and whole is not None:
        influence = standardize(influence, whole, plan.standard.shares)
        # A cell's rows have at least the rank of those of any one of its groups.
        rank = None if rank is None else rank.reshape(whole.cells, -1).max(axis=1)
    if rank is not None:
        influence = replace(influence, known={**influence.known, "replicate_rank": rank})
    if plan.table.summaries:
        found = _summaries(plan.table.summaries, influence.scope, estimator.estimand)
        influence = replace(influence, known=influence.known | found)
    return Measured(influence, estimator.limits(), shares, estimator)


def _summaries(wanted: Sequence[str], scope: Scope, estimand: Estimand) -> dict[str, Floats]:
    """Each is the estimate that its own statistic would give."""
    quantiles = cache(partial(Quantiles.of, scope, estimand))
    ways: dict[str, Callable[[], Floats]] = {
        "mean": lambda: Mean(scope, estimand).influence().estimate,
        "sd": lambda: StandardDeviation(scope, estimand).sample_value(),
        "q1": lambda: quantiles().at(0.25),
        "q3": lambda: quantiles().at(0.75),
        "weighted_n": lambda: scope.weight_total,
    }
    return {name: np.where(scope.n > 0, ways[name](), np.nan) for name in wanted}


def standardize(by_group: Influence, scope: Scope, shares: Floats) -> Influence:
    """θ̂ = Σ P_a θ̂_a and e = Σ P_a e_a, from the estimates in each group a of each cell of `scope`.

    A cell that lacks a group has no estimate: rescaling the others' shares would change the standard.
    """

    def grouped(values: NDArray[Any]) -> NDArray[Any]:
        return values.reshape(scope.cells, len(shares), *values.shape[1:])

    means = grouped(by_group.estimate)
    # Taken from the first group's mean, so that equal means give exactly that mean.
    estimate = means[:, 0] + (means - means[:, :1]) @ shares
    share_of_cell = np.where(np.isnan(estimate)[:, None], 0.0, shares).ravel()
    flag = flags.none(scope.cells)
    flags.add(flag, scope.n == 0, flags.NO_DATA)
    lacks_group = (grouped(by_group.scope.n) == 0).any(axis=1)
    flags.add(flag, lacks_group & (scope.n > 0), flags.EMPTY_STANDARD_GROUP)
    # The groups' own flags hold for their average too.
    for own in sorted(
        {each for some in by_group.flag for each in some} - {flags.NO_DATA}, key=lambda each: each.code
    ):
        flags.add(flag, grouped(flags.has(by_group.flag, own)).any(axis=1) & ~lacks_group, own)
    deviations, known = by_group.deviations, {}
    if "cases" in by_group.known:
        known["cases"] = grouped(by_group.known["cases"]).sum(axis=1)
    if "binomial_variance" in by_group.known:
        known["binomial_variance"] = grouped(by_group.known["binomial_variance"]) @ shares**2
    return Influence(
        scope=scope,
        estimate=estimate,
        values=by_group.values * share_of_cell[by_group.scope.cell],
        flag=flag,
        magnitude=grouped(by_group.magnitude) @ shares,
        nuisances={each: shares @ grouped(slopes) for each, slopes in by_group.nuisances.items()},
        deviations=None if deviations is None else shares @ grouped(deviations),
        known=known,
    )
