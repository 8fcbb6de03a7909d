"""Kott's (2020) approximations of b, for when the PSUs are unknown or too few."""

import numpy as np

from skewci.core.config.design import DesignSettings
from skewci.core.config.estimates import Request
from skewci.core.kernels.arrays import Floats, divide
from skewci.core.records.estimates import Estimates


def has_plain_proportions(design: DesignSettings, table: Request) -> bool:
    """Proportions that are not standardized or calibrated, and have no estimated line or cut points."""
    return table.definition.is_proportion and not (
        table.standardize or design.calibration or table.estimated_line or table.groups
    )


def simple_b(cells: Estimates, plain_proportions: bool) -> Floats:
    """Equation 14, b = Σe³/Σe²; but equations 12 and 13 for plain proportions and their differences.

    `cells` holds a whole table.
    """
    b = divide(cells.row_cubes, cells.row_squares)
    if not plain_proportions:
        return b
    p, total = cells.estimate, cells.weight_sum
    # Equation 13's terms: pq(1 − 2p)/ñ² and pq/n*, with ñ² = (Σw)³/Σw³ and n* = (Σw)²/Σw².
    third = p * (1 - p) * (1 - 2 * p) * divide(cells.weight_cubes, total**3)
    second = p * (1 - p) * divide(cells.weight_squares, total**2)
    b = np.where(cells.is_domain, divide(third, second), b)
    pairs = (cells.kind == "difference") & cells.disjoint
    one, other = (side[pairs] for side in cells.sides)
    b[pairs] = divide(third[one] - third[other], second[one] + second[other])
    return b
