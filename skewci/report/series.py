"""A series' report: each table with its periods side by side, the changes between them, and trend lines."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from skewci.core.cells import Curve
from skewci.core.config.run import Config, TableSettings
from skewci.core.periods import Over
from skewci.report.build import Results, build_report, parts_by_table, technical_notes, with_own_text
from skewci.report.estimates import Estimate
from skewci.report.figures import completed
from skewci.report.figures.trends import draw_trends
from skewci.report.footnotes import Marks, cells_in
from skewci.report.layout.periods import Change, Course, arrange_periods, parts_over_time
from skewci.report.model import Display, Report, Topic
from skewci.report.numbers import NumberStyle
from skewci.report.part import Part
from skewci.report.text.quoting import Quotable
from skewci.report.words import Words


class Found(NamedTuple):
    """What may be released: each period's results in order, and each table's changes."""

    periods: Mapping[str, Results]
    changes: Mapping[str, list[Change]]
    overlap: bool


def build_series_report(config: Config, found: Found, words: Words) -> Report:
    """The tables, labels and look are those of `config`, which is the latest period's."""
    plain = config.model_copy(
        update={
            "tables": [_plain(table) for table in config.tables],
            "report": config.report.model_copy(update={"text": None}),
        }
    )
    together = _together(found.periods)
    latest = replace(together, estimates=[*found.periods.values()][-1].estimates)
    # Only its titles and notes are kept, and the rows that a layout names may not be in it.
    unedited = [
        each.model_copy(update={"layout": each.layout.model_copy(update={"leave_out": [], "rename": {}})})
        for each in plain.tables
    ]
    report, tables, every = build_report(plain.model_copy(update={"tables": unedited}), latest, words), [], []
    for display, parts, own in zip(
        report.tables, parts_by_table(plain, together, words), config.parts_by_table, strict=True
    ):
        courses = [_course(part, table, found) for part, table in zip(parts, own, strict=True)]
        tables.append(_over_time(display, courses, list(found.periods), Marks(config.own_marks)))
        every += courses
    topics = list(_topics(report.topics, found, words, NumberStyle(config.report)))
    report = replace(report, tables=completed(tables, words), topics=technical_notes(config.report, topics))
    return with_own_text(report, config, (each for course in every for each in _quotable(course)), words)


def _quotable(course: Course) -> Iterator[Quotable]:
    """The changes come first, so that the last is of the latest period."""
    for part, keys in parts_over_time(course):
        yield from (
            Quotable(part, each, *key.names, key.over) for each, key in zip(part.estimates, keys, strict=True)
        )
    yield from (
        Quotable(course.part, *each) for each in zip(course.part.estimates, course.periods, strict=True)
    )


def _plain(table: TableSettings) -> TableSettings:
    """The table with its domains down the page and one cell for each estimate, to leave room for periods."""
    look: dict[str, object] = {
        "across": [],
        "columns": None,
        "comparisons": "numbers",
        "show_missing": False,
        "figure": False,
        "layout": table.layout.model_copy(update={"rows": [], "columns": []}),
    }
    usual = f"{{{table.definition.ratio or 'estimate'}}} ({{interval}})"
    return table.model_copy(update=look | {"cell": table.cell or usual, "tests": []})


def _together(periods: Mapping[str, Results]) -> Results:
    """All the periods' estimates and domains. Where their files' labels differ, the latest win."""
    *_, latest = every = list(periods.values())
    labels, values = dict[str, str](), dict[str, dict[str, str]]()
    for codebook in (each.codebook for each in every):
        labels |= codebook.labels
        for column, own in codebook.value_labels.items():
            values[column] = values.get(column, {}) | own
    return replace(
        latest,
        estimates={
            name: [each for results in every for each in results.estimates.get(name, [])]
            for name in latest.estimates
        },
        domains={
            name: own._replace(
                rows={
                    key: rows
                    for each in every
                    if name in each.domains
                    for key, rows in each.domains[name].rows.items()
                }
            )
            for name, own in latest.domains.items()
        },
        codebook=latest.codebook.model_copy(update={"labels": labels, "value_labels": values}),
        tests={},
    )


def _course(part: Part, table: TableSettings, found: Found) -> Course:
    """A comparison that the periods' own tables show only as a mark is left out."""

    def is_shown(estimate: Estimate) -> bool:
        is_mark = estimate.key.versus and table.comparisons == "marks"
        return not (is_mark or isinstance(estimate.key.measure, Curve))

    dated = [
        (period, each)
        for period, results in found.periods.items()
        for each in results.estimates.get(table.name, [])
        if is_shown(each)
    ]
    changes = [each for each in found.changes.get(table.name, []) if is_shown(each.estimate)]
    shown = Part(part.naming, [each for _, each in dated])
    return Course(shown, [period for period, _ in dated], changes, table)


def _over_time(display: Display, courses: Sequence[Course], periods: list[str], marks: Marks) -> Display:
    """`display` is the table for the latest period alone, whose title and notes stay."""
    naming = courses[0].part.naming
    words, (grids, whole, records) = naming.words, arrange_periods(courses, periods, marks)
    changed = [course.part.naming for course in courses if any(each.key.versus for each in course.changes)]
    notes = dict.fromkeys(words("change_ratio_note" if each.ratio else "change_note") for each in changed)
    notes |= dict.fromkeys(words("change_note") for each in changed if each.table.margins)
    kinds = {each.key.over for course in courses for each in course.changes}
    notes |= dict.fromkeys(words(f"{over}_note") for over in (Over.AVERAGE, Over.TREND) if over in kinds)
    return replace(
        display,
        subtitles=[words("universe", universe=naming.universe)] if naming.universe else [],
        grids=grids,
        whole=whole,
        records=records,
        footnotes=marks.footnotes(cells_in(grids), naming),
        notes=[*notes, *display.notes],
        figure=draw_trends(courses, periods, marks, display.title),
    )


def _topics(topics: list[Topic], found: Found, words: Words, style: NumberStyle) -> Iterator[Topic]:
    """What was said of the latest period's sample alone gives way to a line for each period."""
    sizes = [
        (
            period,
            words("period_size", records=style.fixed(each.design.rows), df=style.brief(each.design.df, 1)),
        )
        for period, each in found.periods.items()
    ]
    yield Topic(words("design"), [words("about_design"), words("about_periods")], sizes)
    relation = words("about_overlap" if found.overlap else "about_independent")
    yield Topic(words("changes"), [f"{relation} {words('about_changes')}"], [])
    yield from (
        each for each in topics if each.heading in map(words, ("methods", "reliability", "confidentiality"))
    )
