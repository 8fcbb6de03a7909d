"""The tests that a table asks for, and the covariance of the cells that each is about."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, product

import numpy as np

from skewci.core.cells import ALL, Curve, Domain, Grouping, Measure
from skewci.core.kernels.arrays import Ints, compress, sums
from skewci.core.kernels.sparse import Entries, Pattern
from skewci.core.records.linearized import Linearized
from skewci.core.records.plan import Comparisons, Partition, Plan
from skewci.core.records.survey import Survey
from skewci.core.statistics.descriptive import COUNT
from skewci.core.variance import variance_of
from skewci.linearize.batches import Wanted, linearize
from skewci.moments.inference.joint import Joint, joint_of


@dataclass(frozen=True, eq=False)
class Question:
    """A row of tests.csv, before its numbers.

    It is about the `measures`, each in the `domains` of one of the plan's partitions. `subject` is the one
    measure that it is confined to, or else their variable.
    """

    test: str
    subject: Measure
    by: Grouping
    partition: int
    domains: tuple[int, ...]
    measures: tuple[Measure, ...]
    # The domain whose model or trend is tested.
    domain: Domain = ALL
    # For a trend, the value and the score of each of `domains`.
    scores: tuple[tuple[str, float], ...] = ()
    # It is tested on the two-way table of the variable and the domains, by Rao and Scott's method.
    is_two_way: bool = False


Found = Iterator[tuple[Question, Joint]]


def questions(plan: Plan) -> list[Question]:
    tested, found = (each for each in plan.measures if not isinstance(each, Curve)), list[Question]()
    for own in (tuple(alike) for _, alike in groupby(tested, plan.source_of)):
        for test in plan.table.tests:
            if test == "association":
                found += _associations(plan, own)
            elif test in plan.table.trend_tests:
                found += _trends(str(test), plan, own)
    return [*_terms(plan), *found] if plan.table.tests[:1] == ["terms"] else [*found, *_terms(plan)]


def _associations(plan: Plan, measures: tuple[Measure, ...]) -> Iterator[Question]:
    """A variable's categories are tested together, and quantiles or coefficients one by one."""
    together = plan.statistic.by_category
    # The sample's own two-way table would undo the standardization.
    is_two_way = together and plan.standard is None
    for at, partition in enumerate(plan.partitions[1:], 1):
        by, domains = Grouping(partition.columns), tuple(range(len(partition)))
        for own in [measures] if together else [(each,) for each in measures]:
            subject = Measure(own[0].variable) if together and plan.table.category is None else own[0]
            yield Question("association", subject, by, at, domains, own, is_two_way=is_two_way)


def _trends(test: str, plan: Plan, measures: tuple[Measure, ...]) -> Iterator[Question]:
    """Along one column: in all, and then in each group of `across`."""
    for at, scores in plan.scores.items():
        along, within = plan.partitions[at], plan.table.tested_within
        by, scored = Grouping(along.columns), {along.levels[0][place]: each for place, each in scores.items()}
        lines = {(at, ALL): list(scores)}
        for number, partition in enumerate(plan.partitions):
            if partition.columns[:1] == along.columns and list(partition.columns[1:]) in within:
                for place, domain in enumerate(partition.domains):
                    if domain.values[0] in scored:
                        lines.setdefault((number, domain.only(domain.columns[1:])), []).append(place)
        for each, ((number, group), places) in product(measures, lines.items()):
            yield Question(test, each, by, number, tuple(places), (each,), group, tuple(scored.items()))


def _terms(plan: Plan) -> Iterator[Question]:
    for at, partition in enumerate(plan.partitions if plan.model else []):
        for place, domain in enumerate(partition.domains):
            for by, terms in plan.model.coefficients_of if plan.model else ():
                subject = Measure(plan.source_of(terms[0]))
                yield Question("joint" if by.is_joint else "terms", subject, by, at, (place,), terms, domain)


def covariances(survey: Survey, plan: Plan, asked: Sequence[Question]) -> dict[Question, Joint]:
    """One variable is in memory at a time. `asked` has each variable's questions next to each other."""
    found: dict[Question, Joint] = {}
    for variable, group in groupby(asked, lambda each: plan.source_of(each.subject)):
        own = list(group)
        if two_way := [each for each in own if each.is_two_way]:
            found.update(_of_two_way_tables(survey, plan, variable, two_way))
        if others := [each for each in own if not each.is_two_way]:
            found.update(_of_estimates(survey, plan, others))
    return found


def _batches(survey: Survey, plan: Plan) -> Iterator[Linearized]:
    wanted = Wanted(psu_totals=variance_of(survey.sample.settings).uses_psus)
    return linearize(survey, replace(plan, first_id=0), wanted, lambda batch: batch)


def _each_alone(domains: Ints) -> Comparisons:
    return Comparisons.unnamed(domains[:, None], 1)


def _of_estimates(survey: Survey, plan: Plan, asked: list[Question]) -> Found:
    """Each domain becomes a contrast of one term, which puts a logarithm or quantile in its own units."""
    partitions = sorted({0, *(each.partition for each in asked)})
    sizes = [len(plan.partitions[at]) for at in partitions]
    offset = dict(zip(partitions, np.cumsum(sizes) - sizes, strict=True))
    domains = {each: offset[each.partition] + np.array(each.domains) for each in asked}
    needed = np.unique(np.concatenate(list(domains.values())))
    narrowed = replace(
        plan,
        partitions=[plan.partitions[at] for at in partitions],
        comparisons=_each_alone(needed),
        measures=tuple(dict.fromkeys(measure for each in asked for measure in each.measures)),
    )
    parts: dict[Question, dict[Measure, list[Linearized]]] = {each: {} for each in asked}
    for batch in (each for each in _batches(survey, narrowed) if each.compares):
        measure = batch.cells.measure[0]
        domain = needed[batch.cells.id % narrowed.cells_per_measure - narrowed.domains]
        for question in (each for each in asked if measure in each.measures):
            if len(places := np.flatnonzero(np.isin(domain, domains[question]))):
                parts[question].setdefault(measure, []).append(batch.take(places))
    for question in asked:
        own = parts.pop(question)
        batch = Linearized.joined([each for measure in question.measures for each in own[measure]])
        yield question, joint_of(survey, plan.table, batch, compares=not question.by.is_term)


def _of_two_way_tables(survey: Survey, plan: Plan, variable: str, asked: list[Question]) -> Found:
    """Counts the rows in each domain's crossing with the variable. The cells run value by value."""
    chosen = asked[0].subject.category
    levels = (
        survey.sample.data.factor(variable).levels
        if chosen
        else [each.category for each in asked[0].measures]
    )
    crossed = [plan.partitions[question.partition].crossed(variable, levels) for question in asked]
    counting = replace(
        plan,
        table=plan.table.model_copy(update={"statistic": COUNT.name}),
        partitions=[Partition(), *crossed],
        comparisons=_each_alone(np.arange(0)),
        measures=(Measure(""),),
    )
    ends = np.cumsum([len(each) for each in counting.partitions])
    by_partition = groupby(
        _batches(survey, counting), lambda each: np.searchsorted(ends, each.cells.id[0], "right")
    )
    next(by_partition)
    for question, (_, batches) in zip(asked, by_partition, strict=True):
        column = np.arange(len(levels))
        if chosen:
            column = np.array([level != chosen for level in levels], dtype=np.intp)
        domains = len(question.domains)
        merged_into = (column[:, None] * domains + np.arange(domains)).ravel()
        cells = domains * (2 if chosen else len(levels))
        yield question, _shares(survey, plan, Linearized.joined(list(batches)), merged_into, cells)


def _shares(survey: Survey, plan: Plan, counts: Linearized, merged_into: Ints, cells: int) -> Joint:
    """From the counts T, the merged cells' shares p = T/N of their sum N. Replicates are divided anew."""
    totals = sums(merged_into, np.nan_to_num(counts.cells.estimate), cells)
    scale = 1 / totals.sum()
    shares, psus, deviations = totals * scale, None, None
    if counts.deviations is not None:
        moved = np.zeros((cells, counts.deviations.shape[1]))
        np.add.at(moved, merged_into, counts.deviations * scale)
        deviations = (moved - np.outer(shares, moved.sum(axis=0))) / (1 + moved.sum(axis=0))
    if counts.psus:
        pattern, units = counts.psus.pattern, survey.sample.units
        pairs, slot = compress(merged_into[pattern.cell] * units + pattern.unit, cells * units)
        held = np.bincount(slot[pattern.held], minlength=len(pairs)) > 0
        values = sums(slot, counts.psus.values * scale, len(pairs))
        psus = Entries(Pattern(cells, *np.divmod(pairs, units), held), values)
    merged = replace(
        counts.cells.take(np.zeros(cells, dtype=np.intp)),
        n=np.bincount(merged_into, counts.cells.n, cells).astype(np.intp),
        estimate=shares,
        magnitude=sums(merged_into, np.nan_to_num(counts.cells.magnitude), cells) * scale,
    )
    joint = joint_of(survey, plan.table, Linearized(merged, psus, deviations), compares=False)
    # The PSU totals hold N fixed. J V Jᵀ with J = I − p1ᵀ lets it vary, and leaves the replicates' V alone.
    half = joint.covariance - np.outer(shares, joint.covariance.sum(axis=0))
    return replace(joint, covariance=half - np.outer(half.sum(axis=1), shares))
