"""A table, checked against the data and spelled out."""

from dataclasses import dataclass

from skewci.arrays import Bools, Floats, Ints, Texts
from skewci.config.estimates import Request
from skewci.data.factor import Factor
from skewci.syntax.formula import Formula


@dataclass(frozen=True, eq=False)
class Partition:
    """Disjoint domains: `all`, or one entry of `by`. `of_row` is None for `all`, and −1 for no domain."""

    columns: tuple[str, ...]
    values: list[tuple[str, ...]]
    names: list[str]
    of_row: Ints | None

    def __len__(self) -> int:
        return len(self.names)


@dataclass(frozen=True)
class Comparisons:
    """Linear combinations of domains. Number i has the terms from `start[i]` up to `start[i + 1]`.

    `domain` numbers the domains through the table's partitions in order. `disjoint` marks the
    comparisons whose domains share no row.
    """

    name: Texts
    versus: Texts
    start: Ints
    domain: Ints
    multiplier: Floats
    disjoint: Bools

    def __len__(self) -> int:
        return len(self.name)


@dataclass(frozen=True)
class Standard:
    """Each row's group in the standard population, and each group's share of it."""

    column: str
    groups: Factor
    shares: Floats


@dataclass(frozen=True)
class Model:
    """`factors` holds the categorical predictors by their place, reference level first.

    `combinations` has a row for each term and then for each named combination, over the terms.
    """

    formula: Formula
    factors: dict[int, Factor]
    terms: list[str]
    reported: list[str]
    combinations: Floats
    bonferroni: list[str]


@dataclass(frozen=True)
class Plan:
    """`universe` marks the rows that `where` keeps, or is None for all of them.

    `measures` lists the (variable, category) pairs, each estimated in every domain and comparison.
    """

    table: Request
    universe: Bools | None
    partitions: list[Partition]
    comparisons: Comparisons
    measures: list[tuple[str, str]]
    standard: Standard | None
    model: Model | None

    @property
    def domains(self) -> int:
        return sum(map(len, self.partitions))

    @property
    def estimates(self) -> int:
        return len(self.measures) * (self.domains + len(self.comparisons))
