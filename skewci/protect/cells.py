"""The totals that a release's estimates show, as sums of the smallest pieces that its tables tell apart."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from skewci.core.config.confidentiality import Confidentiality
from skewci.core.errors import InputError, placed
from skewci.core.kernels import limits
from skewci.core.kernels.arrays import Bools, Floats, Ints, sums
from skewci.core.kernels.columnar import Columnar
from skewci.core.records.plan import Plan
from skewci.core.records.survey import Sample
from skewci.core.variance.imputations import variant
from skewci.core.variance.units import identifiers
from skewci.linearize.measures import estimators_of
from skewci.linearize.scope import Scopes
from skewci.protect.sensitivity import Contributions, Pieces


@dataclass(frozen=True, kw_only=True)
class Uses(Columnar):
    """Each pairs an estimate's id with a cell that it shows.

    A mean shows two: the total that is its subject, and its domain's count. So does any estimate with its n.
    """

    estimate: Ints
    cell: Ints
    is_subject: Bools


class Insider(NamedTuple):
    """A contributor, with the pieces of the cells that it is alone in. The first `secrets` are sensitive."""

    who: int
    known: Ints
    secrets: int


@dataclass(frozen=True)
class Cells:
    """A cell is a total, however many tables show it. A piece is the rows that lie in just the same cells."""

    # Cells × pieces, 1 where the cell holds the piece.
    holds: sparse.csr_array
    pieces: Pieces
    # Cells × breakdowns. The cells of one share no piece: they are a variable's in the domains of a
    # partition.
    breakdowns: sparse.csr_array
    contributions: Contributions
    uses: Uses
    # A row of +1 and −1 for each cell that is the sum of others, or that holds them and a rest.
    sums: sparse.csr_array | None = None
    # The last cells are in no table. Each lies in the cell that this names, and the first so many are rests.
    implied_in: Ints = field(default_factory=lambda: np.empty(0, np.intp))
    rests: int = 0

    def __len__(self) -> int:
        return len(self.contributions)

    def marking(self, uses: Bools) -> Bools:
        """The cells of those uses."""
        return np.bincount(self.uses.cell[uses], minlength=len(self)) > 0

    @cached_property
    def sensitive(self) -> Bools:
        """A count that only stands behind an estimate is not. A cell is implied only if it is."""
        found = self.contributions.is_sensitive & self.marking(self.uses.is_subject)
        found[len(self) - len(self.implied_in) :] = True
        return found

    @cached_property
    def system(self) -> Ints:
        """Numbers the sets of cells that share no piece, such as those of different variables."""
        return linked(self.holds)[0]

    @cached_property
    def insiders(self) -> list[Insider]:
        """One for each system in which a contributor is alone in some cell."""
        known: dict[tuple[int, int], list[int]] = {}
        alone = self.contributions.alone
        for cell in np.flatnonzero(alone >= 0):
            pieces = self.holds.indices[self.holds.indptr[cell] : self.holds.indptr[cell + 1]]
            known.setdefault((alone[cell], self.system[cell]), []).extend(pieces)
        _refuse_past(max((len(set(own)) for own in known.values()), default=0), limits.LONE_PIECES, _LONE)
        is_secret, found = (self.sensitive & (alone >= 0)) @ self.holds > 0, []
        for (who, _), pieces in known.items():
            own = np.unique(pieces)
            found.append(
                Insider(who, own[np.argsort(~is_secret[own], stable=True)], int(is_secret[own].sum()))
            )
        return found


def linked(holds: sparse.csr_array) -> tuple[Ints, Ints]:
    """Numbers the rows and the columns alike where a chain of entries joins them."""
    _, labels = connected_components(sparse.block_array([[None, holds], [holds.T, None]]), directed=False)
    return labels[: holds.shape[0]], labels[holds.shape[0] :]


_CELLS = "cells to protect", "Use fewer or coarser crossings."
_PIECES = "crossings with rows of all the tables' domains together", "Use fewer or coarser entries of `by`."
_LONE = "cells in which one contributor is alone", "Use coarser entries of `by`."


def _refuse_past(count: int, limit: int, words: tuple[str, str]) -> None:
    if count > limit:
        raise InputError(f"confidentiality: {count:,} {words[0]} are past the limit of {limit:,}. {words[1]}")


def refuse_too_many(plans: Sequence[Plan]) -> None:
    _refuse_past(sum(len(each.measures) * each.domains for each in plans), limits.PROTECTED_CELLS, _CELLS)


class _Totals(NamedTuple):
    """One column's totals over a partition, from its rows with y ≠ 0. `shown` pairs ids with totals."""

    rows: Ints
    total: Ints
    totals: int
    y: Floats
    weight: Floats
    shown: Uses
    breakdown: Hashable


def _totals_of(sample: Sample, plan: Plan) -> Iterator[_Totals]:
    sample = variant(sample, 0, plan.table.weight)
    for number, estimators in enumerate(estimators_of(sample, plan, Scopes(sample, plan), plan.measures)):
        first = plan.first_id + number * plan.cells_per_measure
        for partition, estimator in zip(plan.partitions, estimators, strict=True):
            for at, (scope, y, is_subject) in enumerate(estimator.shown_totals()):
                # A standardized estimate shows a total for each group, and all domains show a whole()'s.
                count = max(scope.cells, len(partition))
                shown = Uses(
                    estimate=first + np.arange(count) * len(partition) // count,
                    cell=np.arange(count) * scope.cells // count,
                    is_subject=np.full(count, is_subject),
                )
                kept = np.flatnonzero(y * scope.weight)
                rows = kept if scope.rows is None else scope.rows[kept]
                breakdown = plan.table.name, estimator.estimand.variable, partition.columns, at
                yield _Totals(
                    rows, scope.cell[kept], scope.cells, y[kept], scope.weight[kept], shown, breakdown
                )
            first += len(partition)


def _worth_protecting(sample: Sample, plans: Sequence[Plan], has_counts: bool) -> Iterator[_Totals]:
    """The count behind a mean or an n matters only if some count is an estimate's subject."""
    every = (each for plan in plans for each in _totals_of(sample, plan))
    return (each for each in every if has_counts or each.shown.is_subject[0])


class _Terms:
    """Numbers the distinct terms w·y of each row.

    Variables that agree in a row share its term. That links a column with a copy of it, with one that is
    winsorized in other rows, or with its total under a condition.
    """

    def __init__(self, rows: int) -> None:
        self._rows, self.values, self.unweighted = rows, np.empty(0), np.empty(0)

    def of(self, totals: _Totals) -> Ints:
        values, term = totals.weight * totals.y, totals.rows.copy()
        pending = np.arange(len(term))
        while len(pending):
            if term[pending].max() >= len(self.values):
                self.values, self.unweighted = (
                    np.pad(each, (0, self._rows)) for each in (self.values, self.unweighted)
                )
            new = pending[self.values[term[pending]] == 0]
            self.values[term[new]], self.unweighted[term[new]] = values[new], totals.y[new]
            pending = pending[self.values[term[pending]] != values[pending]]
            term[pending] += self._rows
        return term


def cells_of(sample: Sample, plans: Sequence[Plan], rules: Confidentiality) -> Cells:
    """The rows are gone through several times, so that only one partition's are held at a time."""
    with placed("confidentiality.contributor"):
        everyone = np.arange(len(sample.weight))
        who = identifiers(sample.data, rules.contributor).codes if rules.contributor else everyone
    subjects = _worth_protecting(sample, plans, has_counts=False)
    has_counts = any(len(each.y) and (each.y == 1).all() for each in subjects)
    terms, random = _Terms(len(everyone)), np.random.default_rng(1)
    # Every total has a random key, so terms lie in the same totals if the sums of their keys are equal.
    keys, signed, is_count, uses, start = np.zeros(0, np.int64), np.zeros(0, bool), [], [], 0
    for own in _worth_protecting(sample, plans, has_counts):
        term = terms.of(own)
        keys, signed = (np.pad(each, (0, len(terms.values) - len(each))) for each in (keys, signed))
        keys[term] += random.integers(1, 2**63, own.totals)[own.total]
        signed[term] |= (terms.values[term] < 0).any()
        is_count.append(np.full(own.totals, (own.y == 1).all()))
        uses.append(replace(own.shown, cell=own.shown.cell + start))
        start += own.totals
    used = np.flatnonzero(terms.values)
    _, first, piece = np.unique(keys[used], return_index=True, return_inverse=True)
    _refuse_past(len(first), limits.PROTECTED_PIECES, _PIECES)
    # One term stands for each piece.
    stands_for = np.full(len(keys), -1)
    stands_for[used[first]] = np.arange(len(first))
    blocks, numbers, breakdown = [], dict[Hashable, int](), list[int]()
    for own in _worth_protecting(sample, plans, has_counts):
        breakdown += [numbers.setdefault(own.breakdown, len(numbers))] * own.totals
        pieces = stands_for[terms.of(own)]
        pairs = own.total[pieces >= 0], pieces[pieces >= 0]
        blocks.append(sparse.csr_array((np.ones(len(pairs[0]), np.int64), pairs), (own.totals, len(first))))
    holds, every = sparse.vstack(blocks, format="csr"), Uses.joined(uses)
    distinct, cell = _in_order_met(holds @ random.integers(1, 2**63, len(first)))
    values, sizes, count = terms.values[used], np.abs(terms.unweighted[used]), len(first)
    by_contributor = sparse.csr_array((sizes, (piece, who[used % len(who)])), (count, int(who.max()) + 1))
    size = sums(piece, values * np.sign(terms.unweighted[used]), count)
    own_pieces = Pieces(sums(piece, values, count), size, signed[used[first]], by_contributor)
    return Cells(
        holds=holds[distinct],
        pieces=own_pieces,
        breakdowns=(sparse.csr_array((np.ones(len(cell)), (cell, breakdown))) > 0).astype(np.int64),
        contributions=Contributions.of(
            holds[distinct], own_pieces, np.concatenate(is_count)[distinct], rules
        ),
        uses=replace(every, cell=cell[every.cell]),
    )


def _in_order_met(keys: Ints) -> tuple[Ints, Ints]:
    """Where each distinct key first stands, and the number among those of every key."""
    _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    return np.sort(first), np.argsort(np.argsort(first))[inverse]
