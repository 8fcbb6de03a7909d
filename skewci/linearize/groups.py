"""Quantile groups, such as deciles, as domains. Their cut points are estimates, and move every group's."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from skewci.core import flags
from skewci.core.data.factor import Factor
from skewci.core.kernels.arrays import Bools, Floats, Ints, divide, sums
from skewci.core.records.plan import Partition
from skewci.core.records.survey import Replicates, Sum
from skewci.core.statistics.estimator import FromTotals, Influence, Nuisance
from skewci.core.statistics.ranked import Quantiles
from skewci.core.statistics.scope import Scope

# With less spread than this about a cut point, the rows there cannot show a slope.
_FLAT = 1e-9
# A group that misses its share of the weight by more than this part of it gets a flag.
_UNEQUAL = 0.25


class QuantileGroups:
    """Group k holds the rows above the (k − 1)/G quantile of x, and at or under the k/G quantile.

    If the sample's share F̂ₖ under the true cut k is too high by δ, the cut falls, and rows worth δ pass from
    group k to group k + 1. So a group's values gain −R e(F̂ₖ) + R′ e(F̂ₖ₋₁), where R and R′ are its responses
    to the rows at its upper and its lower cut.
    """

    def __init__(self, universe: Scope, column: str, levels: tuple[str, ...]) -> None:
        self._universe, self._count, x = universe, len(levels), universe.numbers(column)
        self._quantiles, self._probabilities = Quantiles(universe, x), np.arange(1, len(levels)) / len(levels)
        self._cuts = np.column_stack([self._quantiles.at(each) for each in self._probabilities])
        if universe.cells == 1:
            self._group = np.searchsorted(self._cuts[0], x)
        else:
            self._group = (x[:, None] > self._cuts[universe.cell]).sum(axis=1)
        codes = np.full(len(universe.sample.weight), -1)
        codes[universe.selection] = self._group
        self.factor = Factor(codes, levels)
        steps = [self._quantiles.overshoot_variance(each) for each in self._probabilities]
        # The quantities are the groups' shares of the weight, of which each F̂ₖ is a sum.
        self._nuisance = Nuisance(universe.split(self.factor), universe.share, np.column_stack(steps))

    def with_cuts(
        self,
        influence: Influence,
        estimator: FromTotals,
        partition: Partition,
        column: str,
        replicates: Replicates | None,
    ) -> Influence:
        """A replicate moves the cuts by its own shares under them, which holds for a jackknife too."""
        scope = estimator.domains
        draw, group, upper, lower = scope.memo.get(
            (self, column), lambda: self._sides(scope, partition, column)
        )
        slopes = estimator.response(*lower)[:, None] * self._of_cuts[draw, group]
        slopes -= estimator.response(*upper)[:, None] * self._of_cuts[draw, group + 1]
        has_value = ~np.isnan(influence.estimate)
        slopes[~has_value] = 0
        flag, deviations = influence.flag.copy(), influence.deviations
        is_heaped = (self._jumps[draw, group] | self._jumps[draw, group + 1]) & ~flags.has(flag, flags.HEAPED)
        flags.add(flag, is_heaped & has_value, flags.HEAPED)
        shares = self._nuisance.scope.total(self._nuisance.values).reshape(-1, self._count)[draw, group]
        is_unequal = (np.abs(shares * self._count - 1) > _UNEQUAL) & ~flags.has(flag, flags.UNEQUAL_GROUP)
        flags.add(flag, is_unequal & has_value, flags.UNEQUAL_GROUP)
        if deviations is not None and replicates is not None:
            moves = self._universe.memo.get((self, "moves"), lambda: self._moves(replicates))
            deviations = deviations + self._nuisance.effect(slopes, moves)
        known = {name: own for name, own in influence.known.items() if name != "srs_variance"}
        nuisances = {**influence.nuisances, self._nuisance: slopes}
        return replace(influence, flag=flag, deviations=deviations, known=known, nuisances=nuisances)

    @cached_property
    def _of_cuts(self) -> Floats:
        """Draws × cuts 0 to G × groups: e(F̂ₖ) from the groups' values. It is 0 where a cut cannot move."""
        count, groups = self._count, self._nuisance.scope
        below = np.cumsum(groups.total(self._nuisance.values).reshape(-1, count), axis=1)[:, :-1]
        pinned = np.column_stack([self._quantiles.is_pinned(each) for each in self._probabilities])
        found = (np.tri(count)[:-1] - below[..., None]) * ~pinned[..., None]
        return np.pad(found, ((0, 0), (1, 1), (0, 0)))

    @cached_property
    def _jumps(self) -> Bools:
        return np.pad(
            np.column_stack([self._quantiles.jumps(each) for each in self._probabilities]), ((0, 0), (1, 1))
        )

    def _moves(self, replicates: Replicates) -> Floats:
        """Groups × replicates: how far each replicate moves the groups' shares."""
        groups = self._nuisance.scope
        ones = Sum(
            groups.rows, groups.cell, groups.cells, 1, lambda part: np.ones((len(groups.cell[part]), 1))
        )
        totals = replicates.totals([ones])[0].reshape(-1, self._count, replicates.count)
        shares = divide(totals, totals.sum(axis=1, keepdims=True)).reshape(groups.cells, -1)
        return shares - groups.total(self._nuisance.values)[:, None]

    @cached_property
    def _near_cuts(self) -> tuple[Ints, Ints, Floats]:
        """Rows of the sample, the cut that each is near, and weights that estimate N·E(y | x at that cut).

        They are those of a straight line in x, fitted within Hall and Sheather's window or half a group on
        each side. For y = x they give the cut itself.
        """
        universe, quantiles, cuts = self._universe, self._quantiles, self._count - 1
        half = [
            np.minimum(np.ptp(quantiles.window(each), axis=0), 1 / self._count) / 2
            for each in self._probabilities
        ]
        low, high = (
            np.column_stack(
                [quantiles.at(each + sign * own) for each, own in zip(self._probabilities, half, strict=True)]
            )
            for sign in (-1, 1)
        )
        x, never = quantiles.values, np.full((universe.cells, 1), np.nan)
        group = self._nuisance.scope.cell
        under = np.flatnonzero(x >= np.hstack([low, never]).ravel()[group])
        over = np.flatnonzero(x <= np.hstack([never, high]).ravel()[group])
        places, cut = (
            np.concatenate([under, over]),
            np.concatenate([self._group[under], self._group[over] - 1]),
        )
        slot = universe.cell[places] * cuts + cut
        weight, distance = np.abs(universe.weight[places]), x[places] - self._cuts.ravel()[slot]
        s0, s1, s2 = (sums(slot, weight * distance**power, self._cuts.size)[slot] for power in range(3))
        is_flat = s0 * s2 - s1 * s1 <= _FLAT * s0 * s2
        kernel = weight * np.where(
            is_flat, divide(1, s0, 0), divide(s2 - s1 * distance, s0 * s2 - s1 * s1, 0)
        )
        rows = places if universe.rows is None else universe.rows[places]
        return rows, cut, kernel * universe.weight_total[universe.cell[places]]

    def _sides(
        self, scope: Scope, partition: Partition, column: str
    ) -> tuple[Ints, Ints, tuple[Scope, Floats], tuple[Scope, Floats]]:
        """Each cell's draw and group, and the rows near its upper and its lower cut as if they joined it."""
        draws, (rows, cut, weight) = self._universe.cells, self._near_cuts
        # A cell may be one group of a standard population within a domain.
        inner = scope.cells // (draws * len(partition))
        cell_of_row = np.full(len(self.factor.codes), -1)
        cell_of_row[scope.selection] = scope.cell
        is_used = cell_of_row[rows] >= 0
        rows, cut, weight = rows[is_used], cut[is_used], weight[is_used]
        cell = cell_of_row[rows]
        domain = cell // inner % len(partition)

        def joining(group: Ints) -> tuple[Scope, Floats]:
            moved = cell + inner * (partition.with_level(domain, column, group) - domain)
            return Scope(scope.sample, rows, moved, scope.cells), weight

        draw, own = np.divmod(np.arange(scope.cells) // inner, len(partition))
        return draw, partition.level_of(own, column), joining(cut), joining(cut + 1)
