"""Words the way from the moments to δ and to each method's bounds."""

import math
from collections.abc import Callable

import numpy as np

from skewci.audit.explain import steady
from skewci.audit.explain.subject import Row, Subject
from skewci.audit.numerals import STYLE, figure, operand
from skewci.audit.text import prose
from skewci.core import flags
from skewci.core.config.cell import RATIOS
from skewci.intervals import kott_liu
from skewci.intervals.method import Basis, student
from skewci.intervals.methods import METHODS
from skewci.intervals.multiplicity import stepped
from skewci.intervals.usual import korn_graubard_trials

_SIDES = {"two-sided": "two-sided", "lower": "a lower bound only", "upper": "an upper bound only"}


class Chain:
    """The estimate's numbers as the interval methods see them: on the log scale, or a quantile's share."""

    def __init__(self, subject: Subject, method: str | None = None) -> None:
        """Under Holm's procedure, the level depends on the `method`."""
        self.subject, self.is_quantile = subject, not math.isnan(subject.cell.share_below)
        with np.errstate(all="ignore"):
            basis = Basis.at_level(subject.table, subject.moments)
            self.basis = basis = stepped(METHODS[method or subject.row["method"]], basis)
        at = subject.place
        self.centre, self.v, self.m3, self.b = basis.centre[at], basis.variance[at], basis.m3[at], basis.b[at]
        self.tail, self.z = basis.tail[at], basis.z[at]
        with np.errstate(all="ignore"):
            self.delta = kott_liu.shift(basis)[at]

    def t(self, df: float) -> float:
        return float(student(np.array([df]), self.tail)[0])

    def critical(self, df: float) -> str:
        return f"t = {figure(self.t(df))}, on {STYLE.brief(df, 4)} degrees of freedom"

    def raw_bounds(self, method: str) -> tuple[float, float]:
        """The formula's own result, before the rules for awkward cells."""
        with np.errstate(all="ignore"):
            bounds = METHODS[method].bounds(self.basis)
        return bounds.lower[self.subject.place], bounds.upper[self.subject.place]


def shift(chain: Chain) -> list[str]:
    row, z = chain.subject.row, operand(chain.z)
    lines = [f"z = {figure(chain.z)}, for {STYLE.brief(100 * row['level'])}% and {_SIDES[row['side']]}"]
    if not chain.subject.table.definition.has_third_moment:
        return [*lines, "A quantile's interval has no shift."]
    if chain.subject.cell.on_log_scale and chain.subject.cell.first >= 0:
        own = chain.subject.cell.b
        lines += [
            "The logarithms remove v₁/θ̂₁² − v₂/θ̂₂² of b, unless the domains are on the log scale already:",
            f"b = {figure(own)} − {operand(own - chain.b)} = {figure(chain.b)}",
        ]
    return [
        *lines,
        "δ = (1 − z²)/6 · m3/v + z²/2 · b",
        f"  = (1 − {z}²)/6 × {operand(chain.m3)}/{figure(chain.v)} + {z}²/2 × {operand(chain.b)}",
        f"  = {figure(chain.delta)}",
    ]


def bounds(chain: Chain, row: Row) -> list[str]:
    """A method without an entry in `_FORMULAS` gets its recorded bounds and degrees of freedom alone."""
    lines, recorded = [], (row["lower"], row["upper"])
    if chain.subject.table.adjust:
        chain = Chain(chain.subject, row["method"])
    if all(map(math.isnan, recorded)):
        return prose(f"There are none. Flag: {row['flag']}.")
    if row["method"] == "steady" and not chain.subject.cell.exact:
        raw = chain.raw_bounds("steady")
        if _is_superseded(chain, raw, recorded):
            said = "An earlier version made these bounds, and `steady` has been corrected since."
            return prose(f"{said} They are {figure(recorded[0])} and {figure(recorded[1])}.")
        lines = [*steady.account(chain.basis, chain.subject.place), *_afterwards(chain, raw, recorded)]
    elif flags.ZERO_OR_ONE in row["flags"]:
        lines = [f"The bounds are Clopper and Pearson's for p = {chain.centre:g} in n = {row['n']:,} trials."]
    elif chain.subject.cell.exact:
        lines = ["There is no sampling error, so the bounds are the estimate."]
    elif formula := _FORMULAS.get(row["method"]):
        raw = chain.raw_bounds(row["method"])
        lines = [
            *formula(chain, row),
            f"  = {figure(raw[0])} and {figure(raw[1])}",
            *_afterwards(chain, raw, recorded),
        ]
    else:
        lines = ["The method takes further steps of its own; see docs/intervals.md."]
        lines += [] if math.isnan(row["df"]) else [f"df = {STYLE.brief(row['df'], 4)}"]
    lines += [f"{end} = {figure(row[end])}" for end in ("lower", "upper") if not math.isnan(row[end])]
    for ratio in (each for each in RATIOS if not math.isnan(row.get(each, math.nan))):
        ends = (
            f"{end} {figure(row[f'{ratio}_{end}'])}" for end in ("lower", "upper") if not math.isnan(row[end])
        )
        lines.append(f"exp(θ̂) = {figure(row[ratio])}, with {' and '.join(ends)}")
    return lines + _p_value(chain, row) + (prose(f"Flag: {row['flag']}.") if row["flag"] else [])


def _p_value(chain: Chain, row: Row) -> list[str]:
    """Nothing for an estimate that is not tested, or that a release without p-values made."""
    if math.isnan(own := row.get("unadjusted_p_value", math.nan)):
        return []
    no_effect = int(chain.subject.cell.on_log_scale)
    lines = [f"p = {figure(own)}: the two-sided interval at level 1 − p just reaches {no_effect}"]
    if row["p_value"] != own:
        rule, count = (chain.subject.table.adjust or "bonferroni").title(), chain.subject.cell.simultaneous
        lines.append(f"p = {figure(row['p_value'])} by {rule}'s adjustment for {count:,} tests")
    return lines


def _is_superseded(chain: Chain, raw: tuple[float, float], recorded: tuple[float, float]) -> bool:
    cell = chain.subject.cell
    ends = np.clip(np.exp(raw) if cell.on_log_scale else raw, cell.floor, cell.ceiling)
    return not chain.is_quantile and bool((np.abs(ends - recorded) > 1e-6 * (ends[1] - ends[0])).any())


def _afterwards(chain: Chain, raw: tuple[float, float], recorded: tuple[float, float]) -> list[str]:
    if chain.is_quantile:
        return ["Each end is a share, and the bound is the smallest value whose cumulative share reaches it."]
    if chain.subject.cell.on_log_scale:
        return ["Each end is a logarithm, and the bound is its exponential."]
    if any(abs(end - own) > 1e-9 * math.sqrt(chain.v) for end, own in zip(recorded, raw, strict=True)):
        return ["A bound is kept within the values that the estimate can take."]
    return []


def _shifted(chain: Chain, symbol: str, critical: float) -> list[str]:
    delta = operand(chain.delta)
    root = f"√({operand(critical)}² × {figure(chain.v)} + {delta}²)"
    return [f"θ̂ + δ ± √({symbol}² v + δ²)", f"  = {figure(chain.centre)} + {delta} ± {root}"]


def _symmetric(chain: Chain, symbol: str, critical: float) -> list[str]:
    return [
        f"θ̂ ± {symbol}√v",
        f"  = {figure(chain.centre)} ± {operand(critical)} × {figure(math.sqrt(chain.v))}",
    ]


def _kott_liu_shift(chain: Chain, row: Row) -> list[str]:
    z = operand(chain.z)
    moved = f"{figure(chain.centre)} + (1/6 + {z}²/3) × {operand(chain.b)}"
    return ["θ̂ + (1/6 + z²/3) b ± z√v", f"  = {moved} ± {z} × {figure(math.sqrt(chain.v))}"]


def _korn_graubard(chain: Chain, row: Row) -> list[str]:
    p, n, size, df = (np.array([row[name]]) for name in ("estimate", "n", "effective_n", "df"))
    [trials] = korn_graubard_trials(p, n, size, df, chain.tail)
    ratio = f"{figure(chain.t(row['n'] - 1))}/{figure(chain.t(row['df']))}"
    return [
        f"n* = min(n, n/deff · (t_(n−1)/t_df)²), with df = {STYLE.brief(row['df'], 4)}",
        f"   = min({row['n']:,}, {figure(row['effective_n'])} × ({ratio})²) = {figure(trials)}",
        f"Clopper and Pearson's bounds for p·n* = {figure(chain.centre * trials)} successes in n* trials",
    ]


def _logit(chain: Chain, row: Row) -> list[str]:
    p, t, se = figure(chain.centre), operand(chain.t(row["df"])), figure(math.sqrt(chain.v))
    return [
        chain.critical(row["df"]),
        "expit(logit p ± t√v / (p(1 − p)))",
        f"  = expit(logit {p} ± {t} × {se} / ({p} × (1 − {p})))",
    ]


def _wilson(chain: Chain, row: Row) -> list[str]:
    size, t = chain.centre * (1 - chain.centre) / chain.v, chain.t(row["df"])
    pull, root = figure(t * t / size), f"√({figure(chain.v)} + {operand(t / (2 * size))}²)"
    return [
        chain.critical(row["df"]),
        f"m = p(1 − p)/v = {figure(size)} and k = t²/m = {pull}",
        "(p + k/2 ± t√(v + (t/2m)²)) / (1 + k)",
        f"  = ({figure(chain.centre)} + {pull}/2 ± {operand(t)} × {root}) / (1 + {pull})",
    ]


def _with_t(form: Callable[[Chain, str, float], list[str]]) -> Callable[[Chain, Row], list[str]]:
    return lambda chain, row: [chain.critical(row["df"]), *form(chain, "t", chain.t(row["df"]))]


_FORMULAS: dict[str, Callable[[Chain, Row], list[str]]] = {
    "kott-liu-t": _with_t(_shifted),
    "kott-liu": lambda chain, _: _shifted(chain, "z", chain.z),
    "kott-liu-shift": _kott_liu_shift,
    "wald": lambda chain, _: _symmetric(chain, "z", chain.z),
    "wald-t": _with_t(_symmetric),
    "korn-graubard": _korn_graubard,
    "logit": _logit,
    "wilson": _wilson,
}
