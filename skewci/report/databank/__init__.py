"""Writes each table for a databank. Like every format, it sees only the report's model."""

from collections.abc import Iterator, Sequence

from skewci.core.config.databank import Databank
from skewci.report.databank.cube import cubes
from skewci.report.databank.json_stat import render_json_stat
from skewci.report.databank.sdmx import render_sdmx
from skewci.report.model import Report, file_names
from skewci.report.words import Words


def databank_files(
    report: Report, formats: Sequence[str], settings: Databank, words: Words
) -> Iterator[tuple[str, bytes]]:
    """Each file's name and content."""
    for name, cube in zip(
        file_names(report.tables, "table"), cubes(report.tables, settings, words), strict=True
    ):
        if "sdmx" in formats:
            yield f"{name}.csv", render_sdmx(cube, settings)
        if "json-stat" in formats:
            yield f"{name}.json", render_json_stat(cube, report, settings, words)
