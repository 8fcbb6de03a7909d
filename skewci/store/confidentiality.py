"""Reads the protect stage's record."""

import csv
from pathlib import Path

from skewci.store import names


def load_cells_record(work: Path) -> list[dict[str, str]]:
    with (work / names.CONFIDENTIALITY).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def withheld_ids(work: Path) -> set[int]:
    return {int(row["id"]) for row in load_cells_record(work) if row["withheld"] == "true"}
