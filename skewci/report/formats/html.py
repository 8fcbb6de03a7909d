"""Renders the report as one self-contained page, for the screen or for the PDF."""

from dataclasses import replace
from pathlib import Path

from jinja2 import TemplateNotFound, TemplateSyntaxError

from skewci.core.config.report import ReportSettings
from skewci.core.errors import InputError
from skewci.report.dating import release_date
from skewci.report.figures.files import as_svg, as_wrapped_svg
from skewci.report.formats.headers import column_groups, header_rows
from skewci.report.formats.panels import on_pages
from skewci.report.formats.templating import environment, line_at_fault, stylesheet
from skewci.report.inputs import read_users
from skewci.report.model import Report
from skewci.report.printing import abridge
from skewci.report.words import Words

_BUILT_IN, _USERS = "report.html.j2", "(report.template)"


class Page:
    def __init__(self, report: Report, settings: ReportSettings, words: Words) -> None:
        self._settings, self._words = settings, words
        self._report = on_pages(report)
        own = {_USERS: read_users(settings.template, "template")} if settings.template else None
        self._environment = environment(own)
        self._environment.globals |= {
            "zip": zip,
            "as_svg": as_svg,
            "as_wrapped_svg": as_wrapped_svg,
            "words": words,
            "header_rows": header_rows,
            "column_groups": column_groups,
        }
        self._css = read_users(settings.stylesheet, "stylesheet") if settings.stylesheet else ""

    def for_screen(self) -> str:
        return self._render(self._report, printing=False)

    def for_print(self) -> str:
        tables = abridge(self._report.tables, self._settings, self._words)
        return self._render(replace(self._report, tables=tables), printing=True)

    def for_notebook(self) -> str:
        """The first table alone, as a part of another page."""
        return self._environment.get_template("notebook.html.j2").render(table=self._report.tables[0])

    def _render(self, report: Report, printing: bool) -> str:
        css = stylesheet(self._css, printing)
        context = {"report": report, "stylesheet": css, "printing": printing, "date": release_date()}
        if self._settings.template is None:
            return self._environment.get_template(_BUILT_IN).render(context)
        try:
            return self._environment.get_template(_USERS).render(context)
        except Exception as error:  # A template can raise anything, and all of it is the user's to mend.
            raise InputError(_template_fault(self._settings.template, error)) from None


def _template_fault(path: Path, error: Exception) -> str:
    line = line_at_fault(error)
    problem = str(error)
    if isinstance(error, TemplateNotFound):
        problem = f"there is no built-in template '{error.name}'; extend \"{_BUILT_IN}\""
    elif isinstance(error, KeyError):
        problem = f"there is no word {error}"
    elif isinstance(error, TemplateSyntaxError):
        problem = error.message or problem
    return f"report.template: {path.name}{f', line {line}' if line else ''}: {problem.rstrip('.')}."
