"""The sums that hold between the cells, and the sensitive totals that no table shows."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from skewci.core.config.confidentiality import Confidentiality
from skewci.protect.cells import Cells
from skewci.protect.sensitivity import Contributions


def with_implied(cells: Cells, rules: Confidentiality) -> Cells:
    """Adds the `sums`, and two kinds of cell that are never published.

    A *rest* is what a breakdown leaves of a cell, such as the one firm without a code, or outside a `where`.
    The *ones* of a breakdown are its counts of 1. None can be less, so their sum would give each away.
    """
    shared, pieces = cells.holds @ cells.holds.T, np.diff(cells.holds.indptr)
    pairs = shared.tocoo()
    is_inside = (pairs.data == pieces[pairs.col]) & (pairs.row != pairs.col)
    whole, part = pairs.row[is_inside], pairs.col[is_inside]
    pair, breakdown = cells.breakdowns[part].nonzero()
    keys, row = np.unique(np.column_stack([whole[pair], breakdown]), axis=0, return_inverse=True)
    parts = sparse.csr_array((np.ones(len(row), np.int64), (row, part[pair])), (len(keys), len(cells)))
    whole, is_subject = keys[:, 0], cells.marking(cells.uses.is_subject)
    sums = parts - sparse.eye_array(len(cells), dtype=np.int64, format="csr")[whole]
    # If a cell of the breakdown lies partly outside, the others are inside only by chance.
    covered = (shared @ cells.breakdowns)[whole, keys[:, 1]] if len(keys) else np.zeros(0)
    is_of_subjects = is_subject[whole] & (parts @ ~is_subject == 0)
    has_rest = np.flatnonzero((sums @ pieces < 0) & (covered == parts @ pieces) & is_of_subjects)
    rests = -(sums[has_rest] @ cells.holds)
    rests.eliminate_zeros()
    is_count = cells.contributions.is_count
    is_sensitive = Contributions.of(rests, cells.pieces, is_count[whole[has_rest]], rules).is_sensitive
    has_rest, rests = has_rest[is_sensitive], rests[is_sensitive]
    ones = sparse.csr_array(parts * (cells.sensitive & is_count & (cells.contributions.value <= 1)))
    ones.eliminate_zeros()
    has_ones = np.flatnonzero(np.diff(ones.indptr) > 1)
    holds, of = (
        sparse.vstack([rests, ones[has_ones] @ cells.holds], format="csr"),
        whole[np.append(has_rest, has_ones)],
    )
    of_rests = sparse.eye_array(len(keys), format="csc")[:, has_rest]
    return replace(
        cells,
        holds=sparse.vstack([cells.holds, holds], format="csr"),
        contributions=Contributions.joined(
            [cells.contributions, Contributions.of(holds, cells.pieces, is_count[of], rules)]
        ),
        sums=sparse.block_array(
            [[sums, of_rests, None], [ones[has_ones], None, -sparse.eye_array(len(has_ones))]], format="csr"
        ),
        implied_in=of,
        rests=len(has_rest),
    )
