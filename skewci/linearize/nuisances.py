"""Adds to a cell's linearized values those of what moves it from outside, such as a poverty line."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import reduce
from itertools import combinations_with_replacement

import numpy as np

from skewci.core.kernels.arrays import Floats, compress, sums
from skewci.core.kernels.sparse import Entries
from skewci.core.records.plan import Comparisons
from skewci.core.records.survey import Sample
from skewci.core.statistics.estimator import Influence, Nuisance
from skewci.linearize import contrasts
from skewci.linearize.pieces import Piece


def _draws(nuisance: Nuisance) -> int:
    return nuisance.scope.sample.draws.samples if nuisance.scope.sample.draws else 1


def slopes_of(influence: Influence, nuisances: Sequence[Nuisance]) -> Floats | None:
    """Cells × the quantities of all those nuisances, of which the influence may have only some."""
    if not nuisances:
        return None
    shapes = ((influence.scope.cells, each.scope.cells // _draws(each)) for each in nuisances)
    return np.hstack(
        [
            influence.nuisances.get(each, np.zeros(shape))
            for each, shape in zip(nuisances, shapes, strict=True)
        ]
    )


def with_nuisances(sample: Sample, piece: Piece, nuisances: Sequence[Nuisance]) -> Iterator[Piece]:
    """Batches of the piece with e + Σ slope · e′. The e′ count as outside the domain."""
    if piece.slope is None or not (slopes := np.nan_to_num(piece.slope)).any():
        yield piece
        return
    count, widths = len(piece.cells), [each.scope.cells // _draws(each) for each in nuisances]
    firsts = np.cumsum([count, *(each.scope.cells for each in nuisances)])
    numbers = [
        first + piece.cells.draw[:, None] * width + np.arange(width)
        for first, width in zip(firsts, widths, strict=False)
    ]
    terms = Comparisons.unnamed(
        np.column_stack([np.arange(count), *numbers]), np.column_stack([np.ones(count), slopes])
    )
    steps = np.zeros(count)
    for each, own in zip(nuisances, np.split(slopes, np.cumsum(widths)[:-1], axis=1), strict=True):
        # In a census the cut points are known.
        if each.step_variance is not None and not sample.take_all.all():
            steps += (np.diff(own) ** 2 * each.step_variance[piece.cells.draw]).sum(axis=1)
    piece = replace(piece, cells=replace(piece.cells, step_variance=steps))
    is_used = terms.multiplier != 0
    start = np.concatenate([[0], np.cumsum(is_used.reshape(count, -1).sum(axis=1))])
    terms = replace(terms, start=start, domain=terms.domain[is_used], multiplier=terms.multiplier[is_used])
    by_row = piece.rows and contrasts.ByCell([piece.rows, *map(_by_row, nuisances)], len(sample.weight))
    by_psu = piece.psus and contrasts.ByCell([piece.psus, *map(_by_psu, nuisances)], sample.units)
    cost = np.ones(firsts[-1], np.intp) + sum(each.count for each in (by_row, by_psu) if each)
    for run, batch in contrasts.batches(terms, cost):
        yield Piece(
            piece.cells.take(run),
            by_row.combine(batch) if by_row else None,
            by_psu.combine(batch) if by_psu else None,
            None if piece.deviations is None else piece.deviations[run],
            distributions=None if run.start else piece.distributions,
        )


def _by_row(nuisance: Nuisance) -> Entries:
    return _outside(Entries(nuisance.scope.pattern, nuisance.values))


def _by_psu(nuisance: Nuisance) -> Entries:
    return _outside(nuisance.scope.psu_totals(nuisance.values, None))


def _outside(entries: Entries) -> Entries:
    return Entries(replace(entries.pattern, in_domain=np.zeros(len(entries.values), bool)), entries.values)


def power_sums(influence: Influence, powers: Sequence[int], factor: Floats | None = None) -> list[Floats]:
    """Per cell, Σ (f e)ᵖ over all rows, where e has the nuisances' part in it and f is a row's `factor`.

    Rows that bear on the same quantities are of one kind. Their products are summed once for all cells, and
    only a cell's own rows are then visited.
    """
    scope, nuisances, size = influence.scope, list(influence.nuisances), len(influence.scope.sample.weight)
    draws, slopes = _draws(nuisances[0]), list(influence.nuisances.values())
    values, quantity = np.zeros((len(nuisances), size)), np.zeros((len(nuisances), size), dtype=np.intp)
    for at, each in enumerate(nuisances):
        values[at, each.scope.selection] = each.values
        if slopes[at].shape[1] > 1:
            quantity[at, each.scope.selection] = each.scope.cell % slopes[at].shape[1]
    shape = [each.shape[1] for each in slopes]
    kinds, kind = compress(np.asarray(np.ravel_multi_index(tuple(quantity), shape)), math.prod(shape))
    by_kind = [own[:, at] for own, at in zip(slopes, np.unravel_index(kinds, shape), strict=True)]
    slot = kind + len(kinds) * scope.sample.draws.of_row if scope.sample.draws else kind
    own = influence.values
    if factor is not None:
        values, own = values * factor, own * scope.at(factor)
    pair = scope.cell * len(kinds) + scope.at(kind)
    shared = np.sum(
        [each.ravel()[pair] * scope.at(row) for each, row in zip(by_kind, values, strict=True)], axis=0
    )
    found = []
    for power in powers:
        total = scope.total(_product([own + shared] * power) - _product([shared] * power))
        for chosen in combinations_with_replacement(range(len(nuisances)), power):
            ways = math.factorial(power) // math.prod(map(math.factorial, Counter(chosen).values()))
            products = sums(slot, _product(values[at] for at in chosen), draws * len(kinds))
            total += ways * (
                _product(by_kind[at] for at in chosen) * scope.of_draws(products.reshape(draws, -1).T).T
            ).sum(axis=1)
        found.append(total)
    return found


def _product(factors: Iterable[Floats]) -> Floats:
    return reduce(np.multiply, factors)
