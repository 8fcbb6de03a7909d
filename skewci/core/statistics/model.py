"""Fits a table's model in every cell of a scope, and again under other weights."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from skewci.core import flags
from skewci.core.cells import Domain, Term
from skewci.core.errors import InputError, listing
from skewci.core.kernels.arrays import Bools, Floats, Ints, Objects, divide
from skewci.core.statistics.estimator import Estimand, Model
from skewci.core.statistics.fit import (
    Family,
    FitError,
    Likelihood,
    Observed,
    Regression,
    fit_model,
    shares_of,
)
from skewci.core.statistics.scope import Levels, Scope

# A sum this small against its terms is 0 but for rounding.
_CANCELLED = 1e-7
_REFUSALS = {
    flags.COLLINEAR: "the terms {} are collinear. Remove one of them, or merge categories.",
    flags.SEPARATION: "separation: the outcome is predicted perfectly through {}. "
    "Merge the categories that have no cases or only cases, or remove the term.",
    flags.NO_CONVERGENCE: "the fit did not converge in {}. Simplify the model.",
    flags.NO_EVENTS: "no row of the model has the event, so there are no hazards to compare.",
    flags.EMPTY_LEVEL: "the outcome's level {} has no weight. Merge it with another.",
}


@dataclass(frozen=True)
class CellFit:
    """One cell's model, with the parameters that it has `held`. `reporting` maps those to the reported ones.

    The terms of the others are 0 throughout the cell, or follow from the held ones. The columns of `aliases`
    span the coefficients β that give Xβ = 0.
    """

    cell: int
    places: Ints
    held: Bools
    aliases: Floats
    regression: Regression
    gamma: Floats
    share: Floats
    reporting: Floats
    estimable: Bools

    def coefficients(self, gamma: Floats) -> Floats:
        """The held parameters."""
        return self.regression.to_terms @ gamma + self.regression.origin

    @cached_property
    def likelihood(self) -> Likelihood:
        return self.regression.at(self.gamma, self.share)

    @cached_property
    def inverse(self) -> Floats:
        """A, which takes a score in the regression's basis to the held parameters."""
        return self.regression.to_terms @ np.linalg.inv(self.likelihood.derivatives()[1])

    def values(self, combinations: Floats) -> Floats:
        """Combinations of the held parameters × rows: their linearized values."""
        found = self.likelihood.scores(combinations @ self.inverse)
        found *= self.share
        return found


class DomainModels:
    """A model, fitted in each cell of a scope.

    The arrays are reported coefficients × cells, but `values` × rows. `flag` says why a cell failed.

    A count y with the exposure t has the same equations as the rate y/t with the weight w·t.
    """

    def __init__(self, scope: Scope, estimand: Estimand, must_fit: bool) -> None:
        assert estimand.model is not None
        self.scope, self.model, table = scope, estimand.model, estimand.table
        self.family: Family = table.definition.family
        self.exposure = scope.numbers(table.exposure) if table.exposure else None
        self.weight = self._exposed(scope.weight)
        shape, factors = (len(self.model.reported), scope.cells), self.model.categories(scope.sample.data)
        self.coefficients, self.magnitude = np.full(shape, np.nan), np.zeros(shape)
        self.values, self.flag = np.zeros((shape[0], len(scope.cell))), flags.none(scope.cells)
        self._alias_flag, self._factors = flags.none(scope.cells), factors
        self.rests_on_one_psu = _rests_on_one_psu(scope, self.model, factors)
        self.category_rows = _category_rows(scope, self.model, factors)
        self.fits: list[CellFit] = []
        self._last: tuple[Floats, list[tuple[CellFit, Floats]], Floats] | None = None
        self.r_squared = np.full(scope.cells, np.nan)
        self._fit_cells(table.time, table.name if must_fit else None)

    def flag_missing(self, flag: Objects, missing: Bools, rows: Floats) -> None:
        """Says why the `missing` estimates, whose categories have that many `rows`, have no value."""
        is_aliased = missing & ~flags.has(flag) & (rows > 0)
        flag[is_aliased] = self._alias_flag[is_aliased]
        flags.add(flag, missing & ~flags.has(flag), flags.NO_DATA)

    def moves(self, weight: Floats) -> Floats:
        """How far the coefficients move under other weights; NaN where the model then fails."""
        return self._refitted(weight)[2]

    def refits(self, weight: Floats) -> list[tuple[CellFit, Floats]]:
        """The cells whose model still fits under other weights, each with its new γ."""
        return self._refitted(weight)[1]

    def _refitted(self, weight: Floats) -> tuple[Floats, list[tuple[CellFit, Floats]], Floats]:
        if self._last is None or self._last[0] is not weight:
            moves, own = np.full(self.coefficients.shape, np.nan), self._exposed(self.scope.at(weight))
            refits = []
            for fit in self.fits:
                with suppress(FitError):
                    gamma = fit.regression.solve(own[fit.places], fit.gamma)
                    moves[:, fit.cell] = fit.reporting @ (fit.regression.to_terms @ (gamma - fit.gamma))
                    refits.append((fit, gamma))
            self._last = weight, refits, moves
        return self._last

    def _exposed(self, weight: Floats) -> Floats:
        return weight if self.exposure is None else weight * self.exposure

    def information(self, combinations: list[Floats]) -> Floats:
        """Per row, the model's variance of e/w, for each fit's combination of its parameters."""
        found = np.zeros(len(self.scope.cell))
        for fit, own in zip(self.fits, combinations, strict=True):
            found[fit.places] = fit.likelihood.information(own @ fit.inverse)
        return self._exposed(found)

    def _fit_cells(self, time: str | None, refused_table: str | None) -> None:
        scope, model, data = self.scope, self.model, self.scope.sample.data
        matrix, outcome = model.matrix(data, scope.selection), scope.at(model.outcome(data))
        observed = Observed(
            outcome if self.exposure is None else outcome / self.exposure,
            scope.at(model.offset(data)),
            scope.numbers(time) if time else None,
            model.outcome_levels,
        )
        members = np.split(np.argsort(scope.cell, kind="stable"), np.cumsum(scope.n)[:-1])
        for cell in np.flatnonzero(scope.n).tolist():
            places = members[cell]
            own, seen = (
                (matrix, observed) if len(places) == len(matrix) else (matrix[places], observed.take(places))
            )
            # A term that is 0 throughout the cell, such as a category that it lacks, is left out there.
            held = np.count_nonzero(own, axis=0) > 0
            try:
                if held.any():
                    self._record(self._fit(cell, places, own, seen, held, bool(refused_table)))
                if held.any() and refused_table and not model.terms[0].factors:
                    self.r_squared[cell] = self._r_squared(self.fits[-1], seen)
            except FitError as error:
                flag = self._failure(error, held)
                if refused_table:
                    refusal = _REFUSALS[flags.Flag(flag.code)].format(*flag.arguments)
                    raise InputError(f"table '{refused_table}': {refusal}") from None
                self.flag[cell] = (flag,)

    def _failure(self, error: FitError, held: Bools) -> flags.Flag:
        """The cause, with the names of the terms at fault."""
        if error.at_fault is None:
            return error.cause
        model, outcome = self.model, self.model.terms[0].variable
        every, own = (model.parameters, held[model.term_of]) if error.aliases is None else (model.terms, held)
        at_fault = (every[at] for at in np.flatnonzero(own)[error.at_fault])
        named = (each.category + f" for {each.variable}" * (each.variable != outcome) for each in at_fault)
        return error.cause.naming(listing(named, 12))

    def _r_squared(self, fit: CellFit, observed: Observed) -> float:
        """Against the model that has only an intercept and any offset."""
        weight = self.weight[fit.places]
        try:
            regression, gamma = fit_model(np.ones((len(weight), 1)), observed, weight, True, self.family)
        except FitError:
            return np.nan
        # An exposure is part of the weight, and the likelihoods are wanted per row.
        exposure = weight.sum() / self.scope.weight[fit.places].sum()
        with np.errstate(all="ignore"):
            without_terms = regression.at(gamma, fit.share).value
            return self.family.r_squared(exposure * fit.likelihood.value, exposure * without_terms)

    def _fit(
        self, cell: int, places: Ints, matrix: Floats, observed: Observed, held: Bools, is_universe: bool
    ) -> CellFit:
        """Terms that follow from earlier ones are dropped from `held`, as R's `glm` drops them."""
        model, weight, aliases = self.model, self.weight[places], np.eye(len(held))[:, ~held]

        def fit() -> tuple[Regression, Floats]:
            own = matrix if held.all() else matrix[:, held]
            return fit_model(own, observed, weight, not model.terms[0].factors, self.family)

        try:
            regression, gamma = fit()
        except FitError as error:
            if error.aliases is None:
                raise
            found = np.zeros((len(held), error.aliases.shape[1]))
            found[held] = error.aliases
            involved = [term for term, own in zip(model.terms, found, strict=True) if own.any()]
            empty = _empty_categories(self.scope, places, self._factors, involved)
            # In the whole universe, any other cause than an empty category is a fault of the formula.
            columns = {column for category in empty for column in category.columns}
            if is_universe and any(term.factors and columns.isdisjoint(term.columns) for term in involved):
                raise
            self._alias_flag[cell] = (_alias_flag(empty, involved),)
            found, dropped = _echelon(found, np.abs(matrix).max(axis=0))
            aliases, held[dropped] = np.hstack([aliases, found]), False
            regression, gamma = fit()
        estimable = is_estimable(model.combinations, self.family.aliases(aliases, len(observed.levels)))
        held = held[model.term_of]
        reporting = model.combinations[:, held] * estimable[:, None]
        return CellFit(
            cell, places, held, aliases, regression, gamma, shares_of(weight), reporting, estimable
        )

    def _record(self, fit: CellFit) -> None:
        regression = fit.regression
        coefficients = fit.reporting @ fit.coefficients(fit.gamma)
        self.coefficients[:, fit.cell] = np.where(fit.estimable, coefficients, np.nan)
        reach = np.linalg.norm(fit.reporting @ regression.to_terms, axis=1)
        unit = np.abs(regression.observed.outcome).max() if regression.is_linear else 1
        self.magnitude[:, fit.cell] = 10 * reach * unit
        values = fit.values(fit.reporting)
        if len(fit.places) == self.values.shape[1]:
            self.values = values
        else:
            self.values[:, fit.places] = values
        self.fits.append(fit)


def is_estimable(combinations: Floats, aliases: Floats) -> Bools:
    """A combination cᵀβ is determined by the data if cᵀa = 0 for every alias a (Searle 1971, section 5.4)."""
    cancels = np.abs(combinations @ aliases) <= _CANCELLED * np.abs(combinations) @ np.abs(aliases)
    return np.asarray(cancels.all(axis=1))


def _echelon(aliases: Floats, size: Floats) -> tuple[Floats, list[int]]:
    """The same aliases with one dropped term in each, and those terms. The last terms are dropped first.

    `size` is each term's greatest value, which puts them all on one scale.
    """
    scaled, dropped = np.linalg.qr(aliases * size[:, None])[0], list[int]()
    for at in reversed(range(len(size))):
        if np.linalg.matrix_rank(scaled[[*dropped, at]], tol=_CANCELLED) > len(dropped):
            dropped.append(at)
    scaled = scaled @ np.linalg.inv(scaled[dropped])
    return divide(np.where(np.abs(scaled) > _CANCELLED, scaled, 0.0), size[:, None], 0.0), dropped


def _empty_categories(
    scope: Scope, places: Ints, factors: Mapping[str, Levels], involved: list[Term]
) -> list[Domain]:
    """The levels of the `involved` terms' columns that no row has, and the empty cells of their crossings."""
    crossings = [tuple(name for name, level in term.factors if level is not None) for term in involved]
    empty: list[Domain] = []
    for columns in dict.fromkeys(
        [*((name,) for each in crossings for name in each), *filter(None, crossings)]
    ):
        held = np.zeros([len(factors[name].levels) for name in columns], dtype=bool)
        held[tuple(scope.at(factors[name].codes, places) for name in columns)] = True
        for codes in np.argwhere(~held):
            own = Domain(
                columns, tuple(factors[name].levels[at] for name, at in zip(columns, codes, strict=True))
            )
            empty += [own] * (not any(set(wider.pairs) <= set(own.pairs) for wider in empty))
    return empty


def _alias_flag(empty: list[Domain], involved: list[Term]) -> flags.Flag:
    terms = listing((term.category for term in involved), 12)
    categories = listing((" and ".join(map("=".join, each.pairs)) for each in empty), 12)
    return flags.EMPTY_CATEGORY.naming(categories, terms) if empty else flags.ALIASED.naming(terms)


def _rests_on_one_psu(scope: Scope, model: Model, factors: Mapping[str, Levels]) -> Bools:
    """The coefficients that involve a category whose rows all lie in one PSU.

    That category's residuals sum to 0 in its PSU, so it adds nothing to the variance.
    """
    thin = np.zeros((len(model.terms), scope.cells), dtype=bool)
    for column, factor in factors.items():
        slot = scope.cell * len(factor.levels) + scope.at(factor.codes)
        alone = scope.psus_up_to_two(slot, scope.cells * len(factor.levels)).reshape(scope.cells, -1) == 1
        for level, own in zip(factor.levels, alone.T, strict=True):
            thin[[(column, level) in term.factors for term in model.terms]] |= own | alone[:, 0]
        thin[0] |= alone[:, 0]
    return (model.combinations != 0) @ thin[model.term_of]


def _category_rows(scope: Scope, model: Model, factors: Mapping[str, Levels]) -> Floats:
    """The rows in each coefficient's own category. An interaction has those that are in all of its own."""
    rows = np.empty((len(model.terms), scope.cells))
    codes = {column: scope.at(factor.codes) for column, factor in factors.items()}
    for at, term in enumerate(model.terms):
        inside = [
            codes[name] == factors[name].levels.index(own) for name, own in term.factors if own is not None
        ]
        rows[at] = scope.count_nonzero(np.logical_and.reduce(inside)) if inside else scope.n
    return np.array([rows[model.term_of[used]].min(axis=0) for used in model.combinations != 0])
