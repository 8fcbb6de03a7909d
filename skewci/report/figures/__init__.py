"""A table's figure. It is drawn only from estimates that have passed the gate of suppression."""

import math
import re
from collections.abc import Container, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count

from skewci.core.cells import Domain
from skewci.core.config.figure import FigureSettings
from skewci.core.config.intervals import WALD_METHODS
from skewci.core.config.pivot import Layout as Layout
from skewci.report.figures.axis import Axis
from skewci.report.figures.canvas import BRAND, WIDTH, Canvas
from skewci.report.figures.curves import CurveChart, curve_points
from skewci.report.figures.plot import AxisScale, Panel, Point, by_scale
from skewci.report.figures.points import Placement
from skewci.report.figures.rows import Rows
from skewci.report.figures.upright import LineChart, Standing
from skewci.report.footnotes import Marks
from skewci.report.layout.edits import Edits, refuse_unknown
from skewci.report.layout.place import Named
from skewci.report.layout.roles import part_names
from skewci.report.model import Chart, Display, Figure, Record
from skewci.report.model import Footnote as Footnote
from skewci.report.naming import Naming
from skewci.report.numbers import NumberStyle
from skewci.report.part import Part
from skewci.report.words import Words

# With more estimates than this, a table has a figure only if it says which.
MOST_POINTS = 200
_USUAL = FigureSettings()
_ABOUT_COLUMNS = (
    *("interval_note", "se_note", "cases_note", "size_note", "missing_note", "cv_note", "effective_se_note"),
    *("design_effect_note", "change_note", "change_ratio_note", "average_note", "trend_note"),
)


def draw(
    parts: Sequence[Part],
    records: Sequence[list[Record]],
    left_out: Container[tuple[Part, Hashable]],
    marks: Marks,
    title: str,
) -> Figure | None:
    """The figure of those parts that want one. `records` are each part's, in the order of its estimates.

    What is `left_out` of the table is not drawn.
    """
    wanted = [(part, own) for part, own in zip(parts, records, strict=True) if part.table.figure]
    if not wanted:
        return None
    first, points, curves, edits = wanted[0][0], list[Point](), list[Point](), list[Edits]()
    for (part, own), name in zip(wanted, part_names([part for part, _ in wanted]), strict=True):
        settings = FigureSettings.of(part.table.figure)
        edits.append(Edits(settings.leave_out, {}))
        placement = Placement(part, settings, name)
        drawn = (
            []
            if part.curves and part.table.times and not settings.kind
            else list(placement.points(own, left_out))
        )
        points += edited(drawn, edits[-1], part.naming)
        curves += edited(
            [] if part.table.times and settings.kind else curve_points(part, name), edits[-1], part.naming
        )
        if settings.leave_out:
            # What the table leaves out already is no unknown name.
            edits[-1].seen |= dict.fromkeys(part.table.layout.leave_out)
    refuse_unknown(edits, first.table.whole_name, "`figure.leave_out`")
    if len(points) > MOST_POINTS and first.table.figure is True:
        return None
    return figure_of([*points, *curves], first, FigureSettings.of(first.table.figure), marks, title)


def edited(points: Iterable[Point], edits: Edits, naming: Naming) -> Iterator[Point]:
    """Without those that `edits` leave out, and with the names that the table gives its rows and columns."""
    names = Edits.of(naming)
    for point in points:
        panel, section, row, series = (each.label for each in point[1:5])
        key = point.series.key
        column = naming.labels.columns(key.columns) if isinstance(key, Domain) else ""
        sides = ("panel", [panel]), ("row", [section, row]), ("column", [column, series])
        if edits.asked and sum(edits.leaves_out(*side) for side in sides):
            continue
        if names.asked:
            (panel,), (series,) = names.renamed("column", [panel]), names.renamed("column", [series])
            section, row = names.renamed("row", [section, row])
        yield point._replace(
            panel=Named(point.panel.key, panel),
            section=Named(point.section.key, section),
            row=Named(point.row.key, row),
            series=Named(point.series.key, series),
        )


def figure_of(
    points: list[Point], part: Part, settings: FigureSettings, marks: Marks, title: str
) -> Figure | None:
    """None if there is nothing to draw. `part` gives the words and the level."""
    naming, table, words = part.naming, part.table, part.naming.words
    wald = None
    if settings.wald and table.methods[0] not in WALD_METHODS:
        wald = words("adjusted") if naming.is_adjusted else naming.method, words("wald")
    title = settings.title or title
    points = [
        each._replace(numbers=each.numbers._replace(marks=marks.of(each.numbers.remarks))) for each in points
    ]
    charts = list(draw_charts(points, title, naming.style, words, wald, settings))
    if not charts:
        return None
    shapes = ("bands" if each.scale.kind == "lines" else "intervals" for each in points)
    keys = dict.fromkeys(shapes if table.side == "two-sided" else ["bounds"])
    note = " ".join(words(f"figure_{key}", level=naming.percent(table.level)) for key in keys)
    remarks = {remark for point in points for remark in point.numbers.remarks}
    return Figure(
        title, charts, marks.footnotes((each.numbers.symbol for each in points), naming, remarks), note
    )


def completed(tables: Sequence[Display], words: Words) -> list[Display]:
    """The tables with their figures counted apart, so that a table without one leaves no gap.

    Each figure also gets its table's notes, less the sentences on numbers that only a table has.
    """
    numbers = count(1)
    unneeded = re.compile("|".join(re.escape(words(key)) for key in _ABOUT_COLUMNS))

    def complete(figure: Figure, notes: list[str]) -> Figure:
        kept = (" ".join(unneeded.sub("", note).split()) for note in notes)
        return replace(figure, number=next(numbers), table_notes=list(filter(None, kept)))

    return [replace(each, figure=each.figure and complete(each.figure, each.notes)) for each in tables]


def draw_charts(
    points: list[Point],
    title: str,
    style: NumberStyle,
    words: Words,
    wald: tuple[str, str] | None = None,
    settings: FigureSettings = _USUAL,
) -> Iterator[Chart]:
    """`wald` asks for the Wald interval too, and names it after the published one."""
    for scale, panels in by_scale(_on_axis(point, settings) for point in points):
        numbers = [point.numbers for panel in panels for point in panel.points]
        values = [value for each in numbers for value in (each.value, each.lower, each.upper)]
        values += [value for each in numbers if wald for value in (each.wald_lower, each.wald_upper)]
        values += settings.axis if isinstance(settings.axis, tuple) else ()
        axis = Axis(values, style, scale.with_origin, scale.is_log)
        if scale.is_log:
            scale = scale._replace(label=words("log_scale", label=scale.label))
        drawer = (
            CurveChart(scale, axis, style)
            if scale.across
            else _drawer(scale, panels, axis, bool(wald), settings)
        )
        for panel in panels:
            for at, slots in enumerate(drawer.pieces(panel)):
                canvas = Canvas()
                heading = f"{panel.title} ({words('continued')})".lstrip() if at else panel.title
                canvas.paragraph(heading, BRAND, 12, bold=True)
                canvas.top += 3
                panel.draw_legend(canvas, scale.kind, wald)
                drawer.draw(canvas, piece := replace(panel, slots=slots))
                description = _description(panel.title or title, piece, words)
                yield Chart(description, WIDTH, math.ceil(canvas.top), canvas.markup)


def _on_axis(point: Point, settings: FigureSettings) -> Point:
    """Numbers with different names, such as percentages and means, never share an axis."""
    if settings.axis == "by-unit":
        return point
    key = (point.scale.key, point.panel) if settings.axis == "own" else None
    return point._replace(scale=point.scale._replace(key=key))


def _drawer(
    scale: AxisScale, panels: list[Panel], axis: Axis, with_wald: bool, settings: FigureSettings
) -> LineChart | Standing | Rows:
    if scale.kind == "lines":
        return LineChart(scale, axis)
    upright = Standing(scale, axis)
    is_usual = not settings.orientation and scale.kind == "bars" and all(map(upright.fits, panels))
    return upright if is_usual or settings.orientation == "vertical" else Rows(scale, panels, axis, with_wald)


def _description(title: str, panel: Panel, words: Words) -> str:
    """For a reader who cannot see the chart."""
    drawn = sorted(
        (each for each in panel.points if each.numbers.has_value), key=lambda each: each.numbers.value
    )
    if not drawn:
        return title
    ends = {}
    for end, point in {"least": drawn[0], "greatest": drawn[-1]}.items():
        ends[end] = point.numbers.text
        ends[f"{end}_label"] = (
            ", ".join(filter(None, [point.section.label, point.row.label, point.series.label])) or title
        )
    return words("figure_alt", title=title, **ends)
