"""Gaussian elimination over the cells, as in Statistics Norway's GaussSuppression.

A *move* is a change in the pieces that leaves every published cell as it is. A cell follows from the
published ones exactly when no move changes it. At first each piece can move by itself, and each cell that is
published eliminates one move from the others. The arithmetic is modulo a prime, so nothing is rounded.
"""

import numpy as np
from scipy import sparse

from skewci.core.kernels.arrays import Ints
from skewci.protect.cells import Cells, Insider

_PRIME = 2**31 - 1
# By cell, how far the move changes it.
_Move = dict[int, int]


class Elimination:
    def __init__(self, cells: Cells) -> None:
        self._intruders = _Intruders(cells)
        by_piece = self._intruders.holds.tocsc()
        self._moves: list[_Move] = [
            dict.fromkeys(each.tolist(), 1) for each in np.split(by_piece.indices, by_piece.indptr[1:-1])
        ]
        # By cell, the numbers of the moves that change it.
        self._changing = [set(each) for each in self._intruders.holds.tolil().rows]

    def publish(self, cell: int) -> bool:
        """False, with nothing changed, if a sensitive cell would then follow."""
        if not self._changing[cell]:
            return True
        number = min(self._changing[cell], key=lambda each: (len(self._moves[each]), each))
        scale = pow(self._moves[number][cell], -1, _PRIME)
        pivot = {other: step * scale % _PRIME for other, step in self._moves[number].items()}
        if not self._intruders.allow(cell, pivot):
            return False
        for own in list(self._changing[cell]):
            move = self._moves[own]
            times = move[cell]
            for other, step in pivot.items():
                if left := (move.get(other, 0) - times * step) % _PRIME:
                    move[other] = left
                    self._changing[other].add(own)
                else:
                    del move[other]
                    self._changing[other].remove(own)
        return True


class _Intruders:
    """An outsider, and each contributor who is alone in a cell and so knows some pieces.

    A few random combinations of all the moves are kept. One who knows k pieces can still not rule out some
    blend of the first k + 1 that leaves those pieces alone, and that blend must change every sensitive cell
    but its own. It may miss a cell by a chance of 1 in 2³¹, which only withholds a cell too many.
    """

    def __init__(self, cells: Cells) -> None:
        insiders, sensitive = [Insider(-2, np.empty(0, np.intp), 0), *cells.insiders], cells.sensitive
        self._secrets = [each.secrets for each in insiders]
        self._who, counts = (
            np.array([each.who for each in insiders]),
            np.array([len(each.known) for each in insiders]),
        )
        # The pieces that they know stand after the cells, as further ones.
        pieces = sparse.eye_array(len(cells.pieces.value), dtype=np.int64, format="csr")
        known = pieces[np.concatenate([each.known for each in insiders])]
        self.holds = sparse.vstack([cells.holds, known], format="csr")
        self._known = np.split(np.arange(len(cells), self.holds.shape[0]), np.cumsum(counts)[:-1])
        self._knower = np.concatenate([np.full(len(cells), -1), np.repeat(np.arange(len(counts)), counts)])
        self._is_sensitive = np.pad(sensitive, (0, counts.sum()))
        self._sensitive, self._alone = np.flatnonzero(sensitive), cells.contributions.alone
        random = np.random.default_rng(1)
        draws = (random.integers(_PRIME, size=pieces.shape[0]) for _ in range(counts.max() + 1))
        # Cells × combinations: how far each changes the cell.
        self._changes = np.column_stack([self.holds @ each % _PRIME for each in draws])
        # The blends stand end to end.
        self._starts = np.concatenate([[0], np.cumsum(counts + 1)])
        self._combination = np.concatenate([np.arange(count + 1) for count in counts])
        self._blends = np.concatenate([self._blend(each) for each in range(len(counts))])

    def allow(self, cell: int, pivot: _Move) -> bool:
        """Takes the pivot out of the combinations, so they leave the cell alone, unless that discloses."""
        moved, steps = (np.fromiter(each, np.int64, len(pivot)) for each in (pivot, pivot.values()))
        before = self._changes[moved]
        self._changes[moved] = (before - steps[:, None] * self._changes[cell]) % _PRIME
        blends = {each: self._blend(each) for each in set(self._knower[moved].tolist()) - {-1}}
        earlier = self._blends.copy() if blends else self._blends
        for each, blend in blends.items():
            self._blends[self._starts[each] : self._starts[each + 1]] = blend
        if self._anyone_finds(moved[self._is_sensitive[moved]]) or any(map(self._finds_any, blends)):
            self._changes[moved], self._blends = before, earlier
            return False
        return True

    def _anyone_finds(self, cells: Ints) -> bool:
        for cell in cells:
            terms = self._changes[cell][self._combination] * self._blends % _PRIME
            finders = np.add.reduceat(terms, self._starts[:-1]) % _PRIME == 0
            if (self._who[finders] != self._alone[cell]).any():
                return True
        return False

    def _finds_any(self, intruder: int) -> bool:
        blend = self._blends[self._starts[intruder] : self._starts[intruder + 1]]
        found = sum(self._changes[self._sensitive, at] * each % _PRIME for at, each in enumerate(blend))
        return not blend.any() or bool(
            (self._alone[self._sensitive[found % _PRIME == 0]] != self._who[intruder]).any()
        )

    def _blend(self, intruder: int) -> Ints:
        """It is 0, and so changes no cell, if a sum of the intruder's own sensitive pieces cannot move."""
        known = self._known[intruder]
        blends = np.eye(len(known) + 1, dtype=np.int64)
        changes = self._changes[known, : len(known) + 1].T
        for at in range(len(known)):
            if len(moving := np.flatnonzero(changes[:, at])):
                own, pivot = changes[:, at, None], moving[0]
                blends, changes = (
                    np.delete((each * own[pivot] - own * each[pivot]) % _PRIME, pivot, axis=0)
                    for each in (blends, changes)
                )
            elif at < self._secrets[intruder]:
                return np.zeros(len(known) + 1, np.int64)
        return np.asarray(blends[0])
