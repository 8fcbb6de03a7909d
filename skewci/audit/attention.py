"""What makes an estimate worth a second look."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from skewci.core import flags
from skewci.core.cells import Kind, Term
from skewci.core.kernels.arrays import Bools, Columns, Floats, Texts, repeated
from skewci.core.records.naming import each_once

# Kott (2020) finds a Wald interval adequate below this skewness.
MILD_SKEWNESS = 0.2
# Bounds agree with Wald's if they are within this share of its distance from the estimate.
CLOSE = 0.1
# More than half, and not just by rounding.
MOST = 0.5 + 1e-9


@dataclass(frozen=True)
class Sign:
    """A reason to look at an estimate again.

    `code` stands in diagnostics.csv. The report lists the estimates of the greatest `gravity` first.

    The sign cannot show where the column that it `needs` is empty.
    """

    code: str
    title: str
    advice: str
    holds: Callable[[Columns], Bools]
    gravity: Callable[[Columns], Floats]
    needs: str = "skewness"
    is_concern: bool = True


def _size_of_skewness(rows: Columns) -> Floats:
    return np.abs(rows["skewness"])


def _is_skewed(rows: Columns) -> Bools:
    return flags.has(rows["flag"], flags.HIGH_SKEWNESS)


def _has_interval(rows: Columns, prefix: str = "") -> Bools:
    return ~(np.isnan(rows[f"{prefix}lower"]) & np.isnan(rows[f"{prefix}upper"]))


def _wald_would_do(rows: Columns) -> Bools:
    apart = [
        np.abs(rows[f"adjusted_{end}"] - rows[f"wald_{end}"])
        > CLOSE * np.abs(rows[f"wald_{end}"] - rows["estimate"])
        for end in ("lower", "upper")
    ]
    comparable = _has_interval(rows, "adjusted_") & _has_interval(rows, "wald_")
    return comparable & (_size_of_skewness(rows) < MILD_SKEWNESS) & ~(apart[0] | apart[1])


def _is_tested(rows: Columns) -> Bools:
    """A comparison or a model's coefficient, which has a value that means no effect."""
    is_coefficient = each_once(
        rows["measure"], lambda each: bool(each.factors if isinstance(each, Term) else each.made_from)
    )
    return ~np.isin(rows["kind"], (Kind.ESTIMATE, Kind.MARGIN)) | is_coefficient.astype(bool)


def _no_effect(rows: Columns) -> Floats:
    return np.isin(rows["kind"], ("ratio", "margin-ratio")).astype(float)


def _adjustment_decides(rows: Columns) -> Bools:
    null = _no_effect(rows)
    adjusted, wald = (
        (rows[f"{each}_lower"] > null, rows[f"{each}_upper"] < null) for each in ("adjusted", "wald")
    )
    comparable = _is_tested(rows) & _has_interval(rows, "adjusted_") & _has_interval(rows, "wald_")
    return comparable & ((adjusted[0] != wald[0]) | (adjusted[1] != wald[1]))


def _grouping_decides(rows: Columns) -> Bools:
    null = _no_effect(rows)
    above = (rows["lower_max"] > null) & (rows["lower_min"] <= null)
    return _is_tested(rows) & (above | ((rows["upper_min"] < null) & (rows["upper_max"] >= null)))


def skewness_range(rows: Columns) -> Floats:
    return rows["skewness_max"] - rows["skewness_min"]


SIGNS = (
    Sign(
        "adjustment-decides",
        "The adjustment changes whether an effect is found",
        "The adjusted interval and the Wald t interval lead to different conclusions about a difference, "
        "a contrast or a coefficient, through the shift or the degrees of freedom. Word a finding with care.",
        _adjustment_decides,
        _size_of_skewness,
    ),
    Sign(
        "grouping-decides",
        "The grouping of strata changes whether an effect is found",
        "The published interval finds an effect under some groupings of the small strata, and not under "
        "others. The conclusion rests on a choice that the design does not make.",
        _grouping_decides,
        skewness_range,
        needs="groupings",
    ),
    Sign(
        "high-skewness",
        "The skewness is 1 or more in size",
        "The adjustment is meant for |τ| < 1, so these intervals may miss more often than stated. "
        "Merge domains, or pool periods: a sample τ² times as large would do.",
        _is_skewed,
        _size_of_skewness,
    ),
    Sign(
        "concentrated-variance",
        "One {unit} carries most of the variance",
        "The standard error is itself uncertain. Check that {unit} for a wrong value or an extreme weight.",
        lambda rows: rows["variance_share"] > MOST,
        lambda rows: rows["variance_share"],
        needs="variance_share",
    ),
    Sign(
        "concentrated-m3",
        "One {third_unit} carries most of the third moment",
        "The shift δ rests on one {third_unit}. That matters the more, the larger |τ| is.",
        lambda rows: rows["m3_share"] > MOST,
        _size_of_skewness,
        needs="m3_share",
    ),
    Sign(
        "no-interval",
        "There is no interval",
        "The reason stands beside each estimate.",
        lambda rows: ~_has_interval(rows),
        lambda rows: rows["n"],
        needs="n",
    ),
    Sign(
        "wald-adequate",
        f"The skewness is under {MILD_SKEWNESS} in size and the bounds are close to Wald's, so Wald would do",
        "Each adjusted bound is within a tenth of the Wald t bound's distance from the estimate.",
        _wald_would_do,
        lambda rows: -_size_of_skewness(rows),
        is_concern=False,
    ),
)


def attention(rows: Columns) -> Texts:
    """Per estimate, the codes of the signs that hold."""
    return listed({sign.code: sign.holds(rows) for sign in SIGNS})


def listed(marks: dict[str, Bools]) -> Texts:
    """Per estimate, the names whose marks it has, joined by semicolons."""
    found = repeated("", len(next(iter(marks.values()))))
    for name, marked in marks.items():
        found[marked] += np.where(found[marked] == "", name, f"; {name}").astype(object)
    return found
