"""A formula's terms and matrix, by formulaic."""

import math
import re
import warnings
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from skewci.core.cells import Grouping, Term
from skewci.core.config.formula import Formula, Predictor
from skewci.core.data.dataset import Dataset
from skewci.core.data.evaluate import row_values
from skewci.core.data.factor import Factor
from skewci.core.data.splines import natural_spline
from skewci.core.errors import InputError
from skewci.core.kernels import limits
from skewci.core.kernels.arrays import Floats, Ints

_PLACEHOLDER = re.compile(r"v(\d+)(?:\[(?:T\.)?(\d+)\])?")


def values_of(data: Dataset, predictor: Predictor) -> Floats:
    """Those of one that is not a category. A spline's are those that it is a spline of."""
    return row_values(predictor.tree, data) if predictor.expression else data.numbers(predictor.column)


class Coded(NamedTuple):
    """A formula on some data, with the categories and the splines' knots by their predictors' places."""

    data: Dataset
    formula: Formula
    factors: dict[int, Factor]
    knots: dict[int, tuple[float, ...]]

    def terms(self) -> tuple[Term, ...]:
        """One for each column of the model's matrix."""
        widths = {f"v{at}": len(factor.levels) - 1 for at, factor in self.factors.items()}
        widths |= {f"v{at}": len(own) - 1 for at, own in self.knots.items()}
        count = sum(
            math.prod(widths.get(part.expr, 1) for part in term.factors) for term in _parsed(self.formula)
        )
        if count > limits.MODEL_TERMS:
            raise InputError(
                f"the model is past the limit of {limits.MODEL_TERMS:,} terms; use fewer categories."
            )
        found = tuple(map(self._term, self._materialize(np.arange(0)).model_spec.column_names))
        if not found or len({term.category for term in found}) < len(found):
            raise InputError("the formula must give at least one term, and no two with the same name.")
        return found

    def _term(self, name: str) -> Term:
        parts = [(int(each[1]), int(each[2] or 0)) for each in _PLACEHOLDER.finditer(name)]
        factors = tuple(
            (self.formula.predictors[at].column, self.factors[at].levels[own] if at in self.factors else None)
            for at, own in parts
        )
        pieces = tuple(own + 1 if at in self.knots else 0 for at, own in parts)
        return Term(self.formula.outcome.column, factors, pieces if any(pieces) else ())

    def term_places(self) -> dict[Grouping, list[int]]:
        """For each column or interaction, such as `x:race`, its places among the `terms`."""
        found: dict[Grouping, list[int]] = {}
        for term, places in self._materialize(np.arange(0)).model_spec.term_indices.items():
            parts = (_PLACEHOLDER.fullmatch(part.expr) for part in term.factors)
            columns = tuple(self.formula.predictors[int(part[1])].column for part in parts if part)
            if places and columns:
                found.setdefault(Grouping(columns, is_term=True), []).extend(places)
        return found

    def matrix(self, rows: Ints | slice) -> Floats:
        """Rows × terms, for rows that are complete."""
        return np.asarray(self._materialize(rows), dtype=float)

    def _materialize(self, rows: Ints | slice) -> Any:
        columns: dict[str, Any] = {"row": np.zeros(len(self.data), dtype=bool)[rows]}
        splines = {}
        for at, predictor in enumerate(self.formula.predictors):
            if factor := self.factors.get(at):
                columns[f"v{at}"] = pd.Categorical.from_codes(factor.codes[rows], range(len(factor.levels)))
            elif at in self.knots:
                pieces = natural_spline(values_of(self.data, predictor)[rows], self.knots[at])
                splines[f"v{at}"] = dict(enumerate(pieces.T))
            else:
                columns[f"v{at}"] = values_of(self.data, predictor)[rows]
        with warnings.catch_warnings(action="ignore"):
            return _parsed(self.formula).get_model_matrix(
                pd.DataFrame(columns), context=splines, output="numpy", na_action="ignore"
            )


def _parsed(formula: Formula) -> Any:
    import formulaic

    # Each * doubles the terms, and they are listed before they can be counted.
    if any(2 ** part.count("*") > 2 * limits.MODEL_TERMS for part in formula.terms.split("+")):
        raise InputError(f"the model is past the limit of {limits.MODEL_TERMS:,} terms; cross fewer columns.")
    try:
        return formulaic.Formula(formula.terms)
    except formulaic.errors.FormulaicError:
        raise InputError("cannot read the formula; check its operators and parentheses.") from None
