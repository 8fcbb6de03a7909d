"""A table, checked against the data. A plan holds no rows, so it can be stored and reused."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import filterfalse, product
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import GetPydanticSchema
from pydantic_core import core_schema

from skewci.core.cells import Domain, Grouping, Measure, Term, from_json, to_json
from skewci.core.config.data import leading_from
from skewci.core.config.estimates import Request
from skewci.core.config.formula import Formula
from skewci.core.data.dataset import Dataset
from skewci.core.data.derivations import derived_again
from skewci.core.data.evaluate import select_rows
from skewci.core.data.factor import Factor
from skewci.core.data.model_matrix import Coded, values_of
from skewci.core.kernels.arrays import Bools, Floats, Ints, Objects, Texts, repeated
from skewci.core.of_totals import columns_named
from skewci.core.statistics.statistic import Statistic


def _as_list(dtype: type) -> Any:
    """Lets an array be stored as a JSON list."""
    schema = core_schema.no_info_plain_validator_function(
        partial(np.array, dtype=dtype),
        serialization=core_schema.plain_serializer_function_ser_schema(lambda values: values.tolist()),
    )
    return GetPydanticSchema(lambda *_: schema)


# Lets a cell's key be stored as JSON.
_AS_JSON = GetPydanticSchema(
    lambda *_: core_schema.no_info_plain_validator_function(
        from_json, serialization=core_schema.plain_serializer_function_ser_schema(to_json)
    )
)


@dataclass(frozen=True, eq=False)
class Partition:
    """Disjoint domains: `all`, or one entry of `by`, with the levels of each of its columns.

    In a nested classification only some crossings of the levels exist, and `held` has their places among all.
    """

    columns: tuple[str, ...] = ()
    levels: tuple[tuple[str, ...], ...] = ()
    held: tuple[int, ...] | None = None

    def __len__(self) -> int:
        return math.prod(self._shape) if self.held is None else len(self.held)

    @classmethod
    def of(cls, domains: Sequence[Domain]) -> "Partition":
        """Just those domains, which have the same columns."""
        by_column = list(zip(*(each.values for each in domains), strict=True))
        places = [{level: at for at, level in enumerate(dict.fromkeys(own))} for own in by_column]
        full = cls(domains[0].columns, tuple(map(tuple, places)))
        codes = [[place[value] for value in own] for place, own in zip(places, by_column, strict=True)]
        return (
            replace(full, held=tuple(np.unique(np.ravel_multi_index(codes, full._shape)).tolist()))
            if codes
            else full
        )

    def crossed(self, column: str, levels: Sequence[str]) -> "Partition":
        """Its domains within each level of another column."""
        starts = range(0, len(levels) * math.prod(self._shape), math.prod(self._shape))
        held = self.held and tuple(start + each for start in starts for each in self.held)
        return Partition((column, *self.columns), (tuple(levels), *self.levels), held)

    @property
    def _shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.levels))

    @cached_property
    def _crossings(self) -> Ints:
        return np.arange(len(self)) if self.held is None else np.array(self.held, dtype=np.intp)

    @cached_property
    def domains(self) -> Objects:
        values: Iterable[tuple[str, ...]] = product(*self.levels)
        if self.held is not None:
            codes = zip(self.levels, np.unravel_index(self._crossings, self._shape), strict=True)
            values = zip(*([levels[at] for at in own.tolist()] for levels, own in codes), strict=True)
        return np.fromiter((Domain(self.columns, each) for each in values), object, len(self))

    @cached_property
    def names(self) -> list[str]:
        return [domain.name for domain in self.domains]

    def level_of(self, domain: Ints, column: str) -> Ints:
        """The place, among the column's levels, of each of those domains' value."""
        return np.unravel_index(self._crossings[domain], self._shape)[self.columns.index(column)]

    def with_level(self, domain: Ints, column: str, level: Ints) -> Ints:
        """The domains that differ from those only in that column."""
        stride = math.prod(self._shape[self.columns.index(column) + 1 :])
        return self._numbered(self._crossings[domain] + stride * (level - self.level_of(domain, column)))

    def of_row(self, factor_of: Callable[[str], Factor]) -> Ints | None:
        """Each row's domain, or −1 for none. None for `all`."""
        domain = None
        for column, levels in zip(self.columns, self.levels, strict=True):
            codes = factor_of(column).relevelled(levels).codes
            if domain is not None:
                codes = np.where((domain < 0) | (codes < 0), -1, domain * len(levels) + codes)
            domain = codes
        return None if domain is None else self._numbered(domain)

    def _numbered(self, crossing: Ints) -> Ints:
        if self.held is None:
            return crossing
        at = np.searchsorted(self._crossings, crossing).clip(max=len(self) - 1)
        return np.where(self._crossings[at] == crossing, at, -1)


@dataclass(frozen=True)
class Comparisons:
    """Linear combinations of domains. Number i has the terms from `start[i]` up to `start[i + 1]`.

    `domain` numbers the domains through the table's partitions in order. `disjoint` marks the
    comparisons whose domains share no row. A pair that `is_ratio` is the difference of their logarithms.
    A combination `is_sum` unless its multipliers add up to 0, and then has the variance of a domain.
    """

    # A contrast's name. A pair has none.
    name: Annotated[Texts, _as_list(object)]
    is_pair: Annotated[Bools, _as_list(bool)]
    start: Annotated[Ints, _as_list(np.intp)]
    domain: Annotated[Ints, _as_list(np.intp)]
    multiplier: Annotated[Floats, _as_list(float)]
    disjoint: Annotated[Bools, _as_list(bool)]
    is_ratio: Annotated[Bools, _as_list(bool)]
    is_sum: Annotated[Bools, _as_list(bool)]

    def __len__(self) -> int:
        return len(self.name)

    @classmethod
    def unnamed(cls, domains: Ints, multipliers: ArrayLike) -> "Comparisons":
        """One for each row of `domains`, whose domains are taken to be disjoint."""
        count, terms = domains.shape
        return cls(
            name=repeated("", count),
            is_pair=np.zeros(count, dtype=bool),
            start=terms * np.arange(count + 1),
            domain=domains.ravel(),
            multiplier=np.full(domains.shape, multipliers, dtype=float).ravel(),
            disjoint=np.ones(count, dtype=bool),
            is_ratio=np.zeros(count, dtype=bool),
            is_sum=np.zeros(count, dtype=bool),
        )

    def run(self, run: slice) -> "Comparisons":
        start = self.start[run.start : run.stop + 1]
        terms = slice(start[0], start[-1])
        return Comparisons(
            self.name[run],
            self.is_pair[run],
            start - start[0],
            self.domain[terms],
            self.multiplier[terms],
            self.disjoint[run],
            self.is_ratio[run],
            self.is_sum[run],
        )


@dataclass(frozen=True)
class Standard:
    """The groups of the standard population, and each group's share of it."""

    column: str
    levels: tuple[str, ...]
    shares: Annotated[Floats, _as_list(float)]

    def groups(self, data: Dataset) -> Factor:
        return data.factor(self.column).relevelled(self.levels)


@dataclass(frozen=True)
class Model:
    """A table's regression, checked against the data.

    `levels` holds those of each categorical predictor, by its place, with the reference level first, and
    `knots` those of each spline. The matrix has a column for each of the `terms`, and each of the
    `parameters` belongs to the term that `term_of` numbers. `combinations` has a row for each of the
    `reported`, over those.
    """

    formula: Formula
    levels: dict[int, tuple[str, ...]]
    knots: dict[int, tuple[float, ...]]
    # Those of an outcome that is a category. A multinomial model's reference comes first.
    outcome_levels: tuple[str, ...]
    terms: Annotated[tuple[Term, ...], _AS_JSON]
    parameters: Annotated[tuple[Term, ...], _AS_JSON]
    term_of: Annotated[Ints, _as_list(np.intp)]
    reported: Annotated[tuple[Measure, ...], _AS_JSON]
    combinations: Annotated[Floats, _as_list(float)]
    # Each column, interaction or set of terms that is tested, with its parameters.
    coefficients_of: Annotated[tuple[tuple[Grouping, tuple[Term, ...]], ...], _AS_JSON]
    margins: Annotated[tuple[Measure, ...], _AS_JSON]

    @property
    def references(self) -> list[str]:
        """The reference level of each predictor. A number has none."""
        return [self.levels[at][0] if at in self.levels else "" for at in range(len(self.formula.predictors))]

    def categories(self, data: Dataset) -> dict[str, Factor]:
        """The categorical predictors, by their columns."""
        return {self.formula.predictors[at].column: each for at, each in self.factors(data).items()}

    def factors(self, data: Dataset) -> dict[int, Factor]:
        predictors = self.formula.predictors
        return {at: data.factor(predictors[at].column).relevelled(own) for at, own in self.levels.items()}

    def matrix(self, data: Dataset, rows: Ints | slice) -> Floats:
        return Coded(data, self.formula, self.factors(data), self.knots).matrix(rows)

    def outcome(self, data: Dataset) -> Floats:
        """Its value, or its level's place among the `outcome_levels`."""
        if not self.outcome_levels:
            return values_of(data, self.formula.outcome)
        codes = data.factor(self.formula.outcome.column).relevelled(self.outcome_levels).codes
        return np.where(codes < 0, np.nan, codes)

    def offset(self, data: Dataset) -> Floats:
        return sum((values_of(data, each) for each in self.formula.offsets), np.zeros(len(data)))

    def numbers(self, data: Dataset) -> Iterator[Floats]:
        """Those of the outcome, the offsets and the predictors that are no categories."""
        yield self.outcome(data)
        measured = (each for at, each in enumerate(self.formula.predictors) if at not in self.levels)
        yield from (values_of(data, each) for each in (*measured, *self.formula.offsets))

    def supposing(self, data: Dataset, column: str, level: str | None) -> Dataset:
        """The model's inputs if every row had that level. Those derived from it are made again."""
        rules = leading_from(data.derivations, column, self.formula.inputs)
        return derived_again(data, self.formula.inputs, rules, column, level)


@dataclass(frozen=True)
class Plan:
    """All that a table estimates: its domains, comparisons and measures.

    Each of `measures` is estimated in every domain and comparison.
    """

    table: Request
    partitions: list[Partition]
    comparisons: Comparisons
    measures: Annotated[tuple[Measure, ...], _AS_JSON]
    standard: Standard | None
    model: Model | None
    # Values that `where` names and the data lacks, which may be slips.
    absent_values: list[str]
    # For each partition that is tested for a trend, its domains' scores. Both are given by their places.
    scores: dict[int, dict[int, float]]
    # The places of the tested partitions whose values are text in no stated order.
    unordered: tuple[int, ...] = ()
    # Doubts about the table that bear on its numbers.
    notes: tuple[str, ...] = ()
    # Where m3 comes from, with `auto` resolved. Empty for a statistic that uses none.
    third_moment: str = ""
    # A run numbers its estimates through all its tables.
    first_id: int = 0
    # The first id in each further imputation, if the table reads an imputed column.
    later_ids: tuple[int, ...] = ()
    imputation: int = 0

    @property
    def by_imputation(self) -> list["Plan"]:
        later = enumerate(self.later_ids, 1)
        return [self, *(replace(self, first_id=first, later_ids=(), imputation=at) for at, first in later)]

    @property
    def statistic(self) -> Statistic:
        return self.table.definition

    @property
    def domains(self) -> int:
        return sum(map(len, self.partitions))

    @property
    def cells_per_measure(self) -> int:
        return self.domains + len(self.comparisons)

    @property
    def estimates(self) -> int:
        return len(self.measures) * self.cells_per_measure

    @property
    def ids(self) -> slice:
        return slice(self.first_id, self.first_id + self.estimates)

    def universe(self, data: Dataset) -> Bools | None:
        """The rows that `where` keeps, or None for all of them."""
        return select_rows(self.table.where, data)[0] if self.table.where else None

    def source_of(self, measure: Measure) -> str:
        """The variable whose rows it uses. All of a model's measures are of its outcome."""
        return self.model.formula.outcome.column if self.model else measure.variable

    def known_rows(self, data: Dataset, variable: str) -> Bools | None:
        """The rows that have every value that the variable's estimates need, or None if all do."""
        if self.statistic.by_category:
            return data.factor(variable).codes >= 0 if variable else None
        table = self.table
        columns, factors = (
            [
                None if self.model else variable,
                table.denominator,
                table.exposure,
                table.line_column,
                table.time,
            ],
            list[Factor](),
        )
        if table.expressions:
            named = [name for name, _ in columns_named(table.expressions[variable])]
            columns, factors = (
                [*filterfalse(data.is_text, named)],
                [*map(data.factor, filter(data.is_text, named))],
            )
        if line := table.estimated_line:
            factors += map(data.factor, line.within)
        known = [~np.isnan(data.numbers(name)) for name in columns if name and not data.is_complete(name)]
        if self.model is not None:
            factors += self.model.factors(data).values()
            known += [~np.isnan(each) for each in self.model.numbers(data)]
        known += [factor.codes >= 0 for factor in factors]
        return np.logical_and.reduce(known) if known else None
