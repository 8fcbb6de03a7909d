"""Puts a run's estimates before the reliability rules, and records each verdict for the audit."""

import csv
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import numpy as np

from skewci.core.cells import ALL, CellKey, Domain, Margin, Term
from skewci.core.config.reliability import MEASURES, expand
from skewci.core.config.run import Config, TableSettings
from skewci.core.kernels.arrays import Columns, Floats, repeated
from skewci.core.periods import Over, TimeKey
from skewci.core.records.naming import cells_of, named
from skewci.report.inputs import Domains
from skewci.report.naming import reference_levels
from skewci.report.reliability.references import References
from skewci.report.reliability.sample_size import for_skewness
from skewci.report.reliability.verdicts import CONFIDENTIAL, Assessment, Finding, Verdict

_KEYS = ("table", "variable", "category", "domain", "versus")


def assess_run(config: Config, estimates: Columns, domains: Mapping[str, Domains]) -> Assessment:
    if not config.reliability:
        return Assessment([Verdict()] * len(estimates["id"]), {})
    from skewci.report.reliability.rules import assess  # Only rules need pandas and SciPy.

    subjects = {table.name: _subjects(table) for table in config.tables}
    links, cases = _links(config, estimates, domains), _cases_with_references(config, estimates, domains)
    return assess(_with_least_n(config, estimates), expand(config.reliability), subjects, links, cases)


def _with_least_n(config: Config, estimates: Columns) -> Columns:
    """An expression's sample is that of the smallest group that it takes a total or mean of: its `cases`."""
    is_expression = np.isin(estimates["table"], [each.name for each in config.tables if each.expressions])
    return estimates | {
        "n": np.where(is_expression, np.fmin(estimates["n"], estimates["cases"]), estimates["n"])
    }


def with_confidential(assessment: Assessment, estimates: Columns, withheld: Container[int]) -> Assessment:
    """`withheld` has the ids of domains' own estimates. Whatever is made from one is withheld with it."""
    cells = _identities(estimates)
    hidden = {
        cell for cell, number in zip(cells, estimates["id"].tolist(), strict=True) if number in withheld
    }
    verdicts = [
        CONFIDENTIAL if any((table, each) in hidden for each in (key, *key.made_from)) else verdict
        for (table, key), verdict in zip(cells, assessment.verdicts, strict=True)
    ]
    return replace(assessment, verdicts=verdicts)


def _cases_with_references(config: Config, estimates: Columns, domains: Mapping[str, Domains]) -> Floats:
    """A coefficient rests on its reference's rows as much as on its own."""
    cases, keys = estimates["cases"].astype(float), cells_of(estimates)
    for table in (each for each in config.tables if each.definition.is_model):
        places: dict[Term, list[int]] = {}
        for at in np.flatnonzero((estimates["table"] == table.name) & (estimates["kind"] == "estimate")):
            if isinstance(term := keys[at].measure, Term):
                places.setdefault(term, []).append(int(at))
        references = References(places, reference_levels(table, domains[table.name]))
        everyone = estimates["n"][places[references.terms[0]]]
        own = {term: cases[rows] for term, rows in places.items()}
        for term, least in references.least_rows(own, everyone).items():
            cases[places[term]] = least
    return cases


class OverTime:
    """Judges what is made from several periods. `periods` have their configs, estimates and verdicts.

    A change or a trend is judged as a difference is, and inherits from its sides. An average is judged by
    itself, unless it would give back the suppressed estimate of a period. Each is confidential if it
    is in any of its periods.
    """

    def __init__(
        self, periods: Mapping[str, tuple[Config, Columns, list[Verdict]]], keys: Sequence[TimeKey]
    ) -> None:
        self._configs = {name: config for name, (config, _, _) in periods.items()}
        self._known = {
            TimeKey(Over.PERIOD, (name,)): dict(zip(_identities(rows), verdicts, strict=True))
            for name, (_, rows, verdicts) in periods.items()
        }
        self._revealing = cache(partial(_revealing, [key for key in keys if not key.compares]))

    def verdicts(self, key: TimeKey, rows: Columns) -> list[Verdict]:
        """An average must be judged before its change."""
        config, cells = self._configs[key.periods[-1]], _identities(rows)
        verdicts = [Verdict()] * len(cells)
        if config.reliability:
            from skewci.report.reliability.rules import assess

            judged = rows | {"kind": repeated("difference", len(cells))} if key.compares else rows
            subjects = {table.name: _subjects(table) for table in config.tables}
            verdicts = assess(
                _with_least_n(config, judged), expand(config.reliability), subjects, []
            ).verdicts
        places = {cell: at for at, cell in enumerate(cells)}
        # Comparisons come after the cells that they are made from.
        for at, (table, cell) in enumerate(cells):
            if key.compares:
                sources = [self._known[side][table, cell] for side in self._sides(key)]
            else:
                sources = [
                    verdicts[places[table, part]] for part in cell.made_from if (table, part) in places
                ]
                hidden = frozenset(
                    name for name in self._configs if self._of_period(name, (table, cell)).suppressed
                )
                if hidden and key in self._revealing(hidden):
                    sources += [self._of_period(name, (table, cell)) for name in hidden]
            for finding in (each for own in sources for each in own.findings if each.action != "footnote"):
                verdicts[at] = verdicts[at].adding(Finding(finding.action, "", inherited=True))
            if any(self._of_period(name, (table, cell)).is_confidential for name in key.multipliers):
                verdicts[at] = CONFIDENTIAL
        self._known.setdefault(key, {}).update(zip(cells, verdicts, strict=True))
        return verdicts

    def _of_period(self, name: str, cell: tuple[str, CellKey]) -> Verdict:
        return self._known[TimeKey(Over.PERIOD, (name,))].get(cell, Verdict())

    @staticmethod
    def _sides(key: TimeKey) -> list[TimeKey]:
        if key.versus:
            return [TimeKey(key.over, key.periods), TimeKey(key.over, key.versus)]
        return [TimeKey(Over.PERIOD, (name,)) for name in key.periods]


def _revealing(averages: Sequence[TimeKey], hidden: frozenset[str]) -> set[TimeKey]:
    """The averages that, with those published before them, would determine a `hidden` period's estimate."""
    names, published, found = sorted(hidden), list[list[bool]](), set[TimeKey]()
    for key in averages:
        sums = np.array([*published, [name in key.periods for name in names]], dtype=float)
        if np.isclose(np.diag(np.linalg.pinv(sums) @ sums), 1).any():
            found.add(key)
        else:
            published.append([name in key.periods for name in names])
    return found


def _identities(estimates: Columns) -> list[tuple[str, CellKey]]:
    return list(zip(estimates["table"], cells_of(estimates), strict=True))


def _subjects(table: TableSettings) -> set[str]:
    """The names by which a rule's `statistics` can mean the table's estimates."""
    statistic = table.definition
    is_rate = (
        statistic.is_quotient
        and not (statistic.is_proportion or statistic.is_index)
        and (table.denominator or (table.per or 1) > 1)
    )
    kinds = {"proportion": statistic.is_proportion, "total": statistic.is_total, "rate": is_rate}
    return {statistic.name, *(kind for kind, holds in kinds.items() if holds)}


def _links(
    config: Config, estimates: Columns, domains: Mapping[str, Domains]
) -> Iterator[list[tuple[int, int]]]:
    """Pairs each estimate with those that it would give away, in the rounds that `assess` takes in turn."""
    places = {identity: at for at, identity in enumerate(_identities(estimates))}
    yield [
        (places[table.name, one], places[table.name, other])
        for table in config.tables
        if table.margins
        for one, other in _of_levels(
            [key for name, key in places if name == table.name], reference_levels(table, domains[table.name])
        )
    ]
    for of_domains in (False, True):
        derived = (each for each in places if each[1].comparison.compares == of_domains)
        yield [(places[table, key], places[table, part]) for table, key in derived for part in key.made_from]


def _of_levels(keys: list[CellKey], references: Mapping[str, str]) -> Iterator[tuple[CellKey, CellKey]]:
    """A level's margin gives its coefficient away, and the coefficients that involve it give it away."""
    model = References((key.measure for key in keys if isinstance(key.measure, Term)), references)
    known = set(keys)
    for key in keys:
        if isinstance(key.measure, Margin) and not key.comparison.compares:
            # A margin of `margins_by` comes from the model of the whole universe, in which its group may
            # have a coefficient too. If the group is too small, the level's coefficient is still sound.
            is_pooled = CellKey(model.terms[0], key.domain) not in known
            groups = key.domain.pairs if is_pooled and isinstance(key.domain, Domain) else []
            for pair in (*key.measure.level.pairs, *groups):
                for term in model.involving(*pair):
                    own = CellKey(term, ALL if groups else key.domain)
                    if term.factors == (pair,):
                        yield key, own
                    if pair in groups or not groups:
                        yield own, key


def write_verdicts(path: Path, estimates: Columns, assessment: Assessment) -> None:
    """A row per estimate: its verdict, the conditions that held, their measures, and what sample would do."""
    names = named(estimates)
    columns = {name: names[name].tolist() for name in ("id", *_KEYS)}
    columns["status"] = [verdict.status for verdict in assessment.verdicts]
    columns["reason"] = [
        "; ".join(each.reason for each in verdict.findings) for verdict in assessment.verdicts
    ]
    empty, escape = np.full(len(estimates["id"]), np.nan), assessment.times_to_escape
    numbers = {name: assessment.measures.get(name, empty) for name in MEASURES} | {
        "times_to_publish": escape("suppress") if escape else empty,
        "times_to_pass": escape("suppress", "caution", "review") if escape else empty,
        "times_for_skewness": for_skewness(estimates["skewness"]),
    }
    for name, values in numbers.items():
        columns[name] = np.where(np.isnan(values), "", values.astype(object)).tolist()
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([columns, *zip(*columns.values(), strict=True)])
