"""The statistics, a file per family. They load with NumPy alone, since the config checks tables by them."""

from collections.abc import Callable

from skewci.core.errors import InputError, nearest
from skewci.core.statistics import (
    crossing,
    descriptive,
    expression,
    gini,
    poverty,
    quantile,
    ratio,
    regression,
    share_ratio,
    survival,
)
from skewci.core.statistics.statistic import Statistic

STATISTICS: dict[str, Statistic] = {
    each.name: each
    for each in (
        ratio.TOTAL,
        ratio.MEAN,
        crossing.PROPORTION,
        ratio.RATIO,
        quantile.QUANTILE,
        descriptive.COUNT,
        descriptive.STANDARD_DEVIATION,
        descriptive.GEOMETRIC_MEAN,
        gini.GINI,
        poverty.POVERTY_RATE,
        poverty.POVERTY_GAP,
        share_ratio.SHARE_RATIO,
        expression.EXPRESSION,
        regression.LINEAR,
        regression.LOGISTIC,
        regression.POISSON,
        regression.ORDINAL,
        regression.MULTINOMIAL,
        regression.COX,
        survival.SURVIVAL,
    )
}


def find(name: str) -> Statistic:
    """There is no default, so a name that is not registered cannot give another statistic's numbers."""
    if name not in STATISTICS:
        raise InputError(f"'{name}' is not known. {nearest(name, list(STATISTICS))}")
    return STATISTICS[name]


def names_where(has_trait: Callable[[Statistic], object]) -> list[str]:
    return [name for name, statistic in STATISTICS.items() if has_trait(statistic)]
