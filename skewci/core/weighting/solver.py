"""Finds the factors ξ(xᵀq) that bring weights to their totals (Deville and Särndal 1992)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from skewci.core.errors import InputError, listing
from skewci.core.kernels.arrays import Floats, divide
from skewci.core.records.weighting import Margins

_MET = 1e-8
_MOST_STEPS = 100
_MOST_HALVINGS = 60
# The equations are factorized again only after a step that leaves more than this share of the distance.
_FAST = 0.3


@dataclass(frozen=True)
class Adjustment:
    """ξ as a function of the score, and ξ′ as a function of ξ. `remedy` says what to do if it fails."""

    name: str
    factor: Callable[[Floats], Floats]
    slope: Callable[[Floats], Floats]
    remedy: str
    bounds: tuple[float, float] | None = None
    # Whether multiplying all base weights alike leaves the result as it is, where counts fix their sum.
    ignores_scale: bool = False
    # How far a first step may move a score, where a longer one could land on a flat part of ξ.
    stride: float = math.inf
    # The score is one number for all the rows of a total, whatever their x.
    is_by_total: bool = False


def adjustment(name: str, bounds: tuple[float, float] | None) -> Adjustment:
    if name == "linear":
        remedy = "the totals contradict each other in this sample; remove or merge one of them"
        return Adjustment(name, lambda score: 1 + score, np.ones_like, remedy, ignores_scale=True)
    if name == "exp":
        remedy = "raking gives only positive weights; merge sparse categories, or use `function: linear`"
        return Adjustment(name, np.exp, lambda factor: factor, remedy, ignores_scale=True)
    if name == "1+exp":
        remedy = "`1+exp` only raises weights, so each total must exceed its estimate from the base weights"
        return Adjustment(name, lambda score: 1 + np.exp(score), lambda factor: factor - 1, remedy)
    if name == "ratio":
        remedy = (
            "a total and the sample's estimate of it must both be positive; merge that group with another"
        )
        return Adjustment(name, lambda score: 1 + score, np.ones_like, remedy, is_by_total=True)
    assert bounds is not None
    return _logit(*bounds)


def _logit(low: float, high: float) -> Adjustment:
    """ξ(s) = L + (U − L) / (1 + e^(−As) (U − 1)/(1 − L)), with A = (U − L) / ((U − 1)(1 − L))."""
    room = (high - 1) * (1 - low)
    steepness = (high - low) / room
    return Adjustment(
        "logit",
        lambda score: low + (high - low) / (1 + np.exp(-steepness * score) * (high - 1) / (1 - low)),
        lambda factor: (factor - low) * (high - factor) / room,
        f"no factors between {low:g} and {high:g} meet the totals; widen `bounds`, or merge categories",
        bounds=(low, high),
        stride=2 / steepness,
    )


def solve(margins: Margins, base: Floats, targets: Floats, function: Adjustment) -> Floats:
    """Newton's method for Σ d₀ ξ(xᵀq) x = T, with a base weight and a factor per kind of row.

    A step is halved until it brings the totals closer.
    """
    matrix, transposed = margins.of_kind, margins.of_kind.T
    if function.is_by_total:
        return _ratios(margins, transposed @ base, targets, function)
    _check_bounds(margins, transposed @ base, targets, function)
    population, shrink = targets[margins.counted].sum(), 1.0
    if function.ignores_scale and 0 < population < base.sum():
        # Newton's steps are slow to come down.
        shrink = population / base.sum()
    base, magnitudes = base * shrink, abs(transposed)
    size = np.maximum(magnitudes @ np.abs(base), np.abs(targets))

    def attempt(score: Floats) -> tuple[Floats, Floats, float]:
        with np.errstate(all="ignore"):
            factor = np.where(base == 0, 1.0, function.factor(score))
            gap = targets - transposed @ (base * factor)
            return factor, gap, float(np.linalg.norm(divide(gap, size, 0.0)))

    score, inverse = np.zeros(len(base)), None
    factor, gap, distance = attempt(score)
    for _ in range(_MOST_STEPS):
        if distance < 1e-15:
            break
        is_fresh = inverse is None
        inverse = inverse or margins.inverse(base * function.slope(factor))
        step = matrix @ inverse.solve(gap)
        step /= max(1, np.abs(step).max() / max(function.stride, np.abs(score).max()))
        # Once the totals are met, only full steps are worth taking: they polish the last digits.
        for _ in range(_MOST_HALVINGS if is_fresh and distance >= _MET else 1):
            if (trial := attempt(score + step))[2] < distance:
                break
            step /= 2
        else:
            if is_fresh or distance < 1e-13:
                break
            inverse = None
            continue
        if trial[2] > max(_FAST * distance, 1e-13):
            inverse = None
        score, (factor, gap, distance) = score + step, trial
    size = np.maximum(magnitudes @ np.abs(base * factor), np.abs(targets))
    if (unmet := np.flatnonzero(~(divide(np.abs(gap), size, 0.0) <= _MET))).size:
        names = listing(margins.names[at] for at in unmet)
        raise InputError(f"the `{function.name}` solver did not converge on {names}: {function.remedy}.")
    return factor * shrink


def _ratios(margins: Margins, before: Floats, targets: Floats, function: Adjustment) -> Floats:
    """The ratio estimator's factor T/X̂ (Cochran 1977, chapter 6)."""
    factor = np.where((before == 0) & (targets == 0), 1.0, divide(targets, before))
    if (unmet := np.flatnonzero(~(factor > 0))).size:
        raise InputError(
            f"`ratio` cannot meet {listing(margins.names[at] for at in unmet)}: {function.remedy}."
        )
    return np.asarray(margins.membership @ factor)


def _check_bounds(margins: Margins, before: Floats, targets: Floats, function: Adjustment) -> None:
    """A category whose count needs a factor past the bounds is named at once, with that factor."""
    if function.bounds is None:
        return
    needed, (low, high) = divide(targets, before), function.bounds
    outside = np.flatnonzero((needed <= low) | (needed >= high)).tolist()
    if counts := [at for at in outside if margins.totals[at].value is not None]:
        named = listing(f"{margins.names[at]} needs {needed[at]:.3g}" for at in counts)
        raise InputError(f"{function.remedy}. On average, {named}.")
