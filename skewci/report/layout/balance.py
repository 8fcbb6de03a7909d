"""The standardized difference between the two groups of `across`, as in a journal's Table 1."""

from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from skewci.core.cells import Domain, Kind
from skewci.core.errors import InputError
from skewci.report.estimates import Estimate
from skewci.report.layout.pivot import Placer
from skewci.report.layout.place import HEADING_ROW, Entry, Named
from skewci.report.model import Cell, Remark
from skewci.report.numbers import rounded

_COLUMN = (Named("smd", ""),)


def standardized_differences(placer: Placer) -> Iterator[Entry]:
    """One for each row, or for all the categories of a variable. It is withheld with any of its estimates."""
    part, style = placer.part, placer.part.naming.style
    rows: dict[Hashable, dict[Domain, list[Estimate]]] = {}
    for each in part.estimates if "smd" in part.table.named_numbers else ():
        if each.kind is Kind.ESTIMATE and isinstance(each.key.domain, Domain) and placer.place(each):
            down, group = placer.domains.split(each.key.domain)
            if group.columns:
                rows.setdefault((each.key.measure.variable, down), {}).setdefault(group, []).append(each)
    for groups in rows.values():
        if len(groups) != 2:
            raise InputError(
                f"table '{part.table.name}': `smd` compares two groups, and `across` has {len(groups)}."
            )
        one, other = groups.values()
        value = of_shares(one, other) if part.naming.is_share else of_means(one[0], other[0])
        cell = Cell(style.fixed(value, 2), rounded(value, 2)) if np.isfinite(value) else style.not_available
        place = placer.place(one[0])
        assert place is not None
        row = HEADING_ROW if len(one) > 1 and place.section.label else place.row
        actions = {finding.action for each in one + other for finding in each.verdict.findings}
        is_withheld, is_marked = "suppress" in actions, bool(actions - {"footnote"})
        yield Entry(
            place._replace(row=row, group=_COLUMN),
            {"smd": style.suppressed if is_withheld else cell},
            {"smd": (part.naming.words("smd"),)},
            ("smd", one[0].key),
            [Remark(part.naming.words("inherited"))] * (is_marked and not is_withheld),
        )


def of_means(one: Estimate, other: Estimate) -> float:
    """|m₁ − m₂| / √((s₁² + s₂²)/2)."""
    spread = float(np.sqrt((one.sd**2 + other.sd**2) / 2))
    return abs(one.mean - other.mean) / spread if spread > 0 else np.nan


def of_shares(one: Sequence[Estimate], other: Sequence[Estimate]) -> float:
    """Yang and Dalton (2012): √(dᵀS⁻d), where d = p − q, and S is the mean of diag(p) − ppᵀ for both."""
    p, q = (np.array([each.estimate for each in own]) for own in (one, other))
    if np.isnan(p + q).any():
        return np.nan
    covariance = sum(np.diag(each) - np.outer(each, each) for each in (p, q)) / 2
    inverse = np.linalg.pinv(covariance, rcond=1e-10, hermitian=True)
    # Groups with no category in common are infinitely far apart.
    is_finite = np.allclose(covariance @ inverse @ (p - q), p - q)
    return float(np.sqrt(max((p - q) @ inverse @ (p - q), 0))) if is_finite else np.inf
