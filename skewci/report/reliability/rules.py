"""The measures of precision that a reliability rule can test, and the rules applied to all estimates."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from skewci.core.config.reliability import Action, Rule
from skewci.core.data.dataset import Dataset
from skewci.core.data.evaluate import holds
from skewci.core.errors import Faults
from skewci.core.kernels.arrays import Bools, Columns, Floats, select
from skewci.intervals.usual import clopper_pearson, korn_graubard_trials
from skewci.report.reliability.sample_size import enlarged, least_factor
from skewci.report.reliability.verdicts import Assessment, Finding, Verdict, is_exact

# The standards are stated for two-sided 95% intervals, whichever interval is published.
_TAIL = 0.025
_MEASURED = ("estimate", "se", "skewness", "n", "effective_n", "domain_df", "flag")


def measure(estimates: Columns, shares: Bools) -> Columns:
    """Every name of `MEASURES` for each estimate; NaN where the sample cannot give it.

    The proportions, which `shares` marks, have Korn and Graubard's n* and the width of their interval.
    Anything else has min(n, θ̂²/v) and the width of exp(log θ̂ ± t√v/θ̂). Both use the domain's own degrees
    of freedom, as in the presentation standards of the US National Center for Health Statistics
    (Vital and Health Statistics, series 2, numbers 175 and 200).
    """
    size, df, exact = np.abs(estimates["estimate"]), estimates["domain_df"], is_exact(estimates)
    # Without degrees of freedom a variance of 0 says nothing, unless the estimate is exact.
    se = np.where((df > 0) & (estimates["se"] > 0) | exact, estimates["se"], np.nan)
    with np.errstate(all="ignore"):
        cv = np.where(exact, 0, se / size)
        effective_n = np.minimum(estimates["n"], 1 / cv**2)
        width = size * np.where(exact, 0, 2 * np.sinh(stdtrit(df, 1 - _TAIL) * cv))
        sampled = shares & ~exact
        effective_n[sampled], width[sampled] = _korn_graubard(select(estimates, sampled))
        return {
            "n": estimates["n"].astype(float),
            "effective_n": effective_n,
            "df": df,
            "estimate": estimates["estimate"],
            "se": se,
            "cv": cv,
            "skewness": estimates["skewness"],
            "width": width,
            "relative_width": np.where(exact, 0, width / size),
            "complement_relative_width": np.where(shares, np.where(exact, 0, width / (1 - size)), np.nan),
            "cases": np.where(np.isnan(estimates["cases"]), estimates["n"], estimates["cases"]),
            "exact": exact.astype(float),
        }


def _korn_graubard(shares: Columns) -> tuple[Floats, Floats]:
    trials = korn_graubard_trials(
        shares["estimate"], shares["n"], shares["effective_n"], shares["domain_df"], _TAIL
    )
    trials = np.where(shares["domain_df"] > 0, trials, np.nan)
    lower, upper = clopper_pearson(shares["estimate"], trials, _TAIL)
    return trials, np.where(np.isnan(trials), np.nan, upper - lower)


def assess(
    estimates: Columns,
    rules: Sequence[Rule],
    subjects: Mapping[str, set[str]],
    links: Iterable[Iterable[tuple[int, int]]],
    cases: Floats | None = None,
) -> Assessment:
    """Tries the rules in order on each estimate that has a value.

    `subjects` holds, by table, what a rule's `statistics` may call it. A link pairs the place of an estimate
    with that of one that it would give away. `links` come in rounds, and each passes on the verdicts as
    they stood before it.

    `cases` take the place of the estimates' own, but not in what the first round passes on: a margin is none
    the worse for a small reference level.
    """

    def in_tables(names: Iterable[str]) -> Bools:
        tables = {table for table, own in subjects.items() if own.intersection(names)}
        return np.array([table in tables for table in estimates["table"]], dtype=bool)

    is_own, has_value = np.isin(estimates["kind"], ["estimate", "margin"]), ~np.isnan(estimates["estimate"])
    shares, links = is_own & in_tables(["proportion"]), [list(each) for each in links]
    measures = measure(estimates, shares)
    covered = [
        has_value & np.where(is_own, in_tables(rule.statistics), "difference" in rule.statistics)
        for rule in rules
    ]

    def judged() -> list[Verdict]:
        data, faults = Dataset(pd.DataFrame(measures)), Faults()
        verdicts, assessed = [Verdict()] * len(is_own), np.zeros(len(is_own), dtype=bool)
        for rule, own in zip(rules, covered, strict=True):
            assessed |= own
            finding = Finding(rule.action, rule.when, rule.note, mark=rule.printed_mark)
            with faults.gather(f"reliability, `{rule.when}`"):
                for at in np.flatnonzero(own & holds(rule.when, data)).tolist():
                    verdicts[at] = verdicts[at].adding(finding)
        faults.refuse()
        return [Verdict(seen, each.findings) for seen, each in zip(assessed.tolist(), verdicts, strict=True)]

    verdicts = passed_on = judged()
    if cases is not None and (cases < measures["cases"]).any():
        measures["cases"] = np.fmin(cases, measures["cases"])
        verdicts = judged()
    for one_round in links:
        verdicts = passed_on = _inherited(verdicts, passed_on, one_round, estimates)

    def times_to_escape(*actions: Action) -> Floats:
        """An estimate needs as much as any that it is computed from."""
        failing = np.flatnonzero([any(each.action in actions for each in own.findings) for own in verdicts])
        own = select({name: estimates[name] for name in _MEASURED} | {"cases": measures["cases"]}, failing)

        def fails(times: Floats) -> Bools:
            data = Dataset(pd.DataFrame(measure(enlarged(own, times), shares[failing])))
            found = (
                holds(rule.when, data) & its[failing]
                for rule, its in zip(rules, covered, strict=True)
                if rule.action in actions
            )
            return np.asarray(np.any(list(found), axis=0))

        needed = np.full(len(verdicts), np.nan)
        if len(failing):
            needed[failing] = np.where(fails(np.ones(len(failing))), least_factor(len(failing), fails), 1)
            for derived, part in chain(*links):
                needed[derived] = (
                    needed[derived] if np.isnan(needed[derived]) else np.fmax(needed[derived], needed[part])
                )
        # Without degrees of freedom there is no variance to scale.
        return np.where(estimates["domain_df"] > 0, needed, np.nan)

    return Assessment(verdicts, measures, times_to_escape)


def _inherited(
    verdicts: list[Verdict], passed_on: list[Verdict], links: Iterable[tuple[int, int]], estimates: Columns
) -> list[Verdict]:
    """A difference would give a suppressed part away, and is no more reliable than a marked one.

    So would the reason why a ratio has no value, which is that a part is 0.
    """
    found = list(verdicts)
    for derived, part in links:
        is_empty = np.isnan(estimates["estimate"][derived])
        if is_empty and estimates["kind"][derived] not in ("ratio", "margin-ratio"):
            continue
        for finding in passed_on[part].findings:
            if finding.action != "footnote" and (finding.action == "suppress" or not is_empty):
                reason = f"computed from estimate {estimates['id'][part]}"
                found[derived] = found[derived].adding(Finding(finding.action, reason, inherited=True))
    return found
