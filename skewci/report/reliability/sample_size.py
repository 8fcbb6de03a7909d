"""How many times larger the sample would have to be for an estimate to pass the rules.

In a sample of the same design that is k times larger, v is 1/k of what it is, the skewness 1/√k, and the rows
and the degrees of freedom k times. The estimate is taken to stay as it is.
"""

from collections.abc import Callable

import numpy as np

from skewci.core.kernels.arrays import Bools, Columns, Floats

# A sample that would have to grow by more than this is given an infinite factor.
_MOST = 10_000
_HALVINGS = 20
_GROWING = ("n", "cases", "effective_n", "domain_df")


def enlarged(estimates: Columns, times: Floats) -> Columns:
    shrinking = {name: estimates[name] / np.sqrt(times) for name in ("se", "skewness")}
    return estimates | shrinking | {name: estimates[name] * times for name in _GROWING}


def least_factor(count: int, fails: Callable[[Floats], Bools]) -> Floats:
    """By bisection, for estimates that fail at 1. `fails` says which still do with a factor for each."""
    low, high = np.ones(count), np.full(count, float(_MOST))
    is_hopeless = fails(high)
    for _ in range(_HALVINGS):
        middle = np.sqrt(low * high)
        failing = fails(middle)
        low, high = np.where(failing, middle, low), np.where(failing, high, middle)
    return np.where(is_hopeless, np.inf, rounded_up(low))


def for_skewness(skewness: Floats) -> Floats:
    """τ², which brings |τ| under 1. NaN where it is there already."""
    return np.where(np.abs(skewness) >= 1 - 1e-9, rounded_up(np.fmax(skewness**2, 1)), np.nan)


def rounded_up(factor: Floats) -> Floats:
    """To the next tenth."""
    return np.round(np.floor(10 * factor) / 10 + 0.1, 1)
