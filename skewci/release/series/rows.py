"""A table's rows of changes.csv, averages.csv and trends.csv."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from skewci.core.config.combinations import Feature, clashes
from skewci.core.config.estimates import Request
from skewci.core.errors import InputError
from skewci.core.kernels.arrays import Columns, repeated, select
from skewci.core.periods import TimeKey
from skewci.core.records.estimates import Moments
from skewci.intervals import rows
from skewci.intervals.methods import METHODS
from skewci.release.series.independent import as_average, independent
from skewci.release.series.period import Period, Side, matched
from skewci.release.series.shared import shared

COLUMNS = (*rows.COLUMNS, "period", "versus_period")


def over_time(key: TimeKey, periods: Mapping[str, Period], overlap: bool) -> Columns | None:
    """Each cell's change, average or trend under each method. None if the periods share no cell.

    A row keeps the latest cell's `id` and `kind`. A change in a ratio is a difference like any other.
    """
    sides = dict(zip(key.multipliers, matched([periods[name] for name in key.multipliers]), strict=True))
    latest = sides[key.periods[-1]]
    table, count = _as_compared(latest.period.table), len(latest.places)
    if not count:
        return None

    def combined(own: TimeKey) -> Moments:
        used, multipliers = [sides[name] for name in own.multipliers], [*own.multipliers.values()]
        cells = Moments.joined([_alone(each) for each in used])
        if len(used) == 1:
            return cells
        moments = independent(cells, np.concatenate([each.slope for each in used]), multipliers)
        moments = shared(used, multipliers, moments) if overlap else moments
        return moments if own.compares else as_average(moments, cells, overlap)

    # Cells without data or variance pass through as NaN, and `intervals` then flags them.
    with np.errstate(all="ignore"):
        parts = [combined(key)]
        if key.versus:
            first = np.arange(count)
            change = replace(parts[0], kind=repeated("difference", count), first=first, second=count + first)
            parts = [
                combined(TimeKey(key.over, key.periods)),
                combined(TimeKey(key.over, key.versus)),
                change,
            ]
    moments, methods = replace(Moments.joined(parts), id=np.arange(len(parts) * count)), len(table.methods)
    return select(rows.intervals(table, moments), slice(-count * methods, None)) | {
        "id": np.repeat(latest.cells.id, methods),
        "kind": np.repeat(latest.cells.kind, methods),
        "period": repeated(key.names[0], count * methods),
        "versus_period": repeated(key.names[1], count * methods),
    }


def _as_compared(table: Request) -> Request:
    """The table with the methods that need nothing from the PSUs but the moments, as in pooling imputations.

    Its sides keep their finite population corrections, and its changes are not adjusted for their number.
    """
    published = next((name for name in table.methods if METHODS[name].covers_comparisons), table.methods[0])
    methods = [name for name in table.methods if not any(clashes(METHODS[name].features | {Feature.CHANGES}))]
    if published not in methods:
        raise InputError(
            f"table '{table.name}': the method `{published}` has no interval for a change between periods. "
            "List another first in `methods`, such as `kott-liu-t`."
        )
    return table.model_copy(update={"methods": methods, "difference_fpc": True, "adjust": None})


def _alone(side: Side) -> Moments:
    """The cells without their ties to others in their own table."""
    cells, none = side.cells, np.full(len(side.places), -1)
    sparsity = np.where(cells.is_quantile, -side.slope, np.nan)
    return replace(cells, first=none, second=none, simultaneous=np.ones_like(none), sparsity=sparsity)
