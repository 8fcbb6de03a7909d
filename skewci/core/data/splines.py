"""Natural cubic splines, with the columns of R's `ns`, so that their coefficients are R's too."""

from collections.abc import Sequence

import numpy as np

from skewci.core.errors import InputError
from skewci.core.kernels.arrays import Floats


def knots_of(values: Floats, degrees: int) -> tuple[float, ...]:
    """The least and the greatest value, and between them evenly spaced quantiles, without weights."""
    knots = np.quantile(values, np.linspace(0, 1, degrees + 1))
    if (np.diff(knots) <= 0).any():
        raise InputError("its knots coincide, as many rows have one value. Give it fewer degrees of freedom.")
    return tuple(knots.tolist())


def natural_spline(values: Floats, knots: Sequence[float]) -> Floats:
    """Values × columns: the cubic B-splines that do not bend at the ends, and are straight beyond them."""
    from scipy.interpolate import BSpline

    ends, count = [knots[0], knots[-1]], len(knots) + 2
    every = [*[knots[0]] * 3, *knots, *[knots[-1]] * 3]
    # The first B-spline is left to the intercept.
    others = np.eye(count)[:, 1:]
    bends = BSpline(every, others, 3)(ends, nu=2)
    spline = BSpline(every, others @ np.linalg.qr(bends.T, mode="complete")[0][:, 2:], 3)
    inside = np.clip(values, knots[0], knots[-1])
    found = np.asarray(spline(inside))
    beyond = np.flatnonzero(inside != values)
    found[beyond] += (values - inside)[beyond, None] * spline(inside[beyond], nu=1)
    return found
