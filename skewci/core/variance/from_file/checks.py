"""Checks that the file's replicate weights are replicates of its weight, and on its scale."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from skewci.core.config.replicates import ReplicateSettings
from skewci.core.errors import InputError, data_rows, listing
from skewci.core.kernels.arrays import Bools, Floats
from skewci.core.kernels.threads import in_order
from skewci.core.records.survey import Sample, WeightColumns
from skewci.core.variance.from_file.weights import BATCH_ROWS

POOLING_ADVICE = (
    "To pool years, name the file's own weight and set `design.weight_factor`, which scales both."
)
# Replicates that average about 1, and whose sums are this many times off the main weights', are multipliers.
_IMPLAUSIBLE = 4
# One column this far off is not a replicate at all, in a sample large enough for that to be no accident.
_STRAY, _TELLING_ROWS = 10, 50
_INSPECTED_ROWS = 10_000
# Weights that differ by less than this share differ only in their rounding.
_ROUNDING = 1e-3
# Sums that differ by less than this share are on one scale.
_SAME_SCALE = 0.005


def with_checked_scale(sample: Sample, columns: WeightColumns) -> Sample:
    settings = sample.settings.replicates
    assert settings is not None
    weight = sample.data.numbers(sample.settings.weight)
    totals, is_multiple = _scan(columns, weight)
    first = np.array([column[:_INSPECTED_ROWS] for column in next(columns.batches())[1]], dtype=float)
    _refuse_multipliers(first, totals, weight)
    _refuse_strays(columns, totals, weight)
    ratios = totals / weight.sum()
    scale = _scale(columns, ratios, weight)
    # A jackknife's replicate is a multiple of the weight where the file lacks the PSU that it leaves out.
    is_copy = is_multiple & ((scale != 1) | (np.abs(ratios - 1) < _ROUNDING))
    notes = [
        *_check_copies(settings, len(totals), [columns.names[at] for at in np.flatnonzero(is_copy).tolist()]),
        *_doubt_weight(first, scale * weight[: first.shape[1]], sample.settings.weight),
    ]
    return replace(sample, replicate_scale=scale).noting(notes)


def _scan(columns: WeightColumns, weight: Floats) -> tuple[Floats, Bools]:
    """Each replicate's sum, and whether it is a multiple of the weight. Refuses gaps and infinities."""
    totals, is_multiple = np.zeros(len(columns.names)), np.ones(len(columns.names), dtype=bool)
    for start, batch, sums in in_order(_with_sums, columns.batches(), threaded=len(weight) > BATCH_ROWS):
        if wrong := np.flatnonzero(~np.isfinite(sums)).tolist():
            rows = data_rows(start + np.flatnonzero(~np.isfinite(batch[wrong[0]])))
            raise InputError(
                f"the replicate weights {listing(columns.names[at] for at in wrong)} are missing or infinite "
                f"('{columns.names[wrong[0]]}' in {rows}). Give every row a number, 0 if it is left out. "
                "If those rows are not part of this survey, leave them out with `data.keep`."
            )
        totals += sums
        own = weight[start : start + len(batch[0])]
        for at in np.flatnonzero(is_multiple).tolist() if own.any() else ():
            ratio = sums[at] / own.sum()
            # The first rows mostly settle it.
            is_multiple[at] = all(
                np.allclose(batch[at][:rows], own[:rows] * ratio, _ROUNDING, atol=0) for rows in (100, None)
            )
    return totals, is_multiple & (totals > 0)


def _with_sums(batch: tuple[int, Sequence[Any]]) -> tuple[int, Sequence[Any], Floats]:
    with np.errstate(invalid="ignore"):
        return *batch, np.array([column.sum() for column in batch[1]], dtype=float)


def _refuse_multipliers(first: Floats, totals: Floats, weight: Floats) -> None:
    """`first` holds the first rows' weights, as replicates × rows."""
    usual = np.median(totals)
    if usual <= 0 or (
        1 / 2 < usual / np.count_nonzero(weight) < 2
        and not 1 / _IMPLAUSIBLE < usual / weight.sum() < _IMPLAUSIBLE
    ):
        raise InputError(
            f"the replicate weights sum to about {usual:,.0f}, and the main weight to {weight.sum():,.0f}. "
            f"They must be full weights on the same scale, not multipliers. {POOLING_ADVICE}"
        )
    # Where weights average 1, multipliers have the right sums. But a row's mean then ignores its weight.
    weighted = np.flatnonzero(weight[: first.shape[1]] > 0)
    weight, mean = weight[weighted], first.mean(axis=0)[weighted]
    if len(weight) < _TELLING_ROWS or weight.std() < weight.mean() / 10:
        return
    if np.mean((mean - 1) ** 2) < np.mean((mean - weight * mean.sum() / weight.sum()) ** 2) / 2:
        raise InputError(
            "the replicate weights average about 1 in each row, whatever its weight. They must be full "
            "weights, not multipliers: multiply each by the weight."
        )


def _refuse_strays(columns: WeightColumns, totals: Floats, weight: Floats) -> None:
    usual = np.median(totals)
    stray = np.flatnonzero((totals < usual / _STRAY) | (totals > usual * _STRAY)).tolist()
    if stray and len(weight) >= _TELLING_ROWS:
        raise InputError(
            f"{listing(columns.names[at] for at in stray)} cannot be a replicate weight: it sums to "
            f"{totals[stray[0]]:,.0f}, and the others to about {usual:,.0f}. Leave it out of `columns`."
        )


def _scale(columns: WeightColumns, ratios: Floats, weight: Floats) -> float:
    """1 for replicates on the weight's scale. Refuses a scale that differs from row to row.

    `ratios` are their sums over the weight's. The mean of many strays less from 1 than the mean of a few.
    """
    scale = float(ratios.mean())
    by_chance = np.clip(8 / np.sqrt(len(ratios)), 1, 3) * ratios.std(ddof=1)
    if abs(scale - 1) <= max(_SAME_SCALE, by_chance):
        return 1.0
    excess, is_repeated = 0.0, True
    for start, batch in columns.batches():
        rows, own = np.array(batch, dtype=float), weight[start : start + len(batch[0])]
        excess += _excess_misfit(rows, scale * own)
        is_repeated &= bool(np.isclose(rows, own, _ROUNDING, atol=0).mean(axis=0).min() > 1 / 2)
    # A paired jackknife's sums can all lean one way, but most of a row's replicates repeat its weight.
    if is_repeated:
        return 1.0
    if excess > 0:
        raise InputError(
            f"the replicate weights sum to {scale:.3g} times the main weight, by a factor that differs "
            "between rows, so no standard error would be right. Scale every replicate as the weight was. "
            + POOLING_ADVICE
        )
    return scale


def _excess_misfit(rows: Floats, weight: Floats) -> float:
    """Positive if the rows' mean replicates miss their weights by over a tenth, beyond what chance gives."""
    misfit = ((rows.mean(axis=0) - weight) ** 2).sum()
    noise = rows.var(axis=0, ddof=1).sum() / len(rows)
    return float(misfit - 2 * noise - 0.01 * (weight @ weight))


def _doubt_weight(first: Floats, weight: Floats, name: str) -> Iterator[str]:
    if len(weight) >= _TELLING_ROWS and _excess_misfit(first, weight) > 0:
        yield (
            f"a row's replicate weights do not average to its '{name}'. If they belong to another weight, "
            "or only this one was adjusted, the standard errors are wrong."
        )


def _check_copies(settings: ReplicateSettings, count: int, copies: list[str]) -> Iterator[str]:
    """Refuses a copy of the weight that the design does not account for, and notes the others."""
    if not copies:
        return
    found = (
        f"{listing(copies)} among the replicates {'equals' if len(copies) == 1 else 'equal'} the full weight"
    )
    # Some files are filled up with copies. A zone that the file lacks makes one, and so does the constant
    # column of a Hadamard matrix, whose order is a multiple of 4, in successive differences.
    is_expected = len(copies) > 1 or settings.type == "jk2" or (settings.type == "sdr" and count % 4 == 0)
    is_numbered_0 = any(re.search(r"(?<![0-9])0+$", name) for name in copies)
    if (is_numbered_0 or not is_expected) and settings.scale is None and settings.type != "jkn":
        raise InputError(
            f"{found}, so there would be too many replicates. Leave it out of `columns`, or state "
            "`scale` if the survey's documentation counts it."
        )
    yield f"{found}, which adds nothing to the variance. Check `scale` and `df` against the documentation."
