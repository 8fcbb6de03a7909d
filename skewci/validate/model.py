"""Checks a model's formula against the data."""

from collections.abc import Iterator

import numpy as np

from skewci.core.cells import MARGIN_PREFIX, Combination, Grouping, Measure, Term
from skewci.core.config.estimates import Request
from skewci.core.config.formula import Formula, Predictor, parse_formula
from skewci.core.data.dataset import Dataset
from skewci.core.data.factor import Factor
from skewci.core.data.model_matrix import Coded, values_of
from skewci.core.data.splines import knots_of
from skewci.core.errors import Faults, InputError, data_rows, listing, nearest, placed
from skewci.core.kernels import limits
from skewci.core.kernels.arrays import Bools, Floats
from skewci.core.records.plan import Model
from skewci.core.statistics.fit import Family
from skewci.core.statistics.statistic import AllowedValues
from skewci.validate.curves import spline_curves
from skewci.validate.margins import plan_margins

_FEW_ROWS = 10
_EXPOSURE = AllowedValues(
    lambda t: t > 0, "must be positive to have a logarithm", "Leave those rows out with `where: {} > 0`."
)


def plan_model(data: Dataset, table: Request, eligible: Bools) -> Model:
    """As in R, a level with no complete, eligible row has no term."""
    formula, family = parse_formula(table.formula or ""), table.definition.family
    assert family is not None
    _check_sides(table, formula, family)
    factors = {
        at: data.factor(each.column)
        for at, each in enumerate(formula.predictors)
        if data.is_categorical(each)
    }
    used = _complete_rows(data, table, formula, factors, eligible)
    if rule := table.definition.outcome:
        rule.check("outcome", formula.outcome.column, values_of(data, formula.outcome), used)
    levels = _outcome_levels(data, table, formula.outcome.column, used) if family.has_levels else ()
    in_order = {at: factor.among(np.flatnonzero(used)) for at, factor in factors.items() if table.margins}
    knots = {}
    for at, spline in ((at, each) for at, each in enumerate(formula.predictors) if each.spline):
        with placed(spline.column):
            knots[at] = knots_of(values_of(data, spline)[used], spline.spline)
    coded = Coded(data, formula, _with_references(table, formula, factors, used), knots)
    terms = coded.terms()
    own = family.parameters(terms, levels)
    if family.needs_intercept and terms[0].factors:
        raise InputError(f"`{table.statistic}` has no intercept to remove; take 0 or −1 out of the formula.")
    if not own:
        raise InputError(f"`{table.statistic}` needs a predictor.")
    if len(own) > limits.MODEL_TERMS:
        raise InputError(
            f"the model is past the limit of {limits.MODEL_TERMS:,} terms; merge the outcome's levels."
        )
    parameters, term_of = tuple(each for each, _ in own), np.array([at for _, at in own])
    reported: dict[Measure, Floats] = dict(zip(parameters, np.eye(len(own)), strict=True)) | _combinations(
        table, parameters
    )
    names = [each.category for each in reported]
    for term in table.bonferroni:
        if term not in names:
            raise InputError(f"bonferroni: the model has no term '{term}'. {nearest(term, names)}")
    reported |= dict(spline_curves(coded, parameters, used) if table.curves else ())
    tested = (
        (grouping, tuple(each for each, at in own if at in places))
        for grouping, places in _tested(table, coded)
    )
    return Model(
        formula=formula,
        levels={at: each.levels for at, each in coded.factors.items()},
        knots=knots,
        outcome_levels=levels,
        terms=terms,
        parameters=parameters,
        term_of=term_of,
        reported=tuple(reported),
        combinations=np.array(list(reported.values())),
        coefficients_of=tuple(tested),
        margins=plan_margins(data, table, formula, in_order, levels),
    )


def outcome_doubts(data: Dataset, table: Request, model: Model, used: Bools) -> Iterator[str]:
    """Reliability rules count a coefficient's rows, and cannot see how few of them have an outcome."""
    column, levels = model.formula.outcome.column, model.outcome_levels
    if levels:
        outcome = data.factor(column)
        if absent := [each for each in outcome.levels if each not in levels]:
            yield f"no row of the model has {column} = {listing(absent)}, so that is left out."
        rows = np.bincount(outcome.codes[used], minlength=len(outcome.levels))
        if rare := [each for each, count in zip(outcome.levels, rows, strict=True) if 0 < count < _FEW_ROWS]:
            yield f"fewer than {_FEW_ROWS} rows have {column} = {listing(rare)}. Merge the outcome's levels."
    elif table.time and 0 < (events := np.count_nonzero(model.outcome(data)[used])) < _FEW_ROWS:
        yield f"the hazard ratios rest on few events: {events} in all."


def _check_sides(table: Request, formula: Formula, family: Family) -> None:
    outcome = formula.outcome
    if not outcome.expression and outcome.column in formula.inputs:
        raise InputError(f"'{outcome.column}' is on both sides of the formula; remove it from the right.")
    if family.has_levels and outcome.expression:
        raise InputError(
            f"the outcome of `{table.statistic}` must be a column; derive `{outcome.column}` first."
        )
    if outcome.categorical and not family.has_levels:
        raise InputError(
            f"the outcome '{outcome.column}' is a category, which `ordinal` and `multinomial` take."
        )
    if formula.offsets and not family.takes_offset:
        raise InputError(f"`{table.statistic}` has an equation for each level, so it takes no offset().")


def _complete_rows(
    data: Dataset, table: Request, formula: Formula, factors: dict[int, Factor], used: Bools
) -> Bools:
    """A row that has a term's columns, but no value of the term, is refused and not left out."""
    family, outcome = table.definition.family, formula.outcome
    has_levels = family is not None and family.has_levels
    for factor in (*factors.values(), *([data.factor(outcome.column)] if has_levels else [])):
        used = used & (factor.codes >= 0)
    measured = [each for at, each in enumerate(formula.predictors) if at not in factors]
    measured += [
        *formula.offsets,
        *[outcome] * (not has_levels),
        *map(Predictor, filter(None, [table.exposure, table.time])),
    ]
    undefined = {}
    for each in measured:
        values = values_of(data, each)
        lacks = (
            data.factor(name).codes < 0 if data.is_text(name) else np.isnan(data.numbers(name))
            for name in each.reads
        )
        used = used & ~(np.isnan(values) & np.logical_or.reduce(list(lacks)))
        undefined[each.column] = ~np.isfinite(values)
    for name, rows in ((name, np.flatnonzero(used & own)) for name, own in undefined.items()):
        if rows.size:
            raise InputError(
                f"`{name}` cannot be computed in {data_rows(rows)}, as when it takes the logarithm of 0. "
                "Leave those rows out with `where`."
            )
    if table.exposure:
        _EXPOSURE.check("exposure", table.exposure, data.numbers(table.exposure), used)
    if not used.any():
        raise InputError("no row has a value for every column of the formula; check `where` and the columns.")
    return used


def _outcome_levels(data: Dataset, table: Request, column: str, used: Bools) -> tuple[str, ...]:
    held, family = data.factor(column).among(np.flatnonzero(used)), table.definition.family
    if len(held.levels) < 2:
        raise InputError(f"the outcome '{column}' has the single value {held.levels[0]} in the rows used.")
    if family is None or not family.is_ordered:
        return _reference_first(table, column, held)
    if column in table.reference:
        raise InputError(
            f"reference: the levels of the outcome '{column}' are in order, and have no reference."
        )
    if not data.has_stated_order(column):
        raise InputError(
            f"nothing states the order of the outcome's values {listing(held.levels)}. List them in order "
            "under `data.labels` (in Python, in an ordered Categorical)."
        )
    return tuple(held.levels)


def _reference_first(table: Request, column: str, held: Factor) -> tuple[str, ...]:
    reference = table.reference.get(column, held.levels[0])
    if (first := held.find(reference)) is None:
        hint = nearest(reference, held.levels)
        raise InputError(f"reference: '{column}' has no value '{reference}' in the rows used. {hint}")
    return tuple(dict.fromkeys([held.levels[first], *held.levels]))


def _tested(table: Request, coded: Coded) -> Iterator[tuple[Grouping, list[int]]]:
    """Each term that is tested, and then each set of them, with the places of its columns in the matrix."""
    places = coded.term_places() if table.has_tests else {}
    for term, own in places.items():
        if "terms" in table.tests or not set(term.columns).isdisjoint(coded.formula.splines):
            yield term, own
    by_name = {term.name: term for term in places}
    for names in table.joint_tests:
        terms = []
        for name in names:
            columns = (
                {name}
                if name in by_name
                else {each.column for each in parse_formula(f"y ~ {name}").predictors}
            )
            if not (
                own_terms := [each for each in places if each.name == name or set(each.columns) == columns]
            ):
                raise InputError(f"joint: the model has no term '{name}'. {nearest(name, list(by_name))}")
            terms += own_terms
        joint = Grouping(tuple(dict.fromkeys(each.name for each in terms)), is_term=True, is_joint=True)
        yield joint, [at for each in terms for at in places[each]]


def _with_references(
    table: Request, formula: Formula, factors: dict[int, Factor], used: Bools
) -> dict[int, Factor]:
    columns, family = [formula.predictors[at].column for at in factors], table.definition.family
    for column in table.reference:
        if column not in columns and not (column == formula.outcome.column and family and family.has_levels):
            raise InputError(
                f"reference: '{column}' is not a category in the formula. {nearest(column, columns)}"
            )
    arranged = {}
    for (at, factor), column in zip(factors.items(), columns, strict=True):
        held = factor.among(np.flatnonzero(used))
        if len(held.levels) < 2:
            raise InputError(
                f"'{column}' has the single value {held.levels[0]} in the rows used, so it is collinear "
                "with the intercept; remove it from the formula."
            )
        arranged[at] = factor.relevelled(_reference_first(table, column, held))
    return arranged


def _combinations(table: Request, parameters: tuple[Term, ...]) -> dict[Measure, Floats]:
    """Each with its multipliers. A model with several equations has it in each."""
    faults, terms, found = Faults(), [key.category for key in parameters], dict[Measure, Floats]()
    for name, multipliers in table.combinations.items():
        if name.startswith(MARGIN_PREFIX):
            faults.add(f"combinations: '{MARGIN_PREFIX}' begins the names of margins; give '{name}' another.")
        if name in terms or not any(multipliers.values()):
            faults.add(
                f"combinations: '{name}' needs a name that no term has, and a multiplier other than 0."
            )
        for term in (each for each in multipliers if each not in terms):
            faults.add(f"combinations.{name}: the model has no term '{term}'. {nearest(term, terms)}")
        for variable in dict.fromkeys(each.variable for each in parameters):
            row = np.array(
                [multipliers.get(each.category, 0.0) * (each.variable == variable) for each in parameters]
            )
            found[Combination(variable, name, tuple(parameters[at] for at in np.flatnonzero(row)))] = row
    faults.refuse()
    return found
