"""Words the way from the linearized values to v, m3 and the degrees of freedom."""

import math
from typing import Any

import numpy as np

from skewci.audit import text
from skewci.audit.explain.listings import Listings, Wording
from skewci.audit.explain.subject import Subject
from skewci.audit.numerals import STYLE, figure, operand, percent
from skewci.audit.text import prose
from skewci.core.cells import Kind
from skewci.core.errors import InputError
from skewci.core.statistics import margins
from skewci.moments.simple import has_plain_proportions

# The terms may miss the recorded sum by this share of their sizes, since they are added in another order.
_AGREEMENT = 1e-6


def psu_totals(subject: Subject, listings: Listings) -> list[str]:
    table, sample = subject.table, listings.terms.survey.sample
    kind, is_margin = subject.row["kind"], subject.cell.measure.kind.of_margins
    sentences = [
        f"Each row has the value e = {margins.FORMULA if is_margin else table.definition.formula}.",
        "w is its weight, and d is 1 if the estimate uses the row and 0 otherwise.",
    ]
    if table.has_wider_base:
        sentences.append(
            f"The base is the whole {table.percent_of}, so d is 1 throughout it, and y 0 in other domains."
        )
    if table.groups:
        sentences.append(
            "In a quantile group, e also has −R e(F̂) for the upper cut and R e(F̂) for the lower, where F̂ "
            "is the share at or under the cut, and R how fast the estimate moves as rows at the cut join the "
            "group."
        )
    if table.standardize:
        sentences.append(
            f"These are taken within each {table.standardize.by}, and weighted by the standard's shares."
        )
    if subject.row["kind"] != "estimate" and not table.definition.has_third_moment:
        sentences.append("A quantile's own values are −e times its `sparsity`, which is 1 over the density.")
    parts, kind = "margins" if Kind(kind).of_margins else "domains", Kind(kind).plain
    if kind == "ratio":
        sentences.append(f"The ratio's logarithm has the values e₁/θ̂₁ − e₂/θ̂₂, from those of the {parts}.")
    elif kind in ("difference", "contrast"):
        sentences.append(f"The {kind} combines its {parts}' values as it does their estimates.")
    if sample.calibrated:
        sentences.append("Calibration then replaces e by its residual from the calibration variables.")
    unit = "is e itself, since each row is a PSU" if sample.rows_are_psus else "is the sum of e in a PSU"
    sentences.append(f"u {unit}, and ū is the mean of u in the stratum.")
    return [*prose(" ".join(sentences)), "", *listings.psus()]


def variance_terms(subject: Subject, listings: Listings) -> list[str]:
    terms = listings.terms.estimator
    _check_sum(
        subject,
        np.concatenate(terms.stratum_terms)
        if subject.variance.uses_psus
        else listings.terms.replicates["variance_term"],
        "variance",
    )
    return list(subject.variance.explain_variance(listings, terms))


def variance(subject: Subject) -> list[str]:
    cell, effect = subject.cell, subject.moments.design_effect[subject.place]
    if math.isnan(cell.variance):
        return ["v is undefined."]
    lines = [f"v  = {figure(cell.variance)}", f"√v = {figure(math.sqrt(cell.variance))}"]
    if cell.step_variance > 0:
        lines += prose(
            f"Of v, {figure(cell.step_variance)} is for the whole rows or ties that cut points take in."
        )
    if not math.isnan(effect):
        srs = f"{figure(cell.variance)} / {figure(cell.srs_variance)}"
        lines.append(f"design effect = v / (v under simple random sampling) = {srs} = {figure(effect)}")
    return lines


def third_moment_terms(subject: Subject, listings: Listings) -> list[str]:
    source, terms = subject.row["third_moment"], listings.terms
    estimator = terms.linearized if source == "design" else terms.estimator
    parts = (
        [each.group_terms.m3 for each in estimator.stages]
        if source == "design"
        else [terms.replicates["m3_term"]]
    )
    _check_sum(subject, np.concatenate(parts), "m3")
    return list(subject.variance.explain_third_moment(listings, estimator, source))


def third_moment(subject: Subject) -> list[str]:
    cell = subject.cell
    v, m3, b = map(figure, (cell.variance, cell.m3, cell.b))
    if subject.row["third_moment"] == "simple":
        lines = [*_simple(subject), f"m3 = b·v = {b} × {v} = {m3}"]
    else:
        lines = [f"m3 = {m3}", f"b  = b·v / v = {figure(cell.b * cell.variance)} / {v} = {b}"]
    skewness = cell.m3 / cell.variance**1.5 if cell.variance > 0 else math.nan
    return [*lines, f"τ  = m3 / v^1.5 = {m3} / {v}^1.5 = {figure(skewness)}"]


def _simple(subject: Subject) -> list[str]:
    cell, table = subject.cell, subject.table
    b = figure(cell.b)
    is_plain = has_plain_proportions(subject.config.design, table)
    if is_plain and cell.kind == "estimate":
        cubes, total, squares = map(figure, (cell.weight_cubes, cell.weight_sum, cell.weight_squares))
        return [
            "Kott's simple approximation for a proportion (his equation 12), over the domain's rows:",
            "b  = Σw³ / (Σw · Σw²) · (1 − 2p)",
            f"   = {cubes} / ({total} × {squares}) × (1 − 2 × {figure(cell.estimate)}) = {b}",
        ]
    if is_plain and cell.kind == "difference" and cell.disjoint:
        one, other = map(_proportion_terms, subject.sides)
        return [
            "Kott's simple approximation for two proportions (his equation 13):",
            "b  = (T₁ − T₂) / (V₁ + V₂), with T = p(1 − p)(1 − 2p) Σw³/(Σw)³ and V = p(1 − p) Σw²/(Σw)²",
            f"   = ({one[0]} − {other[0]}) / ({one[1]} + {other[1]}) = {b}",
        ]
    return [
        "Kott's simple approximation (his equation 14), over every row's linearized value e:",
        f"b  = Σ(e − ē)³ / Σ(e − ē)² = {figure(cell.row_cubes)} / {figure(cell.row_squares)} = {b}",
    ]


def _proportion_terms(cell: Any) -> tuple[str, str]:
    p, total = cell.estimate, cell.weight_sum
    third = p * (1 - p) * (1 - 2 * p) * cell.weight_cubes / total**3
    return operand(third), operand(p * (1 - p) * cell.weight_squares / total**2)


def degrees_of_freedom(subject: Subject, listings: Listings | None) -> list[str]:
    terms = listings.terms.estimator if listings and subject.variance.uses_psus else None
    return list(subject.variance.explain_df(listings or Wording(), terms, subject.cell))


def _check_sum(subject: Subject, terms: np.ndarray, name: str) -> None:
    """A recorded 0 stands for rounding error, which the terms need not repeat."""
    recorded = getattr(subject.cell, name) - subject.cell.step_variance * (name == "variance")
    if subject.cell.variance > 0 and abs(terms.sum() - recorded) > _AGREEMENT * max(
        np.abs(terms).sum(), subject.cell.variance ** (1.5 if name == "m3" else 1)
    ):
        raise InputError(
            f"the terms of {name} add up to {terms.sum():.9g}, but the release recorded {recorded:.9g}. "
            f"Explain it with the skewci that made it, version {subject.release.manifest.versions['skewci']}."
        )


def rubins_rules(subject: Subject) -> list[str]:
    cell, cells = subject.cell, [copy.at(subject.place) for copy in subject.copies]
    listed = {"imputation": [str(at + 1) for at in range(len(cells))], "n": [f"{each.n:,}" for each in cells]}
    headings = {"estimate": "θ̂", "variance": "v", "m3": "m3", "design_df": "design df"}
    for name, heading in headings.items():
        if not all(math.isnan(getattr(each, name)) for each in cells):
            listed[heading] = [figure(getattr(each, name)) for each in cells]
    lines = [*text.table(listed, 1), ""]
    if cell.on_log_scale or not math.isnan(cells[0].share_below):
        scale = "their logarithms" if cell.on_log_scale else "the shares at or below the quantiles"
        lines += text.prose(f"The moments above are those of {scale}. The rules pool the estimates' own.")
    lines.append(f"θ̂ = the mean of the M = {len(cells)} estimates = {figure(cell.estimate)}")
    if not cell.variance > 0:
        return lines
    added = cell.imputation_share * cell.variance
    lines += [
        "v = v̄ + (1 + 1/M) B, with B the variance of the M estimates",
        f"  = {figure(cell.variance - added)} + {figure(added)} = {figure(cell.variance)}",
        f"λ = the share of v that imputation adds = {percent(cell.imputation_share, 1)}",
    ]
    if cell.third_moment:
        lines.append(
            f"m3 and b·v are the imputations' means: m3 = {figure(cell.m3)} and b = {figure(cell.b)}"
        )
    return [
        *lines,
        "Degrees of freedom ν₀ become 1 / (λ²/(M − 1) + (ν₀ + 3)/(ν₀ (ν₀ + 1)(1 − λ))), unless λ = 0:",
        f"design df = {STYLE.brief(cell.design_df, 4)} and ν = {figure(cell.effective_df)}",
    ]
