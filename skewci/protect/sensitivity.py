"""Who contributes to each total, and the rules that make it sensitive."""

from dataclasses import dataclass

import numpy as np

from skewci.core.config.confidentiality import Confidentiality
from skewci.core.kernels.arrays import Bools, Floats, Ints, sums
from skewci.core.kernels.columnar import Columnar


@dataclass(frozen=True, kw_only=True)
class Contributions(Columnar):
    """Per total. x₁ ≥ x₂ ≥ … are its contributors' unweighted sums of |y|."""

    # Σ w y, and T = Σ w |y|.
    value: Floats
    size: Floats
    contributors: Ints
    largest: Floats
    second_largest: Floats
    # The sum of as many of the largest as the rule of dominance looks at.
    leading: Floats
    # The number of its only contributor, or −1.
    alone: Ints
    is_count: Bools

    @classmethod
    def of(
        cls, total: Ints, totals: int, contributor: Ints, y: Floats, weight: Floats, rules: Confidentiality
    ) -> "Contributions":
        """From the rows with y ≠ 0, each with the number of its total and of its contributor."""
        width = int(contributor.max(initial=0)) + 1
        pairs, pair = np.unique(total * width + contributor, return_inverse=True)
        (own, who), x = np.divmod(pairs, width), sums(pair, np.abs(y), len(pairs))
        count = np.bincount(own, minlength=totals)
        x = x[np.lexsort((-x, own))]
        rank = np.arange(len(x)) - (np.cumsum(count) - count)[own]
        alone = np.full(totals, -1)
        alone[own] = np.where(count[own] == 1, who, -1)
        return cls(
            value=sums(total, weight * y, totals),
            size=sums(total, weight * np.abs(y), totals),
            contributors=count,
            largest=sums(own, x * (rank == 0), totals),
            second_largest=sums(own, x * (rank == 1), totals),
            leading=sums(own, x * (rank < (rules.dominance.largest if rules.dominance else 0)), totals),
            alone=alone,
            is_count=np.full(totals, (y == 1).all()),
        )

    def broken_rules(self, rules: Confidentiality) -> dict[str, Bools]:
        """The totals that each rule makes sensitive. One without contributors discloses nobody."""
        found = {}
        if rules.min_contributors:
            found["min_contributors"] = self.contributors < rules.min_contributors
        if rules.p_percent:
            rest = self.size - self.largest - self.second_largest
            found["p_percent"] = 100 * rest < self.largest * rules.p_percent
        if rules.dominance:
            found["dominance"] = self.leading > rules.dominance.share * self.size
        return {name: own & (self.contributors > 0) for name, own in found.items()}
