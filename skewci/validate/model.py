"""Checks a model's formula against the data, and builds its matrix."""

import math
import re
import warnings
from typing import Any

import numpy as np
import pandas as pd

from skewci import limits
from skewci.arrays import Bools, Floats, Ints
from skewci.config.estimates import Request
from skewci.data.dataset import Dataset
from skewci.data.factor import Factor
from skewci.errors import Faults, InputError, data_rows, nearest
from skewci.records.plan import Model
from skewci.syntax.formula import Formula, parse_formula

INTERCEPT = "Intercept"
_PLACEHOLDER = re.compile(r"v(\d+)(?:\[(?:T\.)?(\d+)\])?")


def plan_model(data: Dataset, table: Request, eligible: Bools) -> Model:
    """As in R, a level with no complete, eligible row has no term."""
    formula = parse_formula(table.formula or "")
    if formula.outcome in (predictor.column for predictor in formula.predictors):
        raise InputError(f"'{formula.outcome}' is on both sides of the formula; remove it from the right.")
    outcome = data.numbers(formula.outcome)
    used = eligible & ~np.isnan(outcome)
    factors = {}
    for at, predictor in enumerate(formula.predictors):
        if data.is_categorical(predictor):
            factors[at] = data.factor(predictor.column)
            used &= factors[at].codes >= 0
        else:
            used &= ~np.isnan(data.numbers(predictor.column))
    if not used.any():
        raise InputError("no row has a value for every column of the formula; check `where` and the columns.")
    if table.statistic == "logistic" and (other := used & (outcome != 0) & (outcome != 1)).any():
        raise InputError(
            f"the outcome '{formula.outcome}' must be 0 or 1, but is {outcome[other][0]:g} or another "
            f"value in {data_rows(np.flatnonzero(other))}. Derive one, as `{formula.outcome} == 1`."
        )
    factors = _with_references(table, formula, factors, used)
    terms = _term_names(data, formula, factors)
    reported, combinations = _combinations(table, terms)
    for term in table.bonferroni:
        if term not in reported:
            raise InputError(f"bonferroni: the model has no term '{term}'. {nearest(term, reported)}")
    return Model(formula, factors, terms, reported, combinations, table.bonferroni)


def _with_references(
    table: Request, formula: Formula, factors: dict[int, Factor], used: Bools
) -> dict[int, Factor]:
    columns = [formula.predictors[at].column for at in factors]
    for column in table.reference:
        if column not in columns:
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
        reference = table.reference.get(column, held.levels[0])
        if (first := held.find(reference)) is None:
            hint = nearest(reference, held.levels)
            raise InputError(f"reference: '{column}' has no value '{reference}' in the rows used. {hint}")
        arranged[at] = factor.relevelled(list(dict.fromkeys([held.levels[first], *held.levels])))
    return arranged


def _term_names(data: Dataset, formula: Formula, factors: dict[int, Factor]) -> list[str]:
    def spelled(part: re.Match[str]) -> str:
        column = formula.predictors[int(part[1])].column
        return column if part[2] is None else f"{column}={factors[int(part[1])].levels[int(part[2])]}"

    widths = {f"v{at}": len(factor.levels) - 1 for at, factor in factors.items()}
    terms = _parsed(formula)
    if (
        sum(math.prod(widths.get(part.expr, 1) for part in term.factors) for term in terms)
        > limits.MODEL_TERMS
    ):
        raise InputError(
            f"the model is past the limit of {limits.MODEL_TERMS:,} terms; use fewer categories."
        )
    columns = _materialize(data, formula, factors, np.arange(0)).model_spec.column_names
    names = [_PLACEHOLDER.sub(spelled, name) for name in columns]
    if not names or len(set(names)) < len(names):
        raise InputError("the formula must give at least one term, and no two with the same name.")
    return names


def _parsed(formula: Formula) -> Any:
    import formulaic

    # Each * doubles the terms, and they are listed before they can be counted.
    if any(2 ** part.count("*") > 2 * limits.MODEL_TERMS for part in formula.terms.split("+")):
        raise InputError(f"the model is past the limit of {limits.MODEL_TERMS:,} terms; cross fewer columns.")
    try:
        return formulaic.Formula(formula.terms)
    except formulaic.errors.FormulaicError:
        raise InputError("cannot read the formula; check its operators and parentheses.") from None


def _materialize(data: Dataset, formula: Formula, factors: dict[int, Factor], rows: Ints | slice) -> Any:
    columns = {
        f"v{at}": pd.Categorical.from_codes(factors[at].codes[rows], range(len(factors[at].levels)))
        if at in factors
        else data.numbers(predictor.column)[rows]
        for at, predictor in enumerate(formula.predictors)
    }
    frame = pd.DataFrame({"y": data.numbers(formula.outcome)[rows], **columns})
    with warnings.catch_warnings(action="ignore"):
        return _parsed(formula).get_model_matrix(frame, context={}, output="numpy", na_action="ignore")


def model_matrix(data: Dataset, model: Model, rows: Ints | slice) -> Floats:
    """Rows × terms, for rows that are complete."""
    return np.asarray(_materialize(data, model.formula, model.factors, rows), dtype=float)


def _combinations(table: Request, terms: list[str]) -> tuple[list[str], Floats]:
    faults = Faults()
    named = np.zeros((len(table.combinations), len(terms)))
    for row, (name, multipliers) in zip(named, table.combinations.items(), strict=True):
        if name in terms or not any(multipliers.values()):
            faults.add(
                f"combinations: '{name}' needs a name that no term has, and a multiplier other than 0."
            )
        for term, multiplier in multipliers.items():
            if term in terms:
                row[terms.index(term)] = multiplier
            else:
                faults.add(f"combinations.{name}: the model has no term '{term}'. {nearest(term, terms)}")
    faults.refuse()
    return [*terms, *table.combinations], np.vstack([np.eye(len(terms)), named])
