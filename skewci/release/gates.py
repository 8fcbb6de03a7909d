"""The checks that can stop a release."""

import csv
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from skewci.core.config.production import ChangeLimits, Gates, Range
from skewci.core.config.run import Config
from skewci.core.errors import InputError, listing
from skewci.release.ownership import written_by_us
from skewci.release.status import Status, Stop
from skewci.release.workspace import Agenda
from skewci.store import names
from skewci.store.confidentiality import load_cells_record
from skewci.store.manifest import AUDIT, checksum, read_manifest
from skewci.store.summary import load_design

_LAST = f"{AUDIT}/{names.ESTIMATES_TYPED}"
_KEY = ["table", "statistic", "variable", "category", "domain"]
# By what the audit of confidentiality found.
_DISCLOSURES = {
    "exact": "these sensitive cells are published, or follow from the published ones",
    "exact to a contributor": "a contributor who is alone in a withheld cell could work out these",
    "exact in a sum": "the published cells give the sum of these, which have one and the same contributor",
    "narrow": "the published cells leave these a narrower range than `protection` asks",
}


def check_gates(config: Config, work: Path, agenda: Agenda) -> None:
    """Stops with every gate that the results in `work` fail."""
    if failed := [
        *(disclosures(work) if config.confidentiality else ()),
        *_failures(config.gates, work, agenda),
    ]:
        lines = ["a gate held the release back:", *(f"  - {failure}" for failure in failed)]
        raise Stop("\n".join([*lines, f"The new results are in {work}"]), Status.GATED)


def disclosures(work: Path) -> Iterator[str]:
    """The message names cells, and leaves their values to the record."""
    cells = load_cells_record(work)
    for found, said in _DISCLOSURES.items():
        own = (row for row in cells if row["audit"] == found)
        named = dict.fromkeys(" ".join(filter(None, (row[key] for key in _KEY if key in row))) for row in own)
        if named:
            yield f"confidentiality: {said}: {listing(named, 5)}. See {names.CONFIDENTIALITY}."


def _failures(gates: Gates, work: Path, agenda: Agenda) -> Iterator[str]:
    design = load_design(work)
    if gates.min_rows is not None and design.rows < gates.min_rows:
        yield f"gates.min_rows: the data has {design.rows:,} rows, fewer than {gates.min_rows:,}."
    if gates.weight_total and (side := _outside(design.weights.total, gates.weight_total)):
        yield f"gates.weight_total: the weights sum to {design.weights.total:,.12g}, {side}."
    if gates.max_suppressed is None and gates.max_change is None:
        return
    suppressed, estimates = _suppressed(work)
    if gates.max_suppressed is not None and estimates and len(suppressed) / estimates > gates.max_suppressed:
        yield (
            f"gates.max_suppressed: {len(suppressed):,} of {estimates:,} estimates are suppressed, "
            f"a share above {gates.max_suppressed:g}."
        )
    limit = None if agenda.accept_changes else gates.max_change
    if limit and (problem := moved_too_far(limit, agenda.release, work, suppressed)):
        yield f"gates.max_change: {problem} If the new numbers are right, run with `--accept-changes`."


def _outside(value: float, allowed: Range) -> str | None:
    if allowed.min is not None and value < allowed.min:
        return f"below {allowed.min:,.12g}"
    if allowed.max is not None and value > allowed.max:
        return f"above {allowed.max:,.12g}"
    return None


def _suppressed(work: Path) -> tuple[set[int], int]:
    """The ids of the suppressed estimates, and the number of all estimates."""
    with (work / names.RELIABILITY).open(encoding="utf-8", newline="") as file:
        statuses = {int(row["id"]): row["status"] for row in csv.DictReader(file)}
    return {number for number, status in statuses.items() if status in ("suppressed", "confidential")}, len(
        statuses
    )


def moved_too_far(limits: ChangeLimits, release: Path, work: Path, suppressed: set[int]) -> str | None:
    """Says which published estimates are beyond the limits. A first release has nothing to move from."""
    if not (ours := written_by_us(release)):
        return None
    try:
        recorded = read_manifest(release).outputs.get(_LAST)
    except InputError:
        return "the last release has lost its manifest, so there is nothing sure to compare with."
    if _LAST not in ours or checksum(work / names.ESTIMATES_TYPED) == recorded:
        return None
    if not (release / _LAST).is_file() or checksum(release / _LAST) != recorded:
        return f"the last release's {_LAST} is missing or altered, so there is nothing sure to compare with."
    new = _estimates(work / names.ESTIMATES_TYPED)
    pairs = new[~new["id"].isin(suppressed)].merge(
        _estimates(release / _LAST), on=_KEY, suffixes=("", "_old")
    )
    moved = pairs[beyond(limits, pairs)]
    if moved.empty:
        return None
    described = (
        f"{' '.join(filter(None, (row.table, row.variable, row.category, row.domain)))} "
        f"({row.estimate_old:.6g} to {row.estimate:.6g})"
        for row in moved.itertuples()
    )
    return f"{len(moved):,} of {len(pairs):,} estimates moved too far: {listing(described, 5)}."


def beyond(limits: ChangeLimits, pairs: pd.DataFrame) -> pd.Series:
    """Whether |new − old| exceeds every limit, or an estimate that had a value has lost it."""
    old, new = pairs["estimate_old"], pairs["estimate"]
    units = [
        (limits.standard_errors, np.fmax(pairs["se"], pairs["se_old"]).fillna(0.0)),
        (limits.relative, old.abs()),
        (limits.absolute, 1.0),
    ]
    exceeds = np.logical_and.reduce(
        [(new - old).abs() > most * unit for most, unit in units if most is not None]
    )
    return (old.notna() & new.isna()) | exceeds


def _estimates(path: Path) -> pd.DataFrame:
    """One row per estimate. Differences and contrasts only repeat what these say."""
    rows = pd.read_parquet(path, columns=[*_KEY, "id", "kind", "estimate", "se"])
    return rows[rows["kind"] == "estimate"].drop_duplicates("id")
