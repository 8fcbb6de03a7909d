"""Who contributes to each total, and the rules that make it sensitive."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from skewci.core.config.confidentiality import Confidentiality
from skewci.core.kernels.arrays import Bools, Floats, Ints, sums
from skewci.core.kernels.columnar import Columnar


class Pieces(NamedTuple):
    """Per piece: Σ w y, Σ w |y|, and whether its variable has negative values anywhere."""

    value: Floats
    size: Floats
    may_be_negative: Bools
    # Pieces × contributors: Σ |y|, without weights.
    by_contributor: sparse.csr_array


@dataclass(frozen=True, kw_only=True)
class Contributions(Columnar):
    """Per total. x₁ ≥ x₂ ≥ … are its contributors' unweighted sums of |y|."""

    # Σ w y, and T = Σ w |y|.
    value: Floats
    size: Floats
    contributors: Ints
    largest: Floats
    second_largest: Floats
    # The number of its only contributor, or −1.
    alone: Ints
    is_count: Bools
    # Whether it breaks each rule. One without contributors discloses nobody.
    min_contributors: Bools
    p_percent: Bools
    dominance: Bools

    @classmethod
    def of(
        cls, holds: sparse.csr_array, pieces: Pieces, is_count: Bools, rules: Confidentiality
    ) -> "Contributions":
        """`holds` is totals × pieces."""
        each, size, totals = holds @ pieces.by_contributor, holds @ pieces.size, len(is_count)
        count = np.diff(each.indptr)
        own = np.repeat(np.arange(totals), count)
        x, rank = each.data[np.lexsort((-each.data, own))], np.arange(len(own)) - each.indptr[own]
        largest, second = (sums(own, x * (rank == at), totals) for at in (0, 1))
        alone, dominance = np.full(totals, -1), rules.dominance
        alone[count == 1] = each.indices[each.indptr[:-1][count == 1]]
        return cls(
            value=holds @ pieces.value,
            size=size,
            contributors=count,
            largest=largest,
            second_largest=second,
            alone=alone,
            is_count=is_count,
            min_contributors=(count > 0) & (count < (rules.min_contributors or 0)),
            p_percent=(100 * (size - largest - second) < largest * (rules.p_percent or 0))
            & bool(rules.p_percent),
            dominance=sums(own, x * (rank < dominance.largest), totals) > dominance.share * size
            if dominance
            else np.zeros(totals, dtype=bool),
        )

    @property
    def broken_rules(self) -> dict[str, Bools]:
        return {
            "min_contributors": self.min_contributors,
            "p_percent": self.p_percent,
            "dominance": self.dominance,
        }

    @property
    def is_sensitive(self) -> Bools:
        return self.min_contributors | self.p_percent | self.dominance
