"""Checks a table against the data, and plans its estimates."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from skewci.core.cells import Category, Measure, Probability, Time
from skewci.core.config.combinations import Feature, refuse
from skewci.core.config.estimates import Request, Standardize
from skewci.core.config.roles import table_uses
from skewci.core.config.spelling import Matcher, spell
from skewci.core.data.dataset import Dataset
from skewci.core.data.evaluate import absent_in, absent_values, holds, row_values, select_rows
from skewci.core.data.variables import with_variables_expanded
from skewci.core.data.views import WithColumns
from skewci.core.errors import Faults, InputError, data_rows, listing, nearest, placed, row_count
from skewci.core.kernels import limits
from skewci.core.kernels.arrays import Bools
from skewci.core.of_totals import all_sums, parse_of_totals
from skewci.core.records.plan import Partition, Plan, Standard
from skewci.core.records.survey import Sample
from skewci.core.statistics.statistic import AllowedValues
from skewci.core.variance.imputations import check_missing_values, is_imputed, variant
from skewci.validate import domains, hypotheses, margins
from skewci.validate.curves import survival_curve
from skewci.validate.methods import check_fit, third_moment
from skewci.validate.model import outcome_doubts, plan_model
from skewci.validate.sample import checked_weights

_POSITIVE_LINE = AllowedValues(lambda line: line > 0, "must be positive", "Correct it, or leave it empty.")
_TIME = AllowedValues(
    lambda time: time >= 0, "must not be negative", "Declare such codes under `data.missing`."
)


def plan_tables(sample: Sample, tables: Sequence[Request]) -> list[Plan]:
    """Checks every table against the data and the design, and numbers their estimates."""
    faults, plans, first_id = Faults(), [], 0
    for table in tables:
        with faults.gather():
            data = sample.copies.stacked if sample.copies else sample.data
            with placed(f"table '{table.name}', weight"):
                if table.weight not in (None, sample.settings.weight):
                    refuse(sample.settings.features | {Feature.OWN_WEIGHT})
                weighted, own = _weighted_rows(sample, table), variant(sample, 0, table.weight)
            plan = plan_table(data, table, weighted)
            check_fit(own, plan, is_imputed(sample, plan.table))
            notes = (*plan.notes, *check_missing_values(sample, plan.table))
            plans.append(
                replace(plan, third_moment=third_moment(sample, table), first_id=first_id, notes=notes)
            )
            first_id += plan.estimates
    faults.refuse()
    _check_size(first_id)
    later = range(1, len(sample.copies.data) if sample.copies else 1)
    return [
        replace(plan, later_ids=tuple(plan.first_id + at * first_id for at in later))
        if is_imputed(sample, plan.table)
        else plan
        for plan in plans
    ]


def _weighted_rows(sample: Sample, table: Request) -> Bools:
    """The rows with a positive weight in that table, through all the imputations."""
    settings, copies = sample.settings, sample.copies.data if sample.copies else [sample.data]
    if table.weight is None and len(copies) == 1:
        return sample.weighted
    responded = [step.respondents for step in settings.weighting_steps if step.respondents]
    marks = (
        [checked_weights(copy, table.weight or settings.weight), *map(copy.numbers, responded)]
        for copy in copies
    )
    return np.concatenate([(np.array(own) > 0).all(axis=0) for own in marks])


def plan_table(data: Dataset, table: Request, weighted: Bools) -> Plan:
    """`weighted` marks the rows with a positive weight."""
    table = with_variables_expanded(table, data)
    _check_columns(data, table)
    place, faults = f"table '{table.name}'", Faults()
    universe, absent = None, list[str]()
    if table.where:
        with faults.gather(f"{place}, where"):
            universe, absent = select_rows(table.where, data)
        faults.refuse()
    eligible = weighted if universe is None else weighted & universe
    with faults.gather(place):
        standard = _standard(data, table.standardize, eligible) if table.standardize else None
    with faults.gather(place):
        data = _with_groups(data, table)
        _check_lines(data, table, weighted, eligible)
        if table.time:
            _TIME.check("time", table.time, data.numbers(table.time), eligible)
        model = plan_model(data, table, eligible) if table.definition.is_model else None
        measures = (*model.reported, *model.margins) if model else _measures(data, table, eligible)
        _check_size(len(measures) * domains.count_cells(data, table))
        partitions = domains.partitions(data, table)
        comparisons = domains.comparisons(margins.of_domains(table), partitions)
        hypotheses.check_size(table, partitions, measures)
        scores = hypotheses.trend_scores(data, table, partitions, eligible)
        if table.has_wider_base:
            _check_base(table, partitions, int(eligible.sum()))
            comparisons = replace(comparisons, disjoint=np.zeros(len(comparisons), dtype=bool))
    faults.refuse()
    unordered = tuple(hypotheses.unordered(data, table, partitions, scores))
    plan = Plan(table, partitions, comparisons, measures, standard, model, absent, scores, unordered)
    with faults.gather(place):
        _check_expressions(data, plan, eligible)
        notes = tuple(f"{place}: {doubt}" for doubt in _doubts(data, plan, weighted, eligible))
    faults.refuse()
    return replace(plan, notes=notes)


def _doubts(data: Dataset, plan: Plan, weighted: Bools, eligible: Bools) -> Iterator[str]:
    if plan.model:
        known = plan.known_rows(data, plan.model.formula.outcome.column)
        used = eligible if known is None else eligible & known
        for column in plan.table.margins:
            yield from margins.check_derived(data, plan.model, column, used)
            yield from margins.beyond_the_data(data, plan.model, column, used)
        yield from outcome_doubts(data, plan.table, plan.model, used)
    for partition in (plan.partitions[at] for at in plan.unordered):
        yield (
            f"the trend takes the values of '{partition.columns[0]}' in the order "
            f"{listing(partition.levels[0])}, since nothing states theirs. List them in order under "
            "`data.labels`, or give each its number in `scores`."
        )
    for at, scores in plan.scores.items():
        column, steps = plan.partitions[at].columns[0], np.diff(list(scores.values()))
        given = plan.table.scores[column] if isinstance(plan.table.scores, dict) else plan.table.scores
        if isinstance(given, list) and steps.min() < 0 < steps.max():
            paired = (f"{plan.partitions[at].levels[0][place]}: {score:g}" for place, score in scores.items())
            yield (
                f"the `scores` of '{column}' neither rise nor fall, and are taken as {listing(paired, 12)}. "
                "Give them by value, as {COLUMN: {VALUE: SCORE}}, to settle which is whose."
            )
    for variable in plan.table.variables if plan.table.denominator else ():
        y, x = (data.numbers(name)[eligible] for name in (variable, str(plan.table.denominator)))
        is_binary = data.extremes(variable) == (0, 1) and all(
            ((each == 0) | (each == 1) | np.isnan(each)).all() for each in (y, x)
        )
        if is_binary and 0 < 2 * (stray := int((y > x).sum())) < np.count_nonzero(y == 1):
            yield (
                f"'{variable}' is 1 in {row_count(stray)} where '{plan.table.denominator}' is 0, so "
                "their ratio is not taken for a share, and its bounds may pass 100%. "
                "Correct any miscoded rows."
            )
    if (line := plan.table.estimated_line) and not line.universe and (weighted & ~eligible).any():
        yield (
            "the poverty line is estimated from the rows that `where` keeps, so it is that group's own line. "
            "For the line of the whole population, give `line` the key `universe: all`."
        )
    for name, text in plan.table.expressions.items():
        absent = (each for own in all_sums(parse_of_totals(text)) for each in absent_in(own.of, data))
        yield from (f"expressions.{name}: {doubt}" for doubt in absent_values(list(dict.fromkeys(absent))))
        if (known := plan.known_rows(data, name)) is not None and (lost := eligible & ~known).any():
            for own in dict.fromkeys(all_sums(parse_of_totals(text))):
                lost &= np.isfinite(row_values(own.of, data))
            if lost.any():
                yield (
                    f"expressions.{name} leaves out {row_count(int(lost.sum()))} for lack of a value that a "
                    "condition passes over. If they should count, fill it with 0 in `data.derive`."
                )


def _with_groups(data: Dataset, table: Request) -> Dataset:
    """The data with a column in the place of each set of quantile groups, which has all their levels."""
    for name in table.groups.keys() & data.names:
        raise InputError(f"groups: the data has a column '{name}' already; give the groups another name.")
    columns = {
        name: pd.Categorical.from_codes(
            np.resize(np.arange(each.count), len(data)), each.levels, ordered=True
        )
        for name, each in table.groups.items()
    }
    return WithColumns(data, columns) if columns else data


def _check_lines(data: Dataset, table: Request, weighted: Bools, eligible: Bools) -> None:
    if table.line_column and "power" in table.definition.takes:
        _POSITIVE_LINE.check("line", table.line_column, data.numbers(table.line_column), eligible)
    if line := table.estimated_line:
        if line.universe and line.universe != "all" and not (holds(line.universe, data) & weighted).any():
            raise InputError(f"line.universe: no weighted row has `{line.universe}`.")
        lines = math.prod(len(data.factor(each).levels) for each in line.within)
        if not 0 < lines * domains.count_cells(data, table) <= limits.POOLED_ROWS:
            raise InputError(
                f"line.within gives {lines:,} lines. There must be one or more, and at most "
                f"{limits.POOLED_ROWS:,} lines times domains."
            )


def _check_expressions(data: Dataset, plan: Plan, eligible: Bools) -> None:
    for name, text in plan.table.expressions.items():
        known = plan.known_rows(data, name)
        used = eligible if known is None else eligible & known
        for own in dict.fromkeys(all_sums(parse_of_totals(text))):
            with placed(f"expressions.{name}"):
                if (rows := np.flatnonzero(used & ~np.isfinite(row_values(own.of, data)))).size:
                    raise InputError(
                        f"a value that it sums cannot be computed in {data_rows(rows)}, as when it takes the "
                        "logarithm of 0 or divides by 0. Leave those rows out with `where`, or with a "
                        "condition as in total(log(y), y > 0)."
                    )


def _check_size(estimates: int) -> None:
    if estimates > limits.ESTIMATES:
        raise InputError(
            f"{estimates:,} estimates are past the limit of {limits.ESTIMATES:,}. Use smaller crossings, "
            "or `contrasts` with a reference in place of all `differences`."
        )


def _check_base(table: Request, partitions: list[Partition], rows: int) -> None:
    """Every domain holds all the rows of its base."""
    if (size := rows * sum(map(len, partitions))) > limits.POOLED_ROWS:
        raise InputError(
            f"`percent_of: {table.percent_of}` needs {size:,} values, rows times domains, which is past the "
            f"limit of {limits.POOLED_ROWS:,}. Put the column with more values under `variables`, and the "
            "other under `by`."
        )


def _check_columns(data: Dataset, table: Request) -> None:
    faults = Faults()
    for use in table_uses(table):
        with faults.gather(use.setting):
            data.numbers(use.column) if use.role == "number" else data.column(use.column)
    faults.refuse()


def _measures(data: Dataset, table: Request, eligible: Bools) -> tuple[Measure, ...]:
    """A table without variables has one unnamed measure, of the rows themselves."""
    faults, measures = Faults(), list[Measure]()
    for variable in table.variables:
        with faults.gather():
            if rule := table.definition.outcome:
                rule.check("variable", variable, data.numbers(variable), eligible)
            if table.definition.by_category:
                values = _categories(variable, data.factor(variable).levels, table.category)
                measures += [Category(variable, value) for value in values]
            else:
                quantiles = [Probability(variable, each, spell(each)) for each in table.probabilities]
                times = [Time(variable, each, spell(each)) for each in table.times]
                measures += quantiles or times or [Measure(variable)]
                if times and table.curves:
                    event_times = data.numbers(str(table.time))[eligible & (data.numbers(variable) == 1)]
                    measures += survival_curve(variable, event_times, max(table.times))
    faults.refuse()
    return (*measures, *map(Measure, table.expressions)) or (Measure(""),)


def _categories(variable: str, levels: Sequence[str], category: str | None) -> list[str]:
    if category is None:
        if not levels:
            raise InputError(f"column '{variable}' is missing in every row, so it has no categories.")
        return list(levels)
    at = Matcher(levels).find(category)
    if at is None:
        # A rare outcome that nobody in the sample has leaves the column with one value.
        if len(levels) > 1 or category.casefold() in (level.casefold() for level in levels):
            raise InputError(
                f"column '{variable}' has no value '{category}'. {nearest(category, levels)} "
                "If it is a real value that nobody in the sample has, list it under `data.labels` "
                "(in Python, among the categories of an ordered Categorical)."
            )
        return [category]
    whole = re.sub(r"\.0+$", "", levels[at])
    if len(twins := [level for level in levels if re.sub(r"\.0+$", "", level) == whole]) > 1:
        raise InputError(
            f"column '{variable}' spells the category as {listing(twins)}. Use one spelling, "
            f"or derive an indicator such as `{variable} == {whole}`."
        )
    return [levels[at]]


def _standard(data: Dataset, standardize: Standardize, eligible: Bools) -> Standard:
    factor, names = data.factor(standardize.by), []
    for group in standardize.population:
        at = factor.find(group)
        names.append(group if at is None else factor.levels[at])
    held = factor.among(np.flatnonzero(eligible)).levels
    if uncovered := [level for level in held if level not in names]:
        raise InputError(
            f"standardize: '{standardize.by}' has the values {listing(uncovered)}, which `population` lacks. "
            "Add them, or leave their rows out with `where`."
        )
    if len(set(names)) < len(names):
        raise InputError("standardize: `population` names one group twice.")
    counts = np.array(list(standardize.population.values()))
    return Standard(standardize.by, tuple(names), counts / counts.sum())
