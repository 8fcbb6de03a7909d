"""Sorts the rows that a table uses into its cells."""

from functools import partial

import numpy as np

from skewci.core.data.evaluate import holds, row_values
from skewci.core.data.factor import Factor
from skewci.core.expression import Node
from skewci.core.kernels.arrays import Bools, Floats, Ints
from skewci.core.kernels.threads import Memo
from skewci.core.records.plan import Partition, Plan
from skewci.core.records.survey import Sample
from skewci.core.statistics.scope import Scope
from skewci.linearize.groups import QuantileGroups

# Tables share their scopes, which are kept while they hold about this many rows in all.
_SHARED_ROWS = 1_500_000


class Scopes:
    """Makes a table's scopes, one per partition, for the rows that have a variable's values."""

    def __init__(self, sample: Sample, plan: Plan) -> None:
        self._sample, self._partitions, self._table = sample, plan.partitions, plan.table
        eligible = sample.weighted.copy()
        if (universe := plan.universe(sample.data)) is not None:
            eligible &= universe
        if plan.standard is not None:
            eligible &= plan.standard.groups(sample.data).codes >= 0
        self.eligible = eligible
        self._memo = Memo()

    def of(self, known: Bools | None) -> list[Scope]:
        if known is None or not (self.eligible & ~known).any():
            return self._memo.get("complete", lambda: self._build(self.eligible))
        return self._build(self.eligible & known)

    def evaluated(self, node: Node) -> Floats:
        return row_values(node, self._sample.data)

    def of_line(self, variable: str) -> tuple[Scope, Ints]:
        line, data, draws = self._table.estimated_line, self._sample.data, self._sample.draws
        assert line is not None
        used = self.eligible if line.universe is None else self._sample.weighted
        if line.universe not in (None, "all"):
            used = used & holds(str(line.universe), data)
        groups = Partition(tuple(line.within), tuple(data.factor(each).levels for each in line.within))
        of_row = groups.of_row(data.factor)
        if draws is not None:
            of_row = draws.of_row * len(groups) + (0 if of_row is None else of_row)
        scope = self._scope(groups, used & ~np.isnan(data.numbers(variable)))
        return scope, np.broadcast_to(np.intp(0), len(used)) if of_row is None else of_row

    def groups(self, name: str) -> QuantileGroups:
        """They are those of all the table's rows, whichever variable is estimated."""
        rule = self._table.groups[name]

        def find() -> QuantileGroups:
            ranked = self.eligible & ~np.isnan(self._sample.data.numbers(rule.of))
            return QuantileGroups(self._scope(Partition(), ranked), rule.of, rule.levels)

        return self._memo.get(("groups", name), find)

    def _factor(self, column: str) -> Factor:
        return (
            self.groups(column).factor if column in self._table.groups else self._sample.data.factor(column)
        )

    def _build(self, used: Bools) -> list[Scope]:
        rows, room = np.packbits(used).tobytes(), _SHARED_ROWS // len(used)

        def shared(partition: Partition) -> Scope:
            # Another table's quantile groups have other cuts.
            if not self._table.groups.keys().isdisjoint(partition.columns):
                return self._scope(partition, used)
            key = partition.columns, partition.levels, partition.held, rows
            return self._sample.memo.recent(key, partial(self._scope, partition, used), room)

        return list(map(shared, self._partitions))

    def _scope(self, partition: Partition, used: Bools) -> Scope:
        cell, cells, draws = partition.of_row(self._factor), len(partition), self._sample.draws
        if cell is not None:
            used = used & (cell >= 0)
        if draws is not None:
            cell, cells = draws.of_row if cell is None else draws.of_row * cells + cell, draws.samples * cells
        rows = None if used.all() else np.flatnonzero(used)
        if cell is None:
            cell = np.broadcast_to(np.intp(0), len(used) if rows is None else len(rows))
        elif rows is not None:
            cell = cell[rows]
        return Scope(self._sample.rows, rows, cell, cells)
