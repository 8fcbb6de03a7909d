"""Godambe's intervals: every θ at which the estimating function is within z of its standard errors of 0."""

import numpy as np

from skewci.intervals.method import Bounds, Moments
from skewci.moments.godambe import COEFFICIENTS


def _solve(moments: Moments, pivot: str) -> Bounds:
    """All θ̂ + Δ with Δ² ≤ z²(A − 2BΔ + CΔ²). If z²C ≥ 1, solutions run to infinity on both sides."""
    a, b, c = (moments.cells[f"{pivot}_{name}"] for name in COEFFICIENTS)
    z = moments.z
    leading = 1 - z * z * c
    centre, reach = -z * z * b / leading, z * np.sqrt(z * z * b * b + a * leading) / leading
    return Bounds(
        np.where(leading <= 0, -np.inf, moments.estimate + (centre - reach)),
        np.where(leading <= 0, np.inf, moments.estimate + (centre + reach)),
    )


def godambe(moments: Moments) -> Bounds:
    """Pivot 32, θ̂ ± z√(v/(1 − z²c)) with c = Σ W_h²(1 − f_h)/(n_h − 1); for a ratio, pivot 34."""
    return _solve(moments, "pivot")


def lagrange(moments: Moments) -> Bounds:
    """Pivots 32 and 34 with the stratum means of equations 23 and 28."""
    return _solve(moments, "lagrange")


def common(moments: Moments) -> Bounds:
    """Pivots 5, 11 and 16, which take θ to be the same in every stratum."""
    return _solve(moments, "common")


def bootstrap(moments: Moments) -> Bounds:
    """The pivot of section 4, whose variance comes from a stratified bootstrap."""
    return _solve(moments, "bootstrap")
