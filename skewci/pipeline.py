"""Chains the stages in memory. The API, the simulator and the workflow's steps all go through here."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from skewci.collapse import assemble, collapse
from skewci.core.config.design import DesignSettings
from skewci.core.config.estimates import Request
from skewci.core.data.dataset import Dataset
from skewci.core.errors import Faults, InputError
from skewci.core.kernels.arrays import Columns, divide
from skewci.core.kernels.distribution import Distributions
from skewci.core.records.estimates import Moments
from skewci.core.records.linearized import Linearized
from skewci.core.records.plan import Plan
from skewci.core.records.survey import Sample, Survey
from skewci.core.variance import variance_of
from skewci.core.variance.imputations import survey_for
from skewci.core.variance.pooling import pool
from skewci.intervals.methods import methods_of
from skewci.intervals.rows import units
from skewci.linearize.batches import Wanted, linearize
from skewci.moments.collect import batch_moments, table_moments
from skewci.moments.correction import correction
from skewci.moments.inference.covariances import covariances, questions
from skewci.moments.inference.joint import pool_joints
from skewci.moments.inference.rows import answers
from skewci.validate.sample import ReadReplicates, validate_sample
from skewci.validate.tables import plan_table, plan_tables

AUDITED_ROW_VALUES = 200_000_000


def validate_run(
    data: Dataset, settings: DesignSettings, tables: Sequence[Request], read_replicates: ReadReplicates
) -> tuple[Sample, list[Plan]]:
    """Checks the design and the tables. If the design is refused, the tables' faults come with its own."""
    try:
        sample = validate_sample(data, settings, read_replicates)
    except InputError as error:
        faults = Faults()
        for table in tables:
            with faults.gather():
                if settings.imputations is None:
                    plan_table(data, table, data.numbers(table.weight or settings.weight) != 0)
        raise InputError(*dict.fromkeys([*error.faults, *faults.found])) from None
    return sample, plan_tables(sample, tables)


def prepare_survey(data: Dataset, settings: DesignSettings, read_replicates: ReadReplicates) -> Survey:
    """Validates the design, and collapses its strata."""
    sample = validate_sample(data, settings, read_replicates)
    return assemble(sample, collapse(sample))


def wanted(sample: Sample, plan: Plan) -> Wanted:
    """What the table's moments and methods need from the linearize stage."""
    methods = methods_of(plan.table)
    return Wanted(
        psu_totals=plan.third_moment == "design" or variance_of(sample.settings).uses_psus,
        shares=any(method.needs_shares for method in methods),
        row_sums=plan.third_moment == "simple" or any(method.needs_row_sums for method in methods),
        steady_inputs=any(method.needs_steady_inputs for method in methods),
        in_parts=all(sums is correction for method in methods for sums in method.sums),
    )


def wanted_for_audit(sample: Sample, plan: Plan) -> Wanted:
    """Also the sums behind the design effect and the simple approximation, unless they cost too much."""
    share_of_rows = np.concatenate([np.full(len(each), 1 / len(each)) for each in plan.partitions])
    passes = len(plan.measures) * (len(plan.partitions) + share_of_rows[plan.comparisons.domain].sum())
    if (plan.estimates if sample.calibrated or plan.table.reaches_beyond_domains else passes) * len(
        sample.weight
    ) > AUDITED_ROW_VALUES:
        return wanted(sample, plan)
    return replace(wanted(sample, plan), row_sums=True, srs_variance=True, in_parts=False)


def moments_of_batch(survey: Survey, plan: Plan, batch: Linearized) -> Moments:
    further = dict.fromkeys(sums for method in methods_of(plan.table) for sums in method.sums)
    return batch_moments(survey, plan, further, batch)


def moments_of_table(survey: Survey, plan: Plan) -> tuple[Moments, Distributions | None]:
    """Linearizes the table and takes its moments. Also gives the distributions behind quantiles."""
    copies, found = zip(
        *(_in_imputation(survey_for(survey, each), each) for each in plan.by_imputation), strict=True
    )
    parts = [each for own in found for each in own]
    distributions = Distributions.joined(parts) if parts else None
    return pooled(plan.table, copies, distributions), distributions


def _in_imputation(survey: Survey, plan: Plan) -> tuple[Moments, list[Distributions]]:
    def use(batch: Linearized) -> tuple[Moments, Distributions | None]:
        return moments_of_batch(survey, plan, batch), batch.distributions

    results = list(linearize(survey, plan, wanted(survey.sample, plan), use))
    return table_moments(survey, plan, [each for each, _ in results]), [each for _, each in results if each]


def pooled(table: Request, copies: Sequence[Moments], distributions: Distributions | None) -> Moments:
    """The table's moments from those in each of its imputations, which may be one."""
    if len(copies) == 1:
        return copies[0]
    with np.errstate(all="ignore"):
        moments = pool(copies, [units(table, each, distributions) for each in copies])
    if table.standardize or not table.definition.is_proportion:
        return moments
    return replace(moments, binomial_variance=divide(moments.estimate * (1 - moments.estimate), moments.n))


def significance_of_table(survey: Survey, plan: Plan) -> Columns:
    """The table's rows of tests.csv, with typed keys and flags."""
    asked = questions(plan)
    # A cell without an estimate or a variance passes through as NaN, and its test is then flagged.
    with np.errstate(all="ignore"):
        copies = [covariances(survey_for(survey, each), each, asked) for each in plan.by_imputation if asked]
        return answers(plan, [(each, pool_joints([copy[each] for copy in copies])) for each in asked])
