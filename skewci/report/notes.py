"""The notes under a table: what a reader must know about its numbers, whatever notes the user wrote."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from skewci.core.cells import ALL, Domain, Kind, Measure, Term
from skewci.core.config.cell import names_in
from skewci.core.config.formula import parse_formula
from skewci.core.flags import OWN_GROUP
from skewci.report.headings import CELL, fields_of, shown_columns
from skewci.report.layout.roles import model_names
from skewci.report.naming import Naming
from skewci.report.part import Part
from skewci.report.universe import Universe

_MOST_PREDICTORS = 30
# The columns whose name does not explain them.
_EXPLAINED = ("cv", "effective_se", "moe", "design_effect", "deft")


def standing_notes(parts: Sequence[Part], has_rules: bool, length: str) -> str:
    sentences = [*_models(parts), *(each for part in parts for each in _of_part(part))]
    if length != "full":
        return " ".join(dict.fromkeys(sentences)) if length == "short" else ""
    sentences += _abbreviations(parts)
    words = parts[0].naming.words
    if parts[0].table.across:
        sentences += [words("size_note")] * parts[0].naming.heads_sizes
        if lacking := list(dict.fromkeys(name for part in parts for name in _lacking(part))):
            sentences.append(words("total_includes", columns=words.series(lacking, "or")))
    if has_rules and (unassessed := [part for part in parts if _is_unassessed(part)]):
        names = words.series(
            list(dict.fromkeys(words.in_sentence(part.naming.statistic) for part in unassessed))
        )
        is_whole = len(unassessed) == len(parts)
        sentences.append(words("not_assessed") if is_whole else words("some_not_assessed", statistics=names))
    return " ".join(dict.fromkeys([*sentences, *_methods(parts)]))


def unstandardized(parts: Sequence[Part]) -> Iterator[str]:
    """Names the groups of the standard population, whose own estimates are left as they are."""
    for part in parts:
        naming, standard = part.naming, part.table.standardize
        if standard and any(OWN_GROUP in each.flag for each in part.estimates):
            yield naming.words(
                "labelled", name=naming.labels.column(standard.by), value=naming.words.flag(OWN_GROUP)
            )


def _lacking(part: Part) -> Iterator[str]:
    """The names of the groupings that leave out some of the total's records."""
    table, sizes = part.table, defaultdict[tuple[Measure, tuple[str, ...]], float](float)
    for each in part.estimates:
        if each.kind is Kind.ESTIMATE and isinstance(each.key.domain, Domain):
            sizes[each.key.measure, each.key.domain.columns] += each.n
    for entry in map(tuple, [*table.across, *table.down] if table.totals else []):
        if any(sizes[measure, entry] < sizes[measure, ()] for measure in part.measures):
            yield from map(part.naming.labels.column, entry)


def _of_part(part: Part) -> Iterator[str]:
    naming, table, words = part.naming, part.table, part.naming.words
    fields = fields_of(shown_columns(naming, Kind.DIFFERENCE))
    if table.compares and table.by and naming.ratio in fields:
        yield words(f"compared_{naming.ratio.removesuffix('_ratio')}")
    if table.weight:
        yield words("own_weight", weight=naming.labels.column(table.weight))
    yield from _definitions(naming)
    if table.standardize:
        yield _standard(naming, table.standardize.by, table.standardize.population)
    level = naming.percent(table.level)
    yield from (words(f"{name}_note", level=level) for name in _EXPLAINED if name in table.named_numbers)
    if table.adjust:
        yield words(f"adjusted_{table.adjust}", level=level)
    if table.show_missing:
        yield words("missing_note")
    if table.comparisons == "marks" and any(len(entry) > 1 for entry in table.by):
        yield words("compared_within")
    if table.comparisons == "marks" and any(each.verdict.suppressed for each in part.estimates):
        yield words("suppressed_not_compared")


def _definitions(naming: Naming) -> Iterator[str]:
    table, words, style = naming.table, naming.words, naming.style
    if table.has_wider_base:
        yield words(f"percent_of_{table.percent_of}")
    if line := table.estimated_line:
        share, quantile = naming.percent(line.share), words.in_sentence(naming.quantile(line.quantile))
        if line.universe in (None, "all"):
            yield words(
                "national_line" if line.universe else "estimated_line", share=share, quantile=quantile
            )
        else:
            universe = Universe(naming.labels, words, style).describe(str(line.universe))
            yield words("line_of_universe", share=share, quantile=quantile, universe=universe)
        if line.within:
            yield words("line_within", columns=words.series([*map(naming.labels.column, line.within)]))
    elif isinstance(table.line, float):
        yield words("fixed_line", line=style.brief(table.line))
    elif table.line_column:
        yield words("line_in_column", column=naming.labels.column(table.line_column))
    if "power" in table.definition.takes:
        yield words("gap_note")
    for each in table.groups.values():
        yield words("groups_note", count=each.count, column=naming.labels.column(each.of))
    if table.exposure:
        yield words("exposure", column=naming.labels.column(table.exposure))
    if table.time:
        yield words("survival_note" if table.times else "time_note", column=naming.labels.column(table.time))
    if table.interpolate:
        yield words("interpolated_note")
    if table.margins:
        yield words("margin_note")
    if table.margins_by:
        yield words("margins_by_note")


def _models(parts: Sequence[Part]) -> Iterator[str]:
    """Says what each model is. Where their sample sizes differ, a heading may not hold for all."""
    models = {at: part for at, part in enumerate(parts) if part.naming.is_model and part.estimates}
    names, sizes = model_names(parts), {part.estimates[0].n for part in models.values()}
    sentences: dict[str, list[str]] = {}
    for at, part in models.items():
        naming, words, first = part.naming, part.naming.words, part.estimates[0]
        predictors = [naming.labels.column(name) for name in dict.fromkeys(naming.predictors)]
        sentence = words(
            "model_of",
            statistic=naming.statistic,
            outcome=naming.labels.column(naming.outcome),
            predictors=words.series(predictors, most=_MOST_PREDICTORS) or words("intercept"),
        )
        # The fits of many crude models in one column would bury the note.
        is_alone = at not in names or [*names.values()].count(names[at]) == 1
        sentence = " ".join([sentence, *_about_model(part), *(_fit(part) if is_alone else ())])
        size = f" {words('size', n=naming.style.fixed(first.n))}" * (len(sizes) > 1)
        sentences.setdefault(names[at] + size if at in names else "", []).append(sentence)
    # Models that share a column are named once.
    for name, own in sentences.items():
        yield parts[0].naming.words("labelled", name=name, value=" ".join(own)) if name else " ".join(own)
    for part in models.values():
        yield from _interaction_references(part)


def _about_model(part: Part) -> Iterator[str]:
    """What its ratios compare, and its offsets and splines."""
    naming, family = part.naming, part.table.definition.family
    words, labels, formula = naming.words, naming.labels, parse_formula(part.table.formula or "")
    if family and naming.outcome_levels:
        levels = [labels.value(naming.outcome, each) for each in naming.outcome_levels]
        yield (
            words("ordinal_note", first=levels[0], last=levels[-1])
            if family.is_ordered
            else words(
                "multinomial_note", level=labels.group(Domain((naming.outcome,), (naming.outcome_levels[0],)))
            )
        )
    yield from (words("offset_note", name=labels.column(each.column)) for each in formula.offsets)
    yield from (
        words("spline_note", name=labels.spline_of(each.column), df=each.spline)
        for each in formula.predictors
        if each.spline
    )
    crossed = (each.columns for each in part.measures if isinstance(each, Term) and len(each.factors) > 1)
    for spline in sorted(set(formula.splines).intersection(name for each in crossed for name in each)):
        yield words("crossed_spline_note", name=labels.spline_of(spline))


def _fit(part: Part) -> Iterator[str]:
    naming, words = part.naming, part.naming.words
    fits = (
        each.r_squared for each in part.estimates if each.key.domain == ALL and not math.isnan(each.r_squared)
    )
    # With the other coefficients, it could give a suppressed one back.
    if (fit := next(fits, None)) is not None and not any(each.verdict.suppressed for each in part.estimates):
        name = "pseudo_r_squared" if part.table.definition.has_link else "r_squared"
        sentence = words(name, value=naming.style.fixed(fit, 3))
        yield words("labelled", name=words("all"), value=sentence) if part.table.by else sentence


def _interaction_references(part: Part) -> Iterator[str]:
    """Names the reference level of a column that is only in interactions, where it has no row."""
    naming = part.naming
    for column, level in naming.references.items():
        own = [each for each in part.measures if isinstance(each, Term) and column in each.columns]
        if own and all(len(term.factors) > 1 and (column, level) not in term.factors for term in own):
            name, value = naming.labels.column(column), naming.labels.value(column, level)
            yield naming.words("reference_of", column=name, value=value)


def _standard(naming: Naming, column: str, population: dict[str, float]) -> str:
    whole, names = sum(population.values()), naming.labels.among(column, list(population))
    shares = "; ".join(
        f"{names[group]} ({naming.words('percentage', number=naming.style.fixed(100 * size / whole, 1))})"
        for group, size in population.items()
    )
    return naming.words("standardized", column=naming.labels.column(column), shares=shares)


def _abbreviations(parts: Sequence[Part]) -> Iterator[str]:
    """Spells out what a `cell` has put in a heading."""
    cells = (shown_columns(part.naming, Kind.ESTIMATE).get(CELL) for part in parts)
    fields = {field for cell in cells if cell for field in names_in(cell.pattern)}
    words = parts[0].naming.words
    if any(field.endswith(("lower", "upper")) for field in fields):
        yield words("interval_note")
    if "se" in fields:
        yield words("se_note")
    if "cases" in fields:
        yield words("cases_note")


def _is_unassessed(part: Part) -> bool:
    has_values = any(not math.isnan(each.estimate) for each in part.estimates)
    return has_values and not any(each.verdict.assessed for each in part.estimates)


def _methods(parts: Sequence[Part]) -> Iterator[str]:
    """Names the method of the intervals and p-values, and any that stands in for it."""
    words = parts[0].naming.words
    shown = [part for part in parts if _shows_method(part)]
    statistics: dict[str, dict[str, None]] = {}
    for part in shown:
        statistics.setdefault(part.naming.method, {})[words.in_sentence(part.naming.statistic)] = None
    named = [words("method_for", method=name, statistics=", ".join(own)) for name, own in statistics.items()]
    if named:
        yield words("intervals_by", method="; ".join(named if len(named) > 1 else statistics))
    for part in shown:
        for method in dict.fromkeys(each.method for each in part.estimates):
            if method != part.table.methods[0]:
                yield words(
                    "comparisons_by", method=part.naming.method_named(method), first=part.naming.method
                )


def _shows_method(part: Part) -> bool:
    fields = fields_of(shown_columns(part.naming, Kind.DIFFERENCE))
    depends = any(field.endswith(("lower", "upper", "p_value", "effective_se")) for field in fields)
    return depends or bool(part.table.figure) or part.table.comparisons == "marks"
