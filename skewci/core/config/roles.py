"""Which columns a design and its tables read, and as what."""

import re
import string
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import takewhile
from math import isclose
from typing import Literal

from skewci.core.config.base import columns_of
from skewci.core.config.data import Derivation, columns_read, leading_from
from skewci.core.config.design import CORRECTIONS, DesignSettings
from skewci.core.config.estimates import Request
from skewci.core.config.formula import parse_formula, parse_predictor
from skewci.core.config.replicates import ReplicateSettings
from skewci.core.config.spelling import natural_order
from skewci.core.errors import InputError, listing, nearest
from skewci.core.expression import columns_in, parse_expression
from skewci.core.of_totals import columns_named

# `either` is a number if every value is one, and text otherwise.
Role = Literal["number", "category", "either"]
_COLUMNS = "design.replicates.columns"


@dataclass(frozen=True)
class Use:
    """A column, how it is read, and the setting that asks for it."""

    column: str
    role: Role
    setting: str
    # True where a pattern may stand for several columns.
    takes_pattern: bool = False


def design_uses(design: DesignSettings) -> Iterator[Use]:
    """The design's columns, apart from its replicate weights."""
    named: list[tuple[str | None, Role, str]] = [
        (design.weight, "number", "weight"),
        *((column, "category", "strata") for column in design.strata_columns),
        *((column, "category", "psu") for column in design.psu_columns),
        (design.population_size, "number", "population_size"),
        (design.sampling_fraction, "number", "sampling_fraction"),
        (design.probability, "number", "probability"),
        (design.imputations.column if design.imputations else None, "category", "imputations"),
        (design.collapse.by, "number", "collapse.by"),
        (design.collapse.within, "category", "collapse.within"),
    ]
    for at, stage in enumerate(design.stages, 1):
        for key in ("strata", "unit"):
            named += [(name, "category", f"stages[{at}].{key}") for name in columns_of(getattr(stage, key))]
        named += [(getattr(stage, key), "number", f"stages[{at}].{key}") for key in CORRECTIONS]
    named += [(column, "number", "stratum_means") for column in design.stratum_means.values()]
    if replicates := design.replicates:
        named.append((replicates.zone, "category", "replicates.zone"))
        named.append((replicates.half, "number", "replicates.half"))
    for calibration in design.weighting_steps:
        named.append((calibration.base_weight, "number", "calibration.base_weight"))
        named.append((calibration.respondents, "number", "calibration.respondents"))
        named.append((calibration.within, "category", "calibration.within"))
        named.append((calibration.household, "category", "calibration.household"))
        for use in (
            expression_uses(calibration.fixed, "design.calibration.fixed") if calibration.fixed else []
        ):
            named.append((use.column, use.role, "calibration.fixed"))
        for column in calibration.totals or {}:
            named.append(
                (column, "category" if calibration.counts(column) else "number", "calibration.totals")
            )
        for each in map(parse_predictor, calibration.variables or []):
            named.append((each.column, "category" if each.categorical else "either", "calibration.variables"))
    return (Use(column, role, f"design.{key}") for column, role, key in named if column is not None)


def table_uses(table: Request) -> Iterator[Use]:
    place = f"table '{table.name}'"
    for column in table.variables:
        role: Role = "category" if table.definition.by_category else "number"
        yield Use(column, role, f"{place}, variables", takes_pattern=True)
    if table.weight:
        yield Use(table.weight, "number", f"{place}, weight")
    if table.denominator:
        yield Use(table.denominator, "number", f"{place}, denominator")
    if table.exposure:
        yield Use(table.exposure, "number", f"{place}, exposure")
    if table.time:
        yield Use(table.time, "number", f"{place}, time")
    yield from (Use(column, "category", f"{place}, margins_by") for column in table.margins_by)
    if table.standardize:
        yield Use(table.standardize.by, "category", f"{place}, standardize")
    by = (column for entry in table.by for column in entry if column not in table.groups)
    yield from (Use(column, "category", f"{place}, by") for column in by)
    yield from (Use(each.of, "number", f"{place}, groups") for each in table.groups.values())
    for name, text in table.expressions.items():
        for column, is_text in columns_named(text):
            yield Use(column, "category" if is_text else "either", f"{place}, expressions.{name}")
    if table.line_column:
        yield Use(table.line_column, "number", f"{place}, line")
    if line := table.estimated_line:
        yield from (Use(column, "category", f"{place}, line.within") for column in line.within)
        if line.universe and line.universe != "all":
            yield from expression_uses(line.universe, f"{place}, line.universe")
    if table.where:
        yield from expression_uses(table.where, f"{place}, where")
    if table.formula:
        try:
            formula = parse_formula(table.formula)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        family = table.definition.family
        for each in (formula.outcome, *formula.predictors, *formula.offsets):
            if each.expression:
                yield from expression_uses(each.expression, f"{place}, formula")
            elif each is formula.outcome:
                yield Use(
                    each.column, "category" if family and family.has_levels else "number", f"{place}, formula"
                )
            else:
                yield Use(each.column, "category" if each.categorical else "either", f"{place}, formula")


def margin_uses(table: Request, rules: Mapping[str, Derivation]) -> Iterator[Use]:
    """The columns that a margin needs to derive the model's predictors again."""
    # Ingest reports a formula or an expression that cannot be read.
    with suppress(InputError):
        for column in table.margins:
            predictors = parse_formula(table.formula or "").inputs
            for rule in leading_from(rules, column, predictors).values():
                yield from (
                    Use(name, "either", f"table '{table.name}', margins") for name in columns_read(rule)
                )


def expression_uses(text: str, setting: str) -> list[Use]:
    try:
        tree = parse_expression(text)
    except InputError as error:
        raise InputError(f"{setting}: {error}") from None
    return [Use(name, "category" if is_text else "either", setting) for name, is_text in columns_in(tree)]


def replicate_columns(design: DesignSettings, available: Sequence[str]) -> list[str]:
    """The replicate weights' columns: a list in its own order, a pattern's matches in natural order."""
    if design.replicates is None or (wanted := design.replicates.columns) is None:
        return []
    place = _COLUMNS
    if isinstance(wanted, list):
        names = wanted
        if absent := [name for name in names if name not in available]:
            hint = nearest(absent[0], available)
            raise InputError(f"{place}: the data has no column {listing(absent)}. {hint}")
    else:
        names = natural_order(_matching(wanted, available, place))
        if not _suits_a_part(design.replicates, len(names)) and (
            fault := part_of_a_set(design, names, available)
        ):
            raise InputError(fault)
    if design.weight in names:
        raise InputError(
            f"{place} takes in the main weight '{design.weight}', which is not a replicate; "
            "narrow it, for instance by ending the pattern with [0-9]+."
        )
    if taken := [use for use in design_uses(design) if use.column in names]:
        raise InputError(f"{place} takes in '{taken[0].column}', which is {taken[0].setting}; narrow it.")
    if len(names) < 2:
        raise InputError(f"{place} gives only {listing(names)}; a variance needs two or more replicates.")
    return names


def part_of_a_set(design: DesignSettings, names: list[str], available: Sequence[str]) -> str | None:
    """What to tell the user if the replicates' pattern, which took `names`, leaves out their neighbours."""
    if design.replicates is None or not isinstance(design.replicates.columns, str):
        return None
    before = _common_start(names).rstrip(string.digits)
    after = _common_start([name[::-1] for name in names]).rstrip(string.digits)[::-1]
    numbered = re.compile(f"{re.escape(before)}([0-9]+){re.escape(after)}")
    others = {use.column for use in design_uses(design)}
    number = {
        name: int(found[1])
        for name in available
        if name not in others and (found := numbered.fullmatch(name))
    }
    taken = {number[name] for name in names if name in number}
    # Number 0 is commonly the full weight.
    left = natural_order(name for name, own in number.items() if own and own not in taken)
    if not any(taken & {number[name] - 1, number[name] + 1} for name in left):
        return None
    return (
        f"{_COLUMNS}: the pattern takes {len(names)} columns of a numbered set, and leaves out "
        f"{listing(left, 4)}. Widen it, as '{before}[0-9]+{after}', "
        "or list the columns if only some are meant."
    )


def _suits_a_part(settings: ReplicateSettings, count: int) -> bool:
    """True if the multipliers are stated for that many replicates, or follow a bootstrap's number."""
    if count in (len(settings.rscales or ()), len(settings.strata or ())):
        return True
    if settings.scale is None:
        return settings.type == "bootstrap"
    # A jackknife's scale is near 1 whatever the count, and so shows nothing. Some divide by count − 1.
    usual = (settings.usual_scale(count), settings.usual_scale(max(count - 1, 1)))
    return not settings.type.startswith("jk") and any(isclose(settings.scale, x, rel_tol=0.01) for x in usual)


def _common_start(names: list[str]) -> str:
    shared = takewhile(lambda signs: len(set(signs)) == 1, zip(*names, strict=False))
    return "".join(signs[0] for signs in shared)


def _matching(pattern: str, available: Sequence[str], place: str) -> list[str]:
    try:
        exact = [name for name in available if re.fullmatch(pattern, name)]
    except re.error as error:
        raise InputError(f"{place}: '{pattern}' is not a regular expression ({error}).") from None
    names = exact or [name for name in available if re.fullmatch(pattern, name, re.IGNORECASE)]
    if not names:
        raise InputError(
            f"{place}: the pattern '{pattern}' matches no column. "
            "It must match the whole name, as 'rep[0-9]+' matches rep1 and rep80."
        )
    return names
