"""Writes a report in each of its formats. Every one is made from the same model."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from skewci.core.config.report import Format, ReportSettings
    from skewci.report.model import Report
    from skewci.report.words import Words


def render(report: "Report", name: "Format", settings: "ReportSettings", words: "Words") -> bytes:
    """The file's content. A format's library is slow to load, so it is loaded only if it is asked for."""
    match name:
        case "html":
            from skewci.report.formats.html import Page

            return Page(report, settings, words).for_screen().encode()
        case "pdf":
            from skewci.report.formats.html import Page
            from skewci.report.formats.pdf import render_pdf

            return render_pdf(Page(report, settings, words).for_print())
        case "xlsx":
            from skewci.report.formats.excel import render_workbook

            return render_workbook(report, words, settings.workbook == "accessible")
        case "csv":
            from skewci.report.formats.tidy import render_csv

            return render_csv(report, words)
        case "docx":
            from skewci.report.formats.word import render_word

            return render_word(report, words)
        case "tex":
            from skewci.report.formats.latex import render_latex

            return render_latex(report, words)
    raise ValueError(f"`{name}` has a file for each table")
