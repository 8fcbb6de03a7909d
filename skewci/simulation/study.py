"""Runs a study: finds each estimate's true value, then estimates it from every draw."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from skewci import limits
from skewci.arrays import Columns, Floats, Ints, select, stack
from skewci.config.estimates import Request
from skewci.config.study import Repetition
from skewci.data.factor import Factor
from skewci.data.frames import to_frame
from skewci.errors import InputError
from skewci.estimation import Job, prepare_jobs
from skewci.intervals.table import intervals
from skewci.linearize.table import Wanted, linearize
from skewci.records.design import Survey
from skewci.records.plan import Plan
from skewci.simulation.draw import Drawn, Sampler, as_survey, is_stackable
from skewci.simulation.population import Population
from skewci.simulation.tally import Tally
from skewci.survey import assemble
from skewci.weighting.calibrate import calibrate

# Told how many draws are done, and how many there will be.
Progress = Callable[[int, int], None]

# A chunk of draws holds about this many rows, or this many intervals.
_CHUNK = 200_000


def run_study(
    population: Population,
    tables: Sequence[Request],
    repetition: Repetition,
    progress: Progress = lambda done, draws: None,
) -> list[Tally]:
    jobs, draws = plan_jobs(population, tables), repetition.draws
    step = _draws_in_chunk(population, jobs, draws)
    census = _census(population)
    tallies = [Tally(job.plan.table, _truth(census, job.plan), draws) for job in jobs]
    sampler = Sampler(population, repetition.seed)
    for done in range(0, draws, step):
        progress(done, draws)
        drawn = sampler.draw(min(step, draws - done))
        if is_stackable(population):
            _score(as_survey(population, drawn), drawn, jobs, tallies)
            continue
        # A sample that cannot be calibrated has no estimates, and so counts as undefined.
        with suppress(InputError):
            _score(as_survey(population, drawn), drawn, jobs, tallies)
    progress(draws, draws)
    return tallies


def coverage_rows(tallies: list[Tally]) -> pd.DataFrame:
    return to_frame(stack([tally.rows() for tally in tallies]))


def plan_jobs(population: Population, tables: Sequence[Request]) -> list[Job]:
    """Planned on all rows, so that every draw has the population's domains, categories and model terms."""
    design = population.design
    survey = assemble(calibrate(design) if design.settings.calibration else design, population.group)
    return [replace(job, first_id=0) for job in prepare_jobs(survey, tables)]


def estimate_draws(job: Job, survey: Survey, drawn: Drawn) -> tuple[Columns, Floats, Floats]:
    """The cells as arrays of draws × estimates, and both bounds with a last axis of methods."""
    table = job.plan.table
    cells, distributions = replace(job, survey=survey, plan=_at_rows(job.plan, drawn.rows)).moments()
    rows = intervals(table, cells, distributions)
    place = np.argsort(cells["draw"], kind="stable").reshape(drawn.draws.count, -1)
    lower, upper = (rows[end].reshape(-1, len(table.methods))[place] for end in ("lower", "upper"))
    return {name: cells[name][place] for name in ("estimate", "n", "design_df", "exact")}, lower, upper


def _score(survey: Survey, drawn: Drawn, jobs: list[Job], tallies: list[Tally]) -> None:
    for job, tally in zip(jobs, tallies, strict=True):
        tally.add(*estimate_draws(job, survey, drawn))


def _draws_in_chunk(population: Population, jobs: list[Job], draws: int) -> int:
    per_draw = sum(job.plan.estimates * len(job.plan.table.methods) for job in jobs)
    if per_draw * draws > limits.SIMULATED_INTERVALS:
        raise InputError(
            f"{draws:,} draws of {per_draw:,} intervals are past the limit of "
            f"{limits.SIMULATED_INTERVALS:,} in a study. Use fewer draws, methods or tables."
        )
    rows = int(population.design.strata.rows.sum())
    return max(1, _CHUNK // max(rows, per_draw)) if is_stackable(population) else 1


def _census(population: Population) -> Survey:
    settings = population.design.settings.model_copy(update={"replicates": None})
    weight = population.stands_for
    sample = replace(population.design, settings=settings, base_weight=weight, weight=weight)
    return assemble(calibrate(sample) if settings.calibration else sample, population.group)


def _truth(census: Survey, plan: Plan) -> Columns:
    cells = stack(list(linearize(census, plan, Wanted(psu_totals=False), lambda batch: batch.cells)))
    return select(cells, np.argsort(cells["id"]))


def _at_rows(plan: Plan, rows: Ints) -> Plan:
    def taken(factor: Factor) -> Factor:
        return Factor(factor.codes[rows], factor.levels)

    standard, model = plan.standard, plan.model
    return replace(
        plan,
        universe=None if plan.universe is None else plan.universe[rows],
        partitions=[
            each if each.of_row is None else replace(each, of_row=each.of_row[rows])
            for each in plan.partitions
        ],
        standard=standard and replace(standard, groups=taken(standard.groups)),
        model=model and replace(model, factors={at: taken(each) for at, each in model.factors.items()}),
    )
