"""`skewci.Table` and `skewci.Report`."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import replace
from html import escape
from itertools import count
from os import PathLike
from pathlib import Path
from typing import Any, Unpack, cast
from warnings import warn

import numpy as np
import pandas as pd

from skewci.api.design import Design, given_keywords, planned, survey_of, takes_keys_of
from skewci.api.keywords import ReportKeywords, TableKeywords
from skewci.core.config.data import Labels
from skewci.core.config.parse import parse
from skewci.core.config.report import Format, ReportSettings
from skewci.core.config.run import Config, TableSettings
from skewci.core.config.style import with_style
from skewci.core.data.codebook import Codebook
from skewci.core.errors import InputError, listing
from skewci.core.kernels.arrays import stack
from skewci.core.records.plan import Plan
from skewci.core.records.survey import Survey
from skewci.intervals.rows import intervals
from skewci.pipeline import moments_of_table, significance_of_table
from skewci.report import inputs, model
from skewci.report.about import About
from skewci.report.assessment import assess_run
from skewci.report.build import Results, build_display, build_report, parts_by_table, report_of
from skewci.report.estimates import releasable, releasable_tests, resting_on_few
from skewci.report.figures import files
from skewci.report.formats import render
from skewci.report.formats.html import Page
from skewci.report.formats.pdf import font_warning, missing_characters
from skewci.report.formats.text import as_text
from skewci.report.formats.tidy import NUMBERS
from skewci.report.naming import Naming
from skewci.report.readjusting import readjusted
from skewci.report.text.composing import with_text
from skewci.report.text.quoting import Quotable
from skewci.report.words import Words
from skewci.store.names import FORMAT_FILES
from skewci.store.plans import domain_rows
from skewci.validate.summary import summarize, summarize_design

_FIGURE_FORMATS = ("svg", "png")


class _Document:
    _report: model.Report
    _settings: ReportSettings
    _words: Words

    def to_frame(self) -> pd.DataFrame:
        """The published numbers, with the columns of tables.csv."""
        rows = pd.read_csv(io.BytesIO(self._rendered("csv")), dtype=str, keep_default_na=False)
        return rows.assign(
            **{name: pd.to_numeric(rows[name].replace("", np.nan)) for name in (*NUMBERS, "level")}
        )

    def save(self, path: str | PathLike[str]) -> None:
        """Writes the format that the name ends in. For a `Table`, .svg and .png give its figure."""
        path = Path(path)
        with missing_characters() as missing:
            path.write_bytes(self._rendered(path.suffix.removeprefix(".").lower()))
        if missing:
            warn(font_warning(missing, path.name, "save it again"), stacklevel=2)

    def _rendered(self, kind: str, others: Sequence[str] = ()) -> bytes:
        if kind not in FORMAT_FILES:
            endings = [f".{each}" for each in (*FORMAT_FILES, *others)]
            raise InputError(f"the file's name must end in one of {listing(endings, len(endings))}.")
        return render(self._report, cast(Format, kind), self._settings, self._words)


class Table(_Document):
    """A table as it would be published: labelled, rounded, and suppressed by the rules of `reliability`.

    The keywords are a table's keys in the config, those of its look too. `reliability`, `style` and `report`
    are the config's keys of those names, and `labels` is laid over those of `read`. The table keeps no
    suppressed value.
    It shows itself in a notebook, and prints as text. Refused input raises `InputError`.
    """

    @takes_keys_of(TableSettings)
    def __init__(
        self,
        design: Design,
        *,
        reliability: Any = None,
        style: str | PathLike[str] | None = None,
        labels: Mapping[str, Any] | None = None,
        report: Mapping[str, Any] | None = None,
        **table: Unpack[TableKeywords],
    ) -> None:
        survey = survey_of("Table", design)
        # A config names its data's file, which is not read here.
        sections = given_keywords(
            {"reliability": reliability, "report": report, "style": style and str(style)}
        )
        sections = with_style(sections, Path())
        sections |= {
            "data": given_keywords({"path": "frame", "labels": labels}),
            "design": survey.sample.settings,
        }
        try:
            config = parse(Config, sections | {"tables": [{"name": "table", **given_keywords(table)}]})
        except InputError as error:
            faults = (
                fault.removeprefix("tables[1]").removeprefix("data").lstrip(".: ") for fault in error.faults
            )
            raise InputError(*faults) from None
        self._settings, self._words = config.report, Words.of(config.report)
        plans = planned(design, config.tables, config.data.labels)
        self._config, self._results = config, _results(survey, config, plans, design._labels)
        for note in resting_on_few(config.tables, self._results.estimates):
            warn(note, stacklevel=2)
        built = build_report(config, self._results, self._words)
        self._report = replace(built, title=built.tables[0].title)

    def _rendered(self, kind: str, others: Sequence[str] = _FIGURE_FORMATS) -> bytes:
        if kind not in _FIGURE_FORMATS:
            return super()._rendered(kind, others)
        if self._report.tables[0].figure is None:
            raise InputError(
                "the table has no figure. Give it a kind, such as `figure='dots'`; it also needs an estimate "
                "that is not suppressed."
            )
        if kind == "png" and not files.has_font():
            raise InputError(f"{files.NO_FONT}. Install one, or save an SVG file.")
        return files.png_files(self._report)[1] if kind == "png" else files.svg_file(self._report.tables[0])

    def _repr_html_(self) -> str:
        return Page(self._report, self._settings, self._words).for_notebook()

    def __repr__(self) -> str:
        return as_text(self._report.tables[0])


class Report(_Document):
    """One document of several tables, with a text whose numbers are looked up in them by each one's `name`.

    `text` is Markdown, or the path of a .md file. The keywords are `title` and those of the config's
    `report`, which take the place of the tables' own. A false claim or refused input raises `InputError`.
    """

    @takes_keys_of(ReportSettings)
    def __init__(
        self,
        tables: Sequence[Table],
        text: str | PathLike[str] | None = None,
        *,
        title: str | None = None,
        **report: Unpack[ReportKeywords],
    ) -> None:
        if (
            not isinstance(tables, list | tuple)
            or not tables
            or not all(isinstance(each, Table) for each in tables)
        ):
            raise InputError("Report needs a list of skewci.Table.")
        is_file = isinstance(text, PathLike) or (
            text is not None and text.endswith(".md") and "\n" not in text
        )
        title = str(title or tables[0]._config.title)
        own = tables[0]._settings.model_dump(exclude_unset=True) | {
            **report,
            "text": text if is_file else None,
        }
        self._settings = settings = parse(ReportSettings, given_keywords(own))
        self._words = words = Words.of(settings)
        configs = [each._config.model_copy(update={"report": settings, "title": title}) for each in tables]
        parts = [
            parts_by_table(config, each._results, words)[0]
            for config, each in zip(configs, tables, strict=True)
        ]
        displays = [build_display(*each) for each in zip(parts, count(1), configs, strict=False)]
        topics = _topics(tables, configs[0], parts[0][0].naming) if settings.technical_notes is True else []
        self._report = report_of(configs[0], displays, topics, words)
        if text is not None:
            if len({each.name for each in displays}) < len(displays):
                raise InputError("the text finds tables by name, so give each Table a `name` of its own.")
            name, written = (
                (settings.text.name, inputs.read_users(settings.text, "text"))
                if settings.text
                else ("the text", str(text))
            )
            quotable = (Quotable(part, each) for own in parts for part in own for each in part.estimates)
            self._report = with_text(self._report, name, written, quotable, words)

    def _repr_html_(self) -> str:
        page = escape(self._rendered("html").decode())
        return f'<iframe sandbox srcdoc="{page}" width="100%" height="700"></iframe>'


def _topics(tables: Sequence[Table], config: Config, naming: Naming) -> list[model.Topic]:
    """The technical notes, as for one config with all the tables."""
    first = tables[0]
    if any(
        (each._config.design, each._config.reliability, each._results.design)
        != (config.design, config.reliability, first._results.design)
        for each in tables
    ):
        raise InputError(
            "the tables differ in their design or `reliability`, so no technical notes hold for them all. "
            "Set `technical_notes=False`, and describe them in the text."
        )
    settings, estimates = [], {}
    for at, table in enumerate(tables):
        for part in table._config.tables:
            settings.append(part.model_copy(update={"name": f"{at}/{part.name}", "part_of": str(at)}))
            estimates[settings[-1].name] = table._results.estimates.get(part.name, [])
    about = About(config.model_copy(update={"tables": settings}), naming.labels, naming.words, naming.style)
    return about.topics(first._results.design, first._results.is_collapsed, estimates)


def _results(survey: Survey, config: Config, plans: list[Plan], labels: Mapping[str, Labels]) -> Results:
    """What the workflow's stages would leave for its report."""
    sample = survey.sample
    moments = {each.table.name: moments_of_table(survey, each) for each in plans}
    rows = inputs.published_rows(stack([intervals(each.table, *moments[each.table.name]) for each in plans]))
    domains = inputs.as_domains(domain_rows(sample, plans))
    verdicts = assess_run(config, rows, domains).verdicts
    released = releasable(readjusted(rows, verdicts, config.tables, moments.__getitem__), verdicts)
    tests = stack([significance_of_table(survey, each) for each in plans])
    return Results(
        estimates=released,
        tests=releasable_tests(tests, released),
        domains=domains,
        codebook=Codebook(
            rows=len(sample.weight),
            labels={name: each.label for name, each in labels.items() if each.label},
            value_labels={name: each.values for name, each in labels.items()},
        ),
        design=summarize_design(survey, summarize(sample)),
        is_collapsed=len(survey.groups.psus) < len(sample.strata.labels),
    )
