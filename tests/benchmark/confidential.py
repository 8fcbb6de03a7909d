"""Protects about 20,000 cells, in tables of three shapes."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from skewci.core.config.parse import parse
from skewci.core.config.run import Config
from skewci.release.steps import ingest, protect, validate
from tests.benchmark.measure import measure

NESTED = {"nested": ["sector", "industry"]}
# The firms, the numbers of industries, regions and sizes, and each table's domains.
SHAPES = {
    "one table": (200_000, (380, 50, 1), [{"by": [NESTED], "across": ["region"]}]),
    "two linked tables": (
        150_000,
        (600, 24, 8),
        [{"by": [NESTED], "across": [each]} for each in ("region", "size")],
    ),
    "three dimensions": (
        200_000,
        (100, 20, 8),
        [{"by": ["industry", "size", ["industry", "size"]], "across": ["region"]}],
    ),
}


def firms(count, levels):
    random, columns = np.random.default_rng(1), {}
    for name, size in zip(("industry", "region", "size"), levels, strict=True):
        shares = random.lognormal(0, 0.7, size)
        columns[name] = random.choice(size, count, p=shares / shares.sum())
    return pd.DataFrame(columns).assign(
        sector=columns["industry"] // 20,
        w=random.choice([1, 1, 2], count),
        y=random.lognormal(5, 1.5, count).round() + 1,
    )


def protected(folder, name):
    count, levels, tables = SHAPES[name]
    firms(count, levels).to_parquet(folder / "firms.parquet")
    settings = {
        "data": {"path": "firms.parquet"},
        "design": {"weight": "w"},
        "confidentiality": {"min_contributors": 3, "p_percent": 15},
        "tables": [
            {"name": f"t{at}", "statistic": "total", "variables": "y", **own} for at, own in enumerate(tables)
        ],
    }
    config = parse(Config, settings, folder)
    for step in (ingest, validate, protect):
        step.run(config, folder)
    cells = pd.read_csv(folder / "confidentiality.csv").query("total == 'own'").drop_duplicates("domain")
    assert set(cells.audit.dropna()) == {"safe"}
    return f"{len(cells):,} cells, {cells.sensitive.sum():,} sensitive, {cells.withheld.sum():,} withheld"


def confidential(folder, options):
    for name in SHAPES:
        run = measure([sys.executable, "-m", __name__, folder, name])
        print(f"{name}: {run.output.strip()}; {run.seconds:.0f} s, {run.gigabytes:.2f} GB", flush=True)


if __name__ == "__main__":
    print(protected(Path(sys.argv[1]), sys.argv[2]))
