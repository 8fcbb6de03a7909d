"""Decides which estimates to withhold for confidentiality, and audits what is left."""

from collections.abc import Collection, Sequence
from itertools import compress

import numpy as np

from skewci.core.config.confidentiality import Confidentiality
from skewci.core.kernels.arrays import Bools, Columns, Ints, Texts
from skewci.core.records.plan import Plan
from skewci.core.records.survey import Sample
from skewci.protect.audit import audit
from skewci.protect.cells import Cells, cells_of
from skewci.protect.cells import refuse_too_many as refuse_too_many
from skewci.protect.elimination import Elimination
from skewci.protect.implied import with_implied


def protect(
    sample: Sample, plans: Sequence[Plan], rules: Confidentiality, pattern: Collection[int] | None = None
) -> Columns:
    """A row for each estimate and each total that is its subject. `pattern` has the ids to withhold."""
    cells = with_implied(cells_of(sample, plans, rules), rules)
    uses, totals, sensitive = cells.uses, cells.contributions, cells.sensitive
    if pattern is None:
        listed, hidden = np.zeros(len(uses), dtype=bool), _secondary(cells) | sensitive
    else:
        listed = np.isin(uses.estimate, list(pattern))
        # A ratio that is withheld does not say which of its two totals is meant.
        has_one_subject = np.bincount(uses.estimate, uses.is_subject)[uses.estimate] == 1
        hidden = cells.marking(listed & uses.is_subject & has_one_subject) & (totals.contributors > 0)
    withheld = listed | _of_same_estimate(cells, hidden[uses.cell])
    ranges = audit(cells, cells.marking(~withheld))
    is_narrow = 100 * (ranges.greatest - ranges.least) < rules.protection * np.abs(totals.value[sensitive])
    faults = {
        "exact": ranges.is_exact,
        "exact to a contributor": ranges.is_exact_to_insider,
        "exact in a sum": ranges.is_exact_in_sum,
        "narrow": is_narrow,
    }
    found = {
        "least": ranges.least,
        "greatest": ranges.greatest,
        "audit": np.select([*faults.values()], [*faults], "safe").astype(object),
    }
    rows, cell, what = _recorded(cells)
    why = {name: own[cell] for name, own in totals.broken_rules.items()}
    why["pattern" if pattern is not None else "protects another"] = (
        listed[rows] | hidden[cell]
    ) & ~sensitive[cell]
    why["shows a withheld total"] = withheld[rows] & ~np.any(list(why.values()), axis=0)
    described = ("value", "contributors", "largest", "second_largest")
    return {
        "id": uses.estimate[rows],
        "total": what,
        **{name: getattr(totals, name)[cell] for name in described},
        "sensitive": sensitive[cell],
        "withheld": withheld[rows],
        "reason": _joined(why),
        **{name: _spread(own, sensitive)[cell] for name, own in found.items()},
    }


def _recorded(cells: Cells) -> tuple[Ints, Ints, Texts]:
    """Each row's use, its cell, and what that is. An implied cell goes with the one that it lies in."""
    uses, implied = cells.uses, np.arange(len(cells.implied_in))
    first = np.empty(len(cells), np.intp)
    in_order = np.lexsort((np.arange(len(uses)), ~uses.is_subject))[::-1]
    first[uses.cell[in_order]] = in_order
    own = np.flatnonzero(uses.is_subject)
    rows, cell = (
        np.append(own, first[cells.implied_in]),
        np.append(uses.cell[own], len(cells) - len(implied) + implied),
    )
    what = np.append(np.full(len(own), "own"), np.where(implied < cells.rests, "rest", "ones")).astype(object)
    order = np.argsort(uses.estimate[rows], kind="stable")
    return rows[order], cell[order], what[order]


def _secondary(cells: Cells) -> Bools:
    """Publishes the cells one by one, largest first, and gives those that would disclose a sensitive one.

    Amounts come first, then the counts that published estimates stand on, and then the other counts. A cell
    that only withheld estimates show is passed over.
    """
    uses, totals, refused = cells.uses, cells.contributions, np.zeros(len(cells), dtype=bool)
    elimination, sensitive = Elimination(cells), cells.sensitive
    is_tried = sensitive | ~np.isin(cells.system, cells.system[sensitive])
    is_count = totals.is_count[uses.cell]
    for turn in (~is_count, ~uses.is_subject, is_count):
        is_live = ~_of_same_estimate(cells, (sensitive | refused)[uses.cell])
        wanted = np.flatnonzero(cells.marking(turn & is_live) & ~is_tried)
        for cell in wanted[np.lexsort((-totals.size[wanted], cells.system[wanted]))].tolist():
            refused[cell] = not elimination.publish(cell)
        is_tried[wanted] = True
    return refused


def _of_same_estimate(cells: Cells, marked: Bools) -> Bools:
    """The uses of every estimate that has a marked one."""
    return np.isin(cells.uses.estimate, cells.uses.estimate[marked])


def _joined(reasons: dict[str, Bools]) -> Texts:
    rows = zip(*(own.tolist() for own in reasons.values()), strict=True)
    return np.array(["; ".join(compress(reasons, row)) for row in rows], dtype=object)


def _spread(values: np.ndarray, where: Bools) -> np.ndarray:
    found = np.full(len(where), "" if values.dtype == object else np.nan, dtype=values.dtype)
    found[where] = values
    return found
