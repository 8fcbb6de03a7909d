"""A table's rows of estimates.csv, with typed keys and flags: every estimate under every method."""

from dataclasses import replace

import numpy as np

from skewci.core import flags
from skewci.core.config.cell import RATIOS
from skewci.core.config.estimates import SUMMARIES, Request
from skewci.core.kernels.arrays import Bools, Columns, Floats, Objects, divide, repeated
from skewci.core.kernels.distribution import Distributions
from skewci.core.records.estimates import Moments
from skewci.intervals.apply import apply
from skewci.intervals.kott_liu import shift
from skewci.intervals.method import PAST_LIMIT, Basis
from skewci.intervals.methods import METHODS
from skewci.intervals.multiplicity import adjusted, stepped
from skewci.intervals.p_values import is_tested, p_values
from skewci.intervals.usual import effective_size

COLUMNS = (
    *("table", "statistic", "measure", "domain", "versus", "method"),
    *("n", "estimate", "se", "variance", "m3", "b", "skewness", "df", "lower", "upper", "flag"),
    *("id", "kind", "level", "side", "third_moment", "delta", "design_df", "effective_n", "effective_se"),
    *("wald_lower", "wald_upper", "odds_ratio", "odds_ratio_lower", "odds_ratio_upper"),
    *("cases", "domain_df", "least", "greatest", "imputation_share"),
    *("design_effect", "rate_ratio", "rate_ratio_lower", "rate_ratio_upper", "p_value", "unadjusted_p_value"),
    *SUMMARIES,
    *("hazard_ratio", "hazard_ratio_lower", "hazard_ratio_upper", "r_squared"),
)
# Casady, Dorfman and Wang's effective standard error is a 95% interval's length over 2 × 1.96.
_TAIL_95, _WIDTH_95 = 0.025, 2 * 1.96


def intervals(
    table: Request, moments: Moments, distributions: Distributions | None = None, with_p_values: bool = True
) -> Columns:
    """The COLUMNS, with each estimate's methods next to each other. Quantiles need `distributions`."""
    # Cells without data or variance pass through the formulas as NaN, and `apply` then settles them.
    with np.errstate(all="ignore"):
        basis = Basis.at_level(table, replace(moments, flag=_cautions(moments)))
        tested = is_tested(basis) & with_p_values
        shared = _shared_columns(stepped(METHODS[table.methods[0]], basis), distributions)
        at_95 = basis if np.allclose(basis.tail, _TAIL_95) else _at_tail(basis, _TAIL_95)
        by_method = [_method_columns(name, basis, at_95, distributions, tested) for name in table.methods]
    columns = {name: np.repeat(values, len(by_method)) for name, values in shared.items() if name in COLUMNS}
    columns |= {name: np.stack([each[name] for each in by_method], axis=1).ravel() for name in by_method[0]}
    return {name: columns[name] for name in COLUMNS}


def units(table: Request, moments: Moments, distributions: Distributions | None) -> Floats:
    """How far each estimate moves with its `centre`. A quantile's is its standard error over its share's."""
    unit, is_quantile = moments.log_unit, moments.is_quantile
    if is_quantile.any():
        with np.errstate(all="ignore"):
            basis = Basis.at_level(table, moments)
            # A share that comes out too high puts the quantile too low.
            unit[is_quantile] = -divide(_quantile_se(basis, distributions), basis.se, 0.0)[is_quantile]
    return unit


def _at_tail(basis: Basis, tail: float) -> Basis:
    return replace(basis, tail=np.full(len(basis.tail), tail))


def _skewness(moments: Moments) -> Floats:
    return divide(moments.m3, moments.variance**1.5)


def _cautions(moments: Moments) -> Objects:
    """The flags that hold whatever the method."""
    flag, estimate = moments.flag.copy(), moments.estimate
    outside = (estimate < moments.floor - PAST_LIMIT) | (estimate > moments.ceiling + PAST_LIMIT)
    flags.add(flag, outside, flags.OUT_OF_RANGE)
    # One dominant PSU gives τ = 1 exactly, which rounding must not hide.
    flags.add(flag, np.abs(_skewness(moments)) >= 1 - 1e-9, flags.HIGH_SKEWNESS)
    pairs = moments.is_pair & (moments.variance > 0)
    unmeasured = ((moments.variance == 0) & ~moments.exact) | (moments.design_df == 0)
    one, other = moments.sides
    flags.add(flag, pairs & (unmeasured[one] | unmeasured[other]), flags.SIDE_WITHOUT_VARIANCE)
    tied = (moments.sparsity == 0) & ~moments.exact
    flags.add(flag, moments.is_pair & (tied[one] | tied[other]), flags.TIED_QUANTILE)
    return flag


def _shared_columns(basis: Basis, distributions: Distributions | None) -> Columns:
    """The moments are given in the estimate's own units, even where the interval is made on the log scale."""
    table, moments, count = basis.table, basis.moments, len(basis.tail)
    wald, empty = apply(METHODS["wald-t"], basis, distributions), np.full(count, np.nan)
    unit, is_quantile = moments.log_unit, moments.is_quantile
    se = basis.se * unit
    if is_quantile.any():
        se = np.where(is_quantile, _quantile_se(basis, distributions), se)
    return {
        **moments.columns(),
        "table": repeated(table.name, count),
        "statistic": repeated(table.statistic, count),
        "side": repeated(table.side, count),
        "se": se,
        "variance": np.where(is_quantile, se * se, moments.variance * unit**2),
        "m3": moments.m3 * unit**3,
        "b": moments.b * unit,
        "skewness": _skewness(moments),
        "delta": shift(basis) * unit if table.definition.has_third_moment else empty,
        "effective_n": effective_size(moments) if table.definition.is_proportion else empty,
        "wald_lower": wald.lower,
        "wald_upper": wald.upper,
        "design_effect": np.where(moments.is_domain, moments.design_effect, np.nan),
        **{name: np.where(moments.is_domain, getattr(moments, name), np.nan) for name in SUMMARIES},
        **_exponentials(basis, "", moments.estimate),
    }


def _quantile_se(basis: Basis, distributions: Distributions | None) -> Floats:
    """The two-sided wald-t length over 2t, whichever side is published."""
    two_sided = _at_tail(basis, (1 - basis.table.level) / 2)
    return apply(METHODS["wald-t"], two_sided, distributions).length / (2 * two_sided.t_design)


def _method_columns(
    name: str, basis: Basis, at_95: Basis, distributions: Distributions | None, tested: Bools
) -> Columns:
    table, method, own = basis.table, METHODS[name], stepped(METHODS[name], basis)
    interval, sharing = apply(method, own, distributions), own.moments.simultaneous
    length = interval.length if at_95 is own else apply(method, at_95, distributions).length
    p = p_values(method, own, interval, tested)
    return {
        "level": np.where(sharing == 1, table.level, 1 - (1 - table.level) / sharing),
        "p_value": adjusted(table, basis.moments, p),
        "unadjusted_p_value": p,
        "method": repeated(name, len(length)),
        "df": interval.df,
        "lower": interval.lower,
        "upper": interval.upper,
        "flag": interval.flag,
        "effective_se": length / _WIDTH_95,
        **_exponentials(basis, "_lower", interval.lower),
        **_exponentials(basis, "_upper", interval.upper),
    }


def _exponentials(basis: Basis, suffix: str, values: Floats) -> Columns:
    """The odds, rate or hazard ratios of a model's coefficients. Margins and ratios have none."""
    statistic, empty = basis.table.definition, np.full(len(values), np.nan)
    ratios = empty
    if statistic.is_model:
        ratios = np.where(basis.moments.is_margin | basis.moments.on_log_scale, np.nan, np.exp(values))
    return {name + suffix: ratios if name == statistic.ratio else empty for name in RATIOS}
