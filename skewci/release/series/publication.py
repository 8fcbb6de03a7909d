"""Writes a series' changes and its report from the periods' releases. No period is computed again."""

import re
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from skewci.core import flags
from skewci.core.cells import Domain, Measure
from skewci.core.config.changes import change_faults
from skewci.core.config.parse import parse
from skewci.core.config.report import ReportSettings
from skewci.core.config.run import Config, TableSettings
from skewci.core.errors import InputError, placed
from skewci.core.kernels.arrays import Columns, Ints, stack
from skewci.core.kernels.distribution import Distributions
from skewci.core.periods import Over, TimeKey
from skewci.core.records.estimates import Moments
from skewci.core.records.linearized import Linearized
from skewci.core.records.naming import named
from skewci.core.records.plan import Comparisons, Partition, Plan
from skewci.core.records.survey import Survey
from skewci.core.variance.imputations import survey_for
from skewci.intervals.rows import intervals
from skewci.pipeline import moments_of_table
from skewci.release.editions import PLACEHOLDER, Order
from skewci.release.series.period import Evidence, Period
from skewci.release.series.rows import COLUMNS, over_time
from skewci.release.series.shared import refuse_strangers
from skewci.release.status import warn
from skewci.report import inputs
from skewci.report.assessment import OverTime, assess_run, with_confidential
from skewci.report.build import Results
from skewci.report.estimates import releasable
from skewci.report.layout.periods import Change
from skewci.report.model import Report
from skewci.report.naming import reference_levels
from skewci.report.public import write_public, write_quotations
from skewci.report.readjusting import readjusted
from skewci.report.reliability.verdicts import Verdict
from skewci.report.series import Found, build_series_report
from skewci.report.words import Words
from skewci.store import names
from skewci.store.cells import load_cells
from skewci.store.confidentiality import withheld_ids
from skewci.store.data import load_codebook
from skewci.store.linearized import LinearizedReader, load_distributions
from skewci.store.manifest import AUDIT, read_config, read_manifest
from skewci.store.parts import with_parts_named
from skewci.store.summary import load_design
from skewci.store.survey import load_survey
from skewci.store.tabular import write_csv
from skewci.validate.tables import plan_tables

# The keys that hold words for the reader.
_WORDS = ("title", "subtitle", "publisher", "introduction", "source", "notes", "universe", "label", "unit")


class Computed(NamedTuple):
    """A period's stage files, and the config that made them. That may be older than today's."""

    folder: Path
    config: Config
    written: Any


class _Release:
    """One period's numbers, with any cells that the other periods call for."""

    def __init__(self, name: str, computed: Computed) -> None:
        self.name, self.config, self._audit = name, computed.config, computed.folder
        self.tables = {table.name: table for table in self.config.tables}
        self.published, self.domains = inputs.load_published(self._audit), inputs.load_domains(self._audit)
        self.moments = load_cells(self._audit / names.MOMENTS, Moments)
        self._distributions = load_distributions(self._audit)
        self._periods: dict[str, Period] = {}
        self._stored_ids = len(self.published["id"])
        # By table, the plans of the cells that were added, each with those cells' places in it.
        self._added: dict[str, list[tuple[Plan, Ints]]] = {}

    def add_categories(self, table: str, measures: Iterable[Measure]) -> None:
        """Estimates the categories that only other periods have rows in. Their share or count here is 0."""
        own = set(self.moments[table].measure)
        variables = {each.variable for each in own}
        if absent := tuple(each for each in measures if each not in own and each.variable in variables):
            self._add(replace(self._stored[1][table], measures=absent))

    def add_domains(self, table: str, domains: Iterable[Domain]) -> None:
        """Likewise for the domains that only other periods have. They are not compared within this one."""
        columns, own = set(map(tuple, self.tables[table].by)), self.domains[table].rows
        if not (
            absent := dict.fromkeys(each for each in domains if each not in own and each.columns in columns)
        ):
            return

        def widened(partition: Partition) -> Partition:
            return Partition.of(
                [each for each in [*partition.domains, *absent] if each.columns == partition.columns]
            )

        plan = self._stored[1][table]
        plan = replace(
            plan,
            partitions=list(map(widened, plan.partitions)),
            comparisons=Comparisons.unnamed(np.empty((0, 2), dtype=np.intp), [1, -1]),
            measures=tuple(
                sorted(dict.fromkeys(self.moments[table].measure), key=lambda each: each.variable)
            ),
        )
        self._add(plan, absent)

    def fill_totals(self, table: str, domains: Container[Domain]) -> None:
        """A release has no total for a domain without rows. Where another period has rows, it is 0."""
        moments, rows = self.moments[table], self.domains[table].rows
        known = set(moments.measure[~np.isnan(moments.estimate)])
        cells = zip(moments.measure, moments.domain, strict=True)
        is_empty = moments.is_domain & [
            measure in known and domain in domains and rows.get(domain, 0) == 0 for measure, domain in cells
        ]
        if not is_empty.any():
            return
        zeros = ("estimate", "magnitude", "variance", "m3", "row_squares", "row_cubes")
        values = dict.fromkeys(zeros, 0) | {"flag": flags.none(1), "design_df": moments.design_df.max()}
        columns = moments.columns()
        columns |= {name: np.where(is_empty, value, columns[name]) for name, value in values.items()}
        moments = self.moments[table] = Moments.from_columns(columns)
        found = inputs.published_rows(intervals(self.tables[table], moments.take(is_empty)))
        places = np.flatnonzero(self.published["table"] == table)[is_empty]
        self.published = {name: own.copy() for name, own in self.published.items()}
        for name, own in self.published.items():
            own[places] = found[name]

    def _add(self, plan: Plan, only: Container[Domain] | None = None) -> None:
        name, plan = plan.table.name, replace(plan, first_id=int(self.published["id"].max()) + 1)
        moments, _ = moments_of_table(self._stored[0], plan)
        places = np.flatnonzero([only is None or each in only for each in moments.domain])
        self._added.setdefault(name, []).append((plan, places))
        rows = inputs.published_rows(intervals(plan.table, moments))
        self.published = stack([self.published, {name: rows[name][places] for name in self.published}])
        self.moments[name] = Moments.joined([self.moments[name], moments.take(places)])

    @cached_property
    def verdicts(self) -> list[Verdict]:
        assessment = assess_run(self.config, self.published, self.domains)
        if self.config.confidentiality:
            assessment = with_confidential(assessment, self.published, self._withheld())
        return assessment.verdicts

    def _withheld(self) -> set[int]:
        """An added 0 has its domain's n, so it is withheld where all of the variable's categories are."""
        withheld, rows = withheld_ids(self._audit), self.published
        cells = zip(rows["table"], (each.variable for each in rows["measure"]), rows["domain"], strict=True)
        places = dict(zip(rows["id"].tolist(), cells, strict=True))
        is_shown: dict[object, bool] = {}
        for number, place in places.items():
            if number < self._stored_ids:
                is_shown[place] = is_shown.get(place, False) or number not in withheld
        return withheld | {number for number, place in places.items() if not is_shown.get(place, True)}

    def with_own_ids(self, rows: Columns) -> Columns:
        """An added cell is in none of the release's files, so it has no id."""
        return rows | {"id": np.where(rows["id"] < self._stored_ids, rows["id"], np.nan).astype(float)}

    @property
    def results(self) -> Results:
        def moments_of(table: str) -> tuple[Moments, Distributions]:
            return self.moments[table], self._distributions

        rows = readjusted(self.published, self.verdicts, self.config.tables, moments_of)
        estimates = releasable(rows, self.verdicts)
        return Results(estimates, self.domains, load_codebook(self._audit), load_design(self._audit))

    def period(self, table: str) -> Period:
        """Call it once every cell has been added."""
        own = self.tables[table]
        evidence = cache(lambda: self._evidence(own))
        return self._periods.setdefault(
            table, Period(self.name, own, self.moments[table], self._distributions, evidence)
        )

    @property
    def survey(self) -> Survey:
        return self._stored[0]

    @cached_property
    def _stored(self) -> tuple[Survey, dict[str, Plan], LinearizedReader]:
        survey = load_survey(self.config, self._audit)
        plans = plan_tables(survey.sample, self.config.tables)
        return survey, {plan.table.name: plan for plan in plans}, LinearizedReader(self._audit)

    def _evidence(self, table: TableSettings) -> Evidence:
        survey, plans, reader = self._stored
        survey, plan = survey_for(survey, plans[table.name]), plans[table.name]
        values = [reader.whole(survey, plan)]
        values += [
            reader.whole(survey, each).take(places) for each, places in self._added.get(table.name, [])
        ]
        return Evidence(survey, plan, Linearized.joined(values))


def _complete_categories(releases: list[_Release]) -> None:
    for name in dict.fromkeys(name for release in releases for name in release.tables):
        having = [each for each in releases if name in each.tables and _lists_categories(each.tables[name])]
        measures = dict.fromkeys(measure for each in having for measure in each.moments[name].measure)
        for release in having:
            release.add_categories(name, measures)
        having = [each for each in releases if name in each.tables and _is_0_without_rows(each.tables[name])]
        domains = {key: rows for each in having for key, rows in each.domains[name].rows.items() if rows != 0}
        for release in having:
            release.add_domains(name, domains)
            if release.tables[name].definition.is_total:
                release.fill_totals(name, domains)


def _refuse_moved_codes(releases: list[_Release]) -> None:
    """A code that changed its parent would count as 0 under each parent in turn."""
    parents: dict[tuple[str, str, str], tuple[str, str]] = {}
    for release, table in ((each, table) for each in releases for table in each.tables.values()):
        for domain in release.domains[table.name].rows if table.nested else ():
            values = dict(domain.pairs)
            for wider, finer in pairwise(table.nesting_of(domain.columns)):
                parent, period = parents.setdefault(
                    (table.name, finer, values[finer]), (values[wider], release.name)
                )
                if parent != values[wider]:
                    raise InputError(
                        f"series.changes: in table '{table.name}', {finer} '{values[finer]}' is in {wider} "
                        f"'{parent}' in {period} and in '{values[wider]}' in {release.name}. Recode the "
                        "periods alike."
                    )


def _refuse_moved_references(earlier: _Release, later: _Release) -> None:
    """A level without rows cannot be a model's reference, so the same config may lead to another."""

    def references(release: _Release, name: str) -> dict[str, str]:
        table, domains = release.tables[name], release.domains[name]
        family = table.definition.family
        has_base = family and family.has_levels and not family.is_ordered
        return reference_levels(table, domains) | (
            {"the outcome": domains.outcome_levels[0]} if has_base else {}
        )

    for name in (each for each in later.tables if each in earlier.tables):
        new, old = references(later, name), references(earlier, name)
        for column in (each for each in new if new[each] != old.get(each, new[each])):
            raise InputError(
                f"series.changes: in table '{name}', the reference of {column} is '{old[column]}' in "
                f"{earlier.name} and '{new[column]}' in {later.name}. Under `reference`, name a level that "
                "every period has."
            )


def _is_0_without_rows(table: TableSettings) -> bool:
    return table.definition.is_total or table.has_wider_base


def _lists_categories(table: TableSettings) -> bool:
    return table.definition.by_category and table.category is None


def write_series(order: Order, out: Path, periods: list[str], work: Path) -> None:
    """`periods` are those that have a release. A change or an average needs all of its own."""
    computed = {
        name: Computed(out / name / AUDIT, read_config(out / name), read_manifest(out / name).config)
        for name in periods
    }
    report, settings, words = series_report(order, computed, work)
    write_quotations(report, work)
    if warning := write_public(report, settings.formats, settings, words, work / names.PUBLIC):
        warn(warning)


def series_report(
    order: Order, periods: Mapping[str, Computed], work: Path
) -> tuple[Report, ReportSettings, Words]:
    """The report, and what it is printed with. It leaves the changes, averages and trends in `work`."""
    series = order.series
    assert series is not None and series.changes is not None
    settings, releases = series.changes, {name: _Release(name, each) for name, each in periods.items()}
    config = _spanning_config(order, periods)
    for earlier, later in pairwise(releases.values()):
        if faults := list(change_faults(settings, later.config, earlier.config)):
            raise InputError(*(f"{_place([later, earlier])}: {fault}" for fault in faults))
        _refuse_moved_references(earlier, later)
    _refuse_moved_codes(list(releases.values()))
    _complete_categories(list(releases.values()))
    needed = [lag + 1 for lag in settings.lags if lag > 1] + [series.averages.span if series.averages else 0]
    if max(needed) > len(series.periods):
        warn(f"series: a lag or an average needs {max(needed)} periods, so it is not published yet.")
    keys = [key for key in series.over_time if key.multipliers.keys() <= releases.keys()]
    for before, name in pairwise(series.periods if settings.overlap else []):
        if before in releases and name in releases:
            with placed(_place([releases[name], releases[before]])):
                refuse_strangers(releases[name].survey, releases[before].survey)
    files = {Over.PERIOD: names.CHANGES}
    files |= {Over.AVERAGE: names.AVERAGES} if series.averages else {}
    files |= {Over.TREND: names.TRENDS} if series.trend else {}
    found = [
        (key, table, rows) for key in keys for table, rows in _over_time(key, releases, settings.overlap)
    ]
    for over, file in files.items():
        own = [releases[key.periods[-1]].with_own_ids(rows) for key, _, rows in found if key.over is over]
        every = stack(own) if own else {name: np.empty(0, dtype=object) for name in COLUMNS}
        write_csv(work / file, with_parts_named(named(every), config.tables))
    published: dict[str, list[Change]] = {}
    judge = OverTime(
        {name: (each.config, each.published, each.verdicts) for name, each in releases.items()}, keys
    )
    for key, table, rows in found:
        rows = inputs.published_rows(rows)
        (estimates,) = releasable(rows, judge.verdicts(key, rows)).values()
        published.setdefault(table, []).extend(Change(key, each) for each in estimates)
    words, results = Words.of(config.report), {name: each.results for name, each in releases.items()}
    report = build_series_report(config, Found(results, published, settings.overlap), words)
    return report, config.report, words


def _place(releases: Sequence[_Release]) -> str:
    """`releases` start with the latest."""
    return f"series.changes, {releases[-1].name} to {releases[0].name}"


def _over_time(
    key: TimeKey, releases: Mapping[str, _Release], overlap: bool
) -> Iterator[tuple[str, Columns]]:
    used = [releases[name] for name in key.multipliers]
    for table in (name for name in used[0].tables if all(name in each.tables for each in used)):
        with placed(_place(used)):
            if any(each.domains[table].references != used[0].domains[table].references for each in used):
                raise InputError(
                    f"table '{table}' has other reference levels in each period; set `reference`."
                )
            found = over_time(key, {each.name: each.period(table) for each in used}, overlap)
        if found is None:
            warn(
                f"{_place(used)}: table '{table}' has no variable and value in "
                f"{'all' if used[2:] else 'both'} periods."
            )
        else:
            yield table, found


def _spanning_config(order: Order, computed: Mapping[str, Computed]) -> Config:
    """In titles and notes `{period}` stands for the span, and a universe loses what picks out one period."""
    periods, latest = [*computed], [*computed.values()][-1]
    words = Words.of(latest.config.report)
    span = words("period_span", first=periods[0], last=periods[-1]) if periods[1:] else periods[0]
    written = _reworded(latest.written, order.unfilled[periods[-1]], "", span)
    if text := order.text_of_summary(periods[-1]):
        written["report"] = written.get("report", {}) | {"text": str(text)}
    return parse(Config, written, order.editions[0].folder)


def _reworded(filled: Any, unfilled: Any, key: str, span: str) -> Any:
    """`filled` may be from an older config than `unfilled`. Where their shapes differ, it stays as it is."""
    if isinstance(filled, dict) and isinstance(unfilled, dict):
        return {name: _reworded(each, unfilled.get(name), name, span) for name, each in filled.items()}
    if isinstance(filled, list) and isinstance(unfilled, list) and len(filled) == len(unfilled):
        return [_reworded(*pair, key, span) for pair in zip(filled, unfilled, strict=True)]
    if not isinstance(unfilled, str) or PLACEHOLDER not in unfilled:
        return filled
    if key == "where":
        return _lasting(unfilled)
    return unfilled.replace(PLACEHOLDER, span) if key in _WORDS else filled


def _lasting(where: str) -> str | None:
    """Those of the conditions joined by `and` that do not name the period, if they can be told apart."""
    conditions = re.split(r"\s+and\s+", where)

    def is_whole(text: str) -> bool:
        is_closed = text.count("(") == text.count(")") and not text.count("'") % 2 and not text.count('"') % 2
        return is_closed and not re.search(r"\bor\b", re.sub(r"\(.*\)", "", text))

    lasting = [each for each in conditions if PLACEHOLDER not in each]
    return " and ".join(lasting) if lasting and all(map(is_whole, conditions)) else None
