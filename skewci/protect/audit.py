"""What the published cells tell of the sensitive ones. It shares no arithmetic with the elimination."""

from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from skewci.core.errors import InputError
from skewci.core.kernels.arrays import Bools, Floats, Ints
from skewci.protect.cells import Cells, linked

# A random move changes a cell that it can change at all by far more than this.
_STILL = 1e-6
# So many more random moves are drawn than an insider knows pieces, so that no cell seems still by chance.
_SPARE_MOVES = 3
_RIDGE, _MOST_FITS = 1e-7, 30
_NEARLY = 1 - 1e-9
_PRIMAL_SIMPLEX = 4


class Ranges(NamedTuple):
    """Per sensitive cell: the values that an outsider cannot rule out, and who can tell the true one."""

    least: Floats
    greatest: Floats
    is_exact: Bools
    is_exact_to_insider: Bools
    # It has one contributor, and a sum of that one's cells is exact.
    is_exact_in_sum: Bools


def audit(cells: Cells, published: Bools) -> Ranges:
    sensitive = cells.sensitive
    is_exact, to_insider, in_sum = _derivable(cells, published)
    sums, room = _with_rests(cells)
    unknown = np.flatnonzero(np.pad(~published, (0, len(room) - len(cells)), constant_values=True))
    sums, reach = sums[:, unknown], np.zeros((2, len(room)))
    sums = sums[np.diff(sums.indptr) > 0]
    is_wanted, (of_sum, of_unknown) = np.isin(unknown, np.flatnonzero(sensitive)[~is_exact]), linked(sums)
    for each in np.unique(of_unknown[is_wanted]):
        own = np.flatnonzero(of_unknown == each)
        found = _reach(sums[of_sum == each][:, own], room[unknown[own]], np.flatnonzero(is_wanted[own]))
        reach[:, unknown[own][is_wanted[own]]] = found
    value, (fall, rise) = cells.contributions.value[sensitive], reach[:, np.flatnonzero(sensitive)]
    is_exact |= fall + rise <= (1 - _NEARLY) * np.abs(value)
    return Ranges(value - fall, value + rise, is_exact, to_insider, in_sum)


def _with_rests(cells: Cells) -> tuple[sparse.csr_array, Floats]:
    """The sums, with a further column for each rest that is no cell, and how far each column can fall.

    That is to 0, unless the variable has negative values. A count that has any rows stays at 1 or more.
    """
    sums, totals = cells.sums, cells.contributions
    assert sums is not None
    has_rest = np.flatnonzero(sums @ np.diff(cells.holds.indptr) < 0)
    is_signed = cells.holds @ cells.pieces.may_be_negative > 0
    room = np.maximum(np.append(totals.value - totals.is_count, -(sums @ totals.value)[has_rest]), 0)
    room[np.append(is_signed, (abs(sums) @ is_signed > 0)[has_rest])] = np.inf
    return sparse.hstack(
        [sums, sparse.eye_array(sums.shape[0], format="csc")[:, has_rest]], format="csr"
    ), room


def _not_fixed(published: sparse.csr_array) -> Bools:
    """Leaves out each piece that is the last unknown one of a published cell."""
    free = np.ones(published.shape[1], dtype=bool)
    while (last := published @ free == 1).any():
        free[published[last].indices] = False
    return free


def _derivable(cells: Cells, published: Bools) -> tuple[Bools, Bools, Bools]:
    """A cell is known if random changes in the pieces that keep the published cells keep it too."""
    free, sensitive = _not_fixed(cells.holds[published]), cells.sensitive
    fixed = cells.holds[published][:, free].astype(float)
    fixed = fixed[np.diff(fixed.indptr) > 0]
    count = max((len(each.known) for each in cells.insiders), default=0) + _SPARE_MOVES
    moves = np.zeros((len(free), count))
    moves[free] = _leaving(fixed, np.random.default_rng(2).normal(size=(fixed.shape[1], count)))
    changes, alone = cells.holds[sensitive] @ moves, cells.contributions.alone[sensitive]
    is_exact, to_insider = np.abs(changes).max(axis=1) < _STILL, np.zeros(len(changes), dtype=bool)
    in_sum = to_insider.copy()
    for who, known, secrets in cells.insiders:
        width = len(known) + _SPARE_MOVES
        # These combinations of the moves leave the insider's own pieces as they are.
        unknown = np.linalg.svd(moves[known, :width])[2][len(known) :]
        to_insider |= (np.abs(unknown @ changes[:, :width].T).max(axis=0) < _STILL) & (alone != who)
        if secrets and np.linalg.matrix_rank(moves[known[:secrets], :width], _STILL) < secrets:
            in_sum |= alone == who
    return is_exact, to_insider, in_sum


def _leaving(fixed: sparse.csr_array, changes: Floats) -> Floats:
    """The changes less their least-squares fit on the fixed cells, which they then leave as they are.

    Margins repeat what their cells say, so the equations get a small ridge. Repeating the fit removes its
    bias.
    """
    equations = (fixed @ fixed.T + _RIDGE * sparse.eye_array(fixed.shape[0])).tocsc()
    solve = splu(equations, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}).solve
    for _ in range(_MOST_FITS):
        if np.abs(left := fixed @ changes).max(initial=0) < _STILL / 10_000:
            return changes
        changes = changes - fixed.T @ solve(left)
    raise InputError("confidentiality: the audit cannot solve these tables accurately; use fewer.")


def _reach(sums: sparse.csr_array, room: Floats, wanted: Ints) -> Floats:
    """How far each of the `wanted` unknowns can fall and rise, by linear programming.

    None can fall by more than its `room`, or rise by more than that of the other parts of a published sum. A
    solution that takes another unknown to such a limit spares solving for that one.
    """
    parts, most = sums[(sums < 0).sum(axis=1) == 0].tocoo(), np.full(len(room), np.inf)
    np.minimum.at(most, parts.col, (parts @ room).reshape(-1)[parts.row])
    limits = np.array([room, most - np.where(np.isinf(room), 0, room)])[:, wanted]
    program, found = _Program(sums, room), np.zeros(limits.shape)
    for side, sign in enumerate((-1, 1)):
        for at, unknown in enumerate(wanted.tolist()):
            if found[side, at] < limits[side, at] * _NEARLY:
                if (move := program.furthest(unknown, sign)) is None:
                    found[side, at] = np.inf
                else:
                    found = np.maximum(found, np.outer((-1, 1), move[wanted]))
    return np.where(found >= limits * _NEARLY, limits, found)


class _Program:
    """The changes that keep every sum. HiGHS starts from its last solution, which it cannot through SciPy."""

    def __init__(self, sums: sparse.csr_array, room: Floats) -> None:
        sizes = room[np.isfinite(room) & (room > 0)]
        self._unit, self._solver = float(np.median(sizes)) if len(sizes) else 1.0, highspy.Highs()
        options: dict[str, Any] = {
            "output_flag": False,
            "presolve": "off",
            "simplex_strategy": _PRIMAL_SIMPLEX,
        }
        for option in options.items():
            self._solver.setOptionValue(*option)
        self._solver.addVars(len(room), -room / self._unit, np.full(len(room), np.inf))
        still = np.zeros(sums.shape[0])
        self._solver.addRows(len(still), still, still, sums.nnz, sums.indptr[:-1], sums.indices, sums.data)

    def furthest(self, unknown: int, sign: int) -> Floats | None:
        """The changes that take that unknown furthest that way. None if there is no end to it."""
        solver, statuses = self._solver, highspy.HighsModelStatus
        solver.changeColCost(unknown, -float(sign))
        solver.run()
        status, move = solver.getModelStatus(), self._unit * np.array(solver.getSolution().col_value)
        solver.changeColCost(unknown, 0.0)
        if status in (statuses.kUnbounded, statuses.kUnboundedOrInfeasible):
            return None
        if status != statuses.kOptimal:
            raise InputError(
                f"confidentiality: the audit's solver ended with {status.name}; use fewer tables."
            )
        return move
