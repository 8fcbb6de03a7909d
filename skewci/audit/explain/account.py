"""Puts the explanation of one estimate together."""

import math
from collections.abc import Callable, Iterator

from skewci.audit import text
from skewci.audit.attention import SIGNS
from skewci.audit.explain import intervals, moments
from skewci.audit.explain.listings import Listings
from skewci.audit.explain.moments import rubins_rules
from skewci.audit.explain.subject import Subject
from skewci.audit.explain.terms import Terms
from skewci.audit.numerals import counted, figure, percent
from skewci.audit.release import Unavailable
from skewci.core.records.naming import flag_text

Step = tuple[str, list[str]]
_AIMS = {
    "times_to_publish": "let it be published",
    "times_to_pass": "let it pass every rule",
    "times_for_skewness": "bring its skewness under 1",
}


def explain(subject: Subject, in_full: bool) -> list[str]:
    """If files are gone, the account says so and goes on from the recorded moments."""
    row, notice = subject.row, []
    steps = [("The estimate", _estimate(subject))]
    if not math.isnan(row["estimate"]):
        try:
            steps += list(_chain(subject, Listings(Terms(subject.sampled), in_full)))
        except Unavailable as error:
            notice = ["", *text.prose(f"The terms behind the moments cannot be shown: {error}")]
            steps += _chain(subject, None)
    steps.append(("Checks", [line for check in _checks(subject) for line in text.prose(check)]))
    keys = ", ".join(f"{key} {row[key]}" for key in text.KEYS if row[key])
    lines = [*text.prose(f"Estimate {row['id']}: {' · '.join(subject.caption)}"), *text.prose(keys), *notice]
    for number, (heading, body) in enumerate(steps, 1):
        lines += text.section(f"{number}. {heading}", body)
    return lines


def _estimate(subject: Subject) -> list[str]:
    row, cell, table = subject.row, subject.cell, subject.table
    used = counted(row["n"], "row") + (f" where {table.where}" if table.where else "")
    if math.isnan(row["estimate"]):
        return text.prose(f"There is none, from {used} ({flag_text(cell.flag)}).")
    value = figure(row["estimate"])
    what = f"{'standardized ' if table.standardize else ''}{table.statistic}"
    part = "made from the margins" if cell.measure.kind.of_margins else "a coefficient"
    what = f"{part} of the {what} model {table.formula}" if table.formula else f"a {what}"
    if table.expressions:
        what = f"the function {table.expressions[cell.measure.variable]}"
    if cell.first >= 0:
        (one, other), sign = subject.sides, "/" if cell.on_log_scale else "−"
        sides = f"{figure(one.estimate)} (id {one.id}) {sign} {figure(other.estimate)} (id {other.id})"
        is_mean_of_ratios = cell.on_log_scale and subject.copies
        value = f"{value}, the mean of the imputations' ratios" if is_mean_of_ratios else f"{sides} = {value}"
    elif row["kind"] == "contrast":
        [terms] = [each.terms for each in table.contrasts if each.terms and each.name == row["domain"]]
        value = " + ".join(f"{factor:g} × [{domain}]" for domain, factor in terms.items()) + f" = {value}"
    lines = [f"θ̂ = {value}", *text.prose(f"The statistic is {what}, from {used}.")]
    if cell.on_log_scale:
        lines += text.prose(
            "The interval is made on the log scale, so from here on θ̂ and v are those of log θ̂."
        )
    if not math.isnan(cell.share_below):
        lines += text.prose(
            f"The weighted share at or below it is F̂ = {figure(cell.share_below)}. Woodruff's method "
            "finds an interval for that share, so from here on θ̂ and v are the share's."
        )
    return lines


def _moments(subject: Subject, listings: Listings | None) -> Iterator[Step]:
    def terms(describe: Callable[[Subject, Listings], list[str]]) -> list[str]:
        return describe(subject, listings) if listings else []

    source = subject.cell.third_moment
    if listings and (source == "design" or subject.variance.uses_psus):
        yield "PSU totals", moments.psu_totals(subject, listings)
    yield "Variance", terms(moments.variance_terms) + moments.variance(subject)
    if source and subject.cell.variance > 0:
        third_terms = [] if source == "simple" else terms(moments.third_moment_terms)
        yield "Third moment", third_terms + moments.third_moment(subject)
    yield "Degrees of freedom", moments.degrees_of_freedom(subject, listings)


def _chain(subject: Subject, listings: Listings | None) -> Iterator[Step]:
    chain, where = intervals.Chain(subject), " in the first imputation" * bool(subject.copies)
    yield from ((heading + where, body) for heading, body in _moments(subject.sampled, listings))
    if subject.copies:
        yield "Rubin's rules", rubins_rules(subject)
    # `steady` has a shift for each side, which its own steps show.
    if chain.v > 0 and any(row["method"] != "steady" for row in subject.methods):
        yield "Shift", intervals.shift(chain)
    for row in subject.methods:
        published = ", as published" if row["method"] == subject.published_method else ""
        yield f"Bounds by {row['method']}{published}", intervals.bounds(chain, row)


def _checks(subject: Subject) -> Iterator[str]:
    verdict = subject.verdict
    reason = f" ({verdict['reason']})" if isinstance(verdict["reason"], str) else ""
    yield f"Reliability: {verdict['status']}{reason}."
    for column, aim in _AIMS.items():
        if (times := verdict.get(column, math.nan)) == math.inf:
            yield f"No larger sample would {aim}, if the estimate stayed as it is."
        elif not math.isnan(times):
            yield f"A sample {times:,g} times as large would {aim}."
    try:
        found = subject.read_diagnostics()
    except Unavailable as error:
        yield f"The diagnostics cannot be shown: {error}"
        return
    for moment, name in (("variance", "v"), ("m3", "m3")):
        if not math.isnan(share := found[f"{moment}_share"]):
            yield f"Largest part of {name}: {percent(share)}, in {found[f'{moment}_leader']}."
    if found["groupings"] > 0:
        spans = (
            f"{label} {figure(found[f'{name}_min'])} to {figure(found[f'{name}_max'])}"
            for name, label in (("skewness", "τ"), ("lower", "lower"), ("upper", "upper"))
            if not math.isnan(found[f"{name}_min"])
        )
        yield f"With {counted(int(found['groupings']), 'other grouping')}: {', '.join(spans)}."
    if subject.row["third_moment"] != "simple" and not math.isnan(found["simple_b"]):
        values = {
            "τ": found["simple_skewness"],
            "lower": found["simple_lower"],
            "upper": found["simple_upper"],
        }
        spelled = (f"{name} {figure(value)}" for name, value in values.items() if not math.isnan(value))
        yield f"With the simple approximation: {', '.join(spelled)}."
    if isinstance(found["not_computed"], str):
        yield f"Not computed, because the table is too large: {found['not_computed']}."
    unit = "PSU" if subject.variance.uses_psus else "replicate"
    third_unit = "PSU" if subject.row["third_moment"] == "design" else unit
    for sign in SIGNS:
        if sign.code in str(found["attention"]).split("; "):
            yield f"{sign.title.format(unit=unit, third_unit=third_unit)}."
