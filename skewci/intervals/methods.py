"""Every interval method, by its name in the config. A name keeps its definition for good."""

from functools import partial

from skewci.config.estimates import Request
from skewci.intervals import adaptive, casady, godambe, godambe_scope, kott_liu, proportions, wald
from skewci.intervals.method import Method

_stratified = partial(
    Method,
    statistics=("total", *godambe_scope.QUOTIENTS),
    needs=("shares", "godambe"),
    obstacle=godambe_scope.stratified_obstacle,
)
_quotients = partial(Method, statistics=godambe_scope.QUOTIENTS)
_casady = partial(Method, statistics=casady.STATISTICS, needs=("casady",))

METHODS: dict[str, Method] = {
    "kott-liu-t": Method(kott_liu.kott_liu_t),
    "kott-liu": Method(kott_liu.kott_liu),
    "kott-liu-shift": Method(kott_liu.kott_liu_shift),
    "wald": Method(wald.wald, respects_range=False),
    "wald-t": Method(wald.wald_t, respects_range=False),
    "korn-graubard": Method(proportions.korn_graubard, ("proportion",), covers_comparisons=False),
    "logit": Method(proportions.logit, ("proportion",), covers_comparisons=False),
    "wilson": Method(proportions.wilson, ("proportion",), covers_comparisons=False),
    "godambe": _stratified(godambe.godambe),
    "godambe-lagrange": _stratified(godambe.lagrange),
    "godambe-common": _quotients(
        godambe.common, needs=("shares", "godambe-common"), obstacle=godambe_scope.common_obstacle
    ),
    "godambe-bootstrap": _quotients(
        godambe.bootstrap, needs=("shares", "godambe-bootstrap"), obstacle=godambe_scope.bootstrap_obstacle
    ),
    "casady": _casady(casady.casady, obstacle=casady.df_obstacle),
    "casady-unweighted": _casady(casady.unweighted, needs=(), obstacle=casady.df_obstacle),
    "casady-under": _casady(casady.under, obstacle=casady.variance_obstacle),
    "casady-over": _casady(casady.over, obstacle=casady.variance_obstacle),
    "casady-bayes": _casady(casady.bayes, obstacle=casady.bayes_obstacle),
    "adaptive": Method(adaptive.adaptive, needs=("row sums", "correction")),
}


def needs_of(table: Request) -> list[str]:
    return list(dict.fromkeys(need for name in table.methods for need in METHODS[name].needs))
