"""Synthetic samples, and the design and table of each workload."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

PSUS_PER_STRATUM = 4
REPLICATES = [f"rep{number}" for number in range(1, 81)]
_WRITTEN_ROWS = 1_000_000


@dataclass(frozen=True)
class Size:
    rows: int = 1_000_000
    strata: int = 500
    domains: int = 500
    variables: int = 20


REPLICATED = Size(domains=50, variables=5)
SIZES = {"clusters": Size(), "elements": Size(), "replicates": REPLICATED}
DESIGNS = {
    "clusters": {"weight": "weight", "strata": "stratum", "psu": "psu"},
    "elements": {"weight": "weight", "strata": "stratum"},
    "replicates": {"weight": "weight", "replicates": {"type": "sdr", "columns": "rep[0-9]+"}},
}


def variables(size):
    return [f"y{number}" for number in range(1, size.variables + 1)]


def table(size):
    return {"name": "means", "statistic": "mean", "variables": variables(size), "by": ["domain"]}


def sample(workload, size, seed=1):
    """Lognormal amounts with a PSU effect, under lognormal weights."""
    rng = np.random.default_rng(seed)
    stratum, psu = (rng.integers(count, size=size.rows) for count in (size.strata, PSUS_PER_STRATUM))
    effect = rng.normal(0, 0.3, (size.strata, PSUS_PER_STRATUM))[stratum, psu]
    columns = {
        "weight": rng.lognormal(4, 0.6, size.rows),
        "domain": rng.integers(size.domains, size=size.rows),
    }
    columns |= {name: rng.lognormal(effect, 1) for name in variables(size)}
    if workload != "replicates":
        return pd.DataFrame(columns | {"stratum": stratum, "psu": psu})
    for name in REPLICATES:
        factor = np.array([0.3, 1, 1, 1.7])[rng.integers(4, size=size.rows, dtype=np.uint8)]
        columns[name] = np.rint(columns["weight"] * factor).astype(np.int32)
    return pd.DataFrame(columns)


def write_sample(path: Path, workload, size):
    """Written in parts, so that the file can be larger than memory."""
    parts = (
        sample(
            workload,
            Size(min(_WRITTEN_ROWS, size.rows - start), size.strata, size.domains, size.variables),
            1 + start,
        )
        for start in range(0, size.rows, _WRITTEN_ROWS)
    )
    first = pa.Table.from_pandas(next(parts))
    with pq.ParquetWriter(path, first.schema) as writer:
        writer.write_table(first)
        for part in parts:
            writer.write_table(pa.Table.from_pandas(part))
