"""The symmetric intervals."""

from skewci.intervals.method import Bounds, Moments, around


def wald(moments: Moments) -> Bounds:
    """θ̂ ± z√v."""
    return around(moments.estimate, moments.z * moments.se)


def wald_t(moments: Moments) -> Bounds:
    """θ̂ ± t√v, on the design's degrees of freedom."""
    return around(moments.estimate, moments.t_design * moments.se, moments.cells["design_df"])
