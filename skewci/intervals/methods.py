"""Every interval method, by its name in the config. A name keeps its definition for good."""

from skewci.config.estimates import Request
from skewci.intervals import kott_liu, proportions, wald
from skewci.intervals.method import Method

METHODS: dict[str, Method] = {
    "kott-liu-t": Method(kott_liu.kott_liu_t),
    "kott-liu": Method(kott_liu.kott_liu),
    "kott-liu-shift": Method(kott_liu.kott_liu_shift),
    "wald": Method(wald.wald, respects_range=False),
    "wald-t": Method(wald.wald_t, respects_range=False),
    "korn-graubard": Method(proportions.korn_graubard, ("proportion",), covers_comparisons=False),
    "logit": Method(proportions.logit, ("proportion",), covers_comparisons=False),
    "wilson": Method(proportions.wilson, ("proportion",), covers_comparisons=False),
}


def needs_of(table: Request) -> list[str]:
    return list(dict.fromkeys(need for name in table.methods for need in METHODS[name].needs))
