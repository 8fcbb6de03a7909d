"""Writes a report's public files: its formats, and each figure by itself."""

import csv
from collections.abc import Sequence
from pathlib import Path

from skewci.core.config.report import Format, ReportSettings
from skewci.report.databank import databank_files
from skewci.report.figures.files import NO_FONT, figure_files, has_font
from skewci.report.formats import render
from skewci.report.model import Quotation, Report
from skewci.report.words import Words
from skewci.store import names
from skewci.store.manifest import DATABANK, FIGURES

_SHOW_FIGURES = {"html", "pdf", "docx"}


def write_public(
    report: Report, formats: Sequence[Format], settings: ReportSettings, words: Words, folder: Path
) -> str | None:
    """Gives a warning if the figures lack their PNG files. All else is whole then, so it is no refusal."""
    folder.mkdir(exist_ok=True)
    for name in (each for each in formats if each in names.FORMAT_FILES):
        (folder / names.FORMAT_FILES[name]).write_bytes(render(report, name, settings, words))
    if settings.has_databank:
        (folder / DATABANK).mkdir(exist_ok=True)
        for file, content in databank_files(report, formats, settings.databank, words):
            (folder / DATABANK / file).write_bytes(content)
    if _SHOW_FIGURES.isdisjoint(settings.formats) or not any(table.figure for table in report.tables):
        return None
    (folder / FIGURES).mkdir(exist_ok=True)
    has_pdf_stage = "pdf" in settings.formats and "pdf" not in formats
    for file, content in figure_files(report, with_png=not has_pdf_stage):
        (folder / FIGURES / file).write_bytes(content)
    return None if has_font() else f"{NO_FONT}. Only the SVG files are written."


def write_quotations(report: Report, work: Path) -> None:
    """For the audit: each number and claim of the text, with its estimate's id."""
    if report.text:
        with (work / names.QUOTED).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([Quotation._fields, *report.quotations])
