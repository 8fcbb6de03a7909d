"""Saves what `explain` and `compare` found. It is unsuppressed, and PSU totals can be microdata."""

import os
import sys
from contextlib import suppress
from pathlib import Path

import pandas as pd

from skewci.audit.release import Release
from skewci.errors import InputError

STANDARD_OUTPUT = Path("-")


def save_csv(rows: pd.DataFrame, path: Path, *releases: Release) -> None:
    """A new file is for its owner alone to read."""
    if path == STANDARD_OUTPUT:
        with suppress(BrokenPipeError):
            rows.to_csv(sys.stdout, index=False, lineterminator="\n")
        return
    for release in releases:
        release.refuse_inside(path)
    try:
        descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}.") from None
    with os.fdopen(descriptor, "w", encoding="utf-8", newline="") as file:
        rows.to_csv(file, index=False, lineterminator="\n")
