"""All that a statistic stands on: the rows that it uses, the cell of each, and sums over them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from skewci.core.kernels.arrays import Bools, Floats, Ints, accumulate, compress, divide, runs, spread, sums
from skewci.core.kernels.sparse import Entries, Pattern
from skewci.core.kernels.threads import Memo

WHOLE = slice(None)


class Levels(Protocol):
    """A column read as categories: each row's place in `levels`, or −1."""

    @property
    def codes(self) -> Ints: ...
    @property
    def levels(self) -> Sequence[str]: ...


class Data(Protocol):
    def numbers(self, name: str) -> Floats: ...
    def factor(self, name: str) -> Levels: ...
    def extremes(self, name: str) -> tuple[float, float]: ...


class Draws(NamedTuple):
    """Many samples of one design at once. They share the PSU numbers, and each gets its own estimates."""

    of_row: Ints
    samples: int


class Rows(NamedTuple):
    """A sample's rows. `unit` numbers their last-stage units, and is 0, 1, 2, … if `rows_are_units`."""

    data: Data
    weight: Floats
    psu: Ints
    unit: Ints
    units: int
    rows_are_units: bool
    draws: Draws | None = None


@dataclass(frozen=True, eq=False)
class Scope:
    """The rows with d = 1 in one partition; `rows` is None when that is all of them.

    A cell is a domain, or one draw's domain in a simulation. Variables with the same missing rows share
    a scope, and with it everything that does not depend on their values.
    """

    sample: Rows
    rows: Ints | None
    cell: Ints
    cells: int
    # The scope that this one was split from.
    whole: "Scope | None" = None
    memo: Memo = field(default_factory=Memo)

    @property
    def selection(self) -> Ints | slice:
        """Indexes the scope's rows among the sample's."""
        return WHOLE if self.rows is None else self.rows

    def at(self, column: NDArray[Any], part: slice | Ints = WHOLE) -> NDArray[Any]:
        """A column of the data at the scope's rows, or at a part of them."""
        return column[part] if self.rows is None else column.take(self.rows[part])

    def numbers(self, column: str, part: slice | Ints = WHOLE) -> Floats:
        return self.at(self.sample.data.numbers(column), part)

    def indicator(self, column: str, category: str, part: slice | Ints = WHOLE) -> Floats:
        """1 where the column has the category, else 0."""
        factor = self.sample.data.factor(column)
        code = factor.levels.index(category) if category in factor.levels else len(factor.levels)
        return (self.at(factor.codes, part) == code).astype(float)

    def extremes(self, column: str) -> tuple[float, float]:
        """The least and the greatest value of a column, in all the data."""
        return self.sample.data.extremes(column)

    def per_row(self, per_cell: Floats, part: slice | Ints = WHOLE) -> Floats:
        """Each row's value of its cell, for use in arithmetic."""
        return spread(per_cell, self.cell[part])

    def of_draws(self, per_draw: NDArray[Any]) -> NDArray[Any]:
        """Each cell's value, from a last axis with one for each draw. A real sample is one draw."""
        return np.repeat(per_draw, self.cells // per_draw.shape[-1], axis=-1)

    def total(self, values: Floats) -> Floats:
        return sums(self.cell, values, self.cells)

    def weighted_total(self, values: Floats) -> Floats:
        totals, weight = np.zeros(self.cells), self.weight
        for run in runs(len(values), self.cells):
            accumulate(totals, self.cell[run], values[run] * weight[run])
        return totals

    def count_nonzero(self, values: NDArray[Any]) -> Floats:
        """Per cell, counted from the rarer of the zeros and the others."""
        marked = values != 0
        if (count := np.count_nonzero(marked)) == len(marked) or self.cells == 1:
            return np.minimum(self.n, count).astype(float)
        if 2 * count > len(marked):
            return self.n - np.bincount(self.cell[~marked], minlength=self.cells).astype(float)
        return np.bincount(self.cell[marked], minlength=self.cells).astype(float)

    def psus_up_to_two(self, slot: Ints, slots: int, part: slice | Bools = WHOLE) -> Ints:
        """Whether each slot's rows lie in 0, 1 or more PSUs. `slot` is given for a `part` of the rows."""
        psu, some_psu = self.at(self.sample.psu)[part], np.full(slots, -1)
        some_psu[slot] = psu
        has_another = np.bincount(slot[psu != some_psu[slot]], minlength=slots) > 0
        return (some_psu >= 0).astype(np.intp) + has_another

    def split(self, groups: Levels) -> "Scope":
        """The same rows, with each cell divided into the groups of a column."""
        count = len(groups.levels)
        return Scope(
            self.sample, self.rows, self.cell * count + self.at(groups.codes), self.cells * count, self
        )

    def in_units(self, unit: Ints, units: int) -> "Scope":
        """The same rows and cells, with other units to total their values by."""
        return Scope(
            self.sample._replace(unit=unit, units=units, rows_are_units=False),
            self.rows,
            self.cell,
            self.cells,
        )

    def pooled(self, places: Ints) -> tuple["Scope", Bools]:
        """The rows at `places`, each put in every domain of its draw, and whether that domain is its own."""
        domains = self.cells // (self.sample.draws.samples if self.sample.draws else 1)
        own, rows = self.cell[places, None], places if self.rows is None else self.rows[places]
        cell = own - own % domains + np.arange(domains)
        return Scope(self.sample, np.repeat(rows, domains), cell.ravel(), self.cells), (cell == own).ravel()

    @property
    def weight(self) -> Floats:
        return self.memo.get("weight", lambda: self.at(self.sample.weight))

    @property
    def n(self) -> Ints:
        if self.cells == 1:
            return np.array([len(self.cell)])
        return self.memo.get("n", lambda: np.bincount(self.cell, minlength=self.cells))

    @property
    def weight_total(self) -> Floats:
        return self.memo.get("weight total", lambda: self.total(self.weight))

    @property
    def share(self) -> Floats:
        """Each row's share of its cell's weight."""
        return self.memo.get("share", lambda: self.weight * self.per_row(divide(1, self.weight_total, 0)))

    @property
    def member(self) -> Ints:
        """For each cell, the place of one of its rows."""

        def find() -> Ints:
            member = np.zeros(self.cells, dtype=np.intp)
            if self.cells > 1:
                member[self.cell] = np.arange(len(self.cell))
            return member

        return self.memo.get("member", find)

    @property
    def pattern(self) -> Pattern:
        """The (cell, row) pairs."""

        def build() -> Pattern:
            every = self.sample.unit if self.sample.rows_are_units else np.arange(len(self.sample.psu))
            return Pattern(self.cells, self.cell, every if self.rows is None else self.rows)

        return self.memo.get("pattern", build)

    def psu_totals(self, values: Floats, shares: Floats | None) -> Entries:
        """The totals of the last stage's units, which are the PSUs in a design of one stage."""
        if self.sample.rows_are_units:
            return Entries(self.pattern, values, shares)
        pattern, slot = self.memo.get("PSU pattern", self._psu_pattern)
        size = len(pattern.cell)
        return Entries(
            pattern, sums(slot, values, size), None if shares is None else sums(slot, shares, size)
        )

    def _psu_pattern(self) -> tuple[Pattern, Ints]:
        psus, psu = self.sample.units, self.at(self.sample.unit)
        pairs, slot = compress(psu if self.cells == 1 else self.cell * psus + psu, self.cells * psus)
        cell = pairs // psus
        return Pattern(self.cells, cell, pairs - cell * psus), slot
