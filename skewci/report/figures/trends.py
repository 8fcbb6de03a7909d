"""A series' figure: each estimate as a line through the periods."""

from collections.abc import Iterator, Sequence

from skewci.core.config.figure import FigureSettings
from skewci.report.figures import edited, figure_of
from skewci.report.figures.plot import Point
from skewci.report.figures.points import Placement
from skewci.report.footnotes import Marks
from skewci.report.layout.edits import Edits
from skewci.report.layout.periods import Course
from skewci.report.layout.place import NO_HEADING, Named, joined
from skewci.report.layout.roles import part_names
from skewci.report.model import Figure
from skewci.report.part import Part
from skewci.report.records import estimate_records

# With more lines than this, a table has a figure only if it says which.
MOST_LINES = 48


def draw_trends(courses: Sequence[Course], periods: list[str], marks: Marks, title: str) -> Figure | None:
    """What is a row in a period's own figure is a line here, and its sections and colours are panels."""
    wanted = [course for course in courses if course.table.figure]
    names = part_names([course.part for course in wanted])
    points = [point for course, name in zip(wanted, names, strict=True) for point in _points(course, name)]
    if not points or len(periods) < 2:
        return None
    figure = wanted[0].table.figure
    if figure is True and len({(point.panel, point.series) for point in points}) > MOST_LINES:
        return None
    points.sort(key=lambda point: periods.index(point.row.label))
    own = FigureSettings.of(figure)
    return figure_of(points, wanted[0].part, FigureSettings(title=own.title, axis=own.axis), marks, title)


def _points(course: Course, name: Named) -> Iterator[Point]:
    part = course.part
    written = Part(part.naming.with_table(course.table), part.estimates)
    placement = Placement(written, FigureSettings(kind="dots"), name)
    edits = Edits.of(part.naming, FigureSettings.of(course.table.figure).leave_out)
    for period, estimate, record in zip(course.periods, part.estimates, estimate_records(part), strict=True):
        own = None if estimate.kind.compares else placement.point(estimate, record.notes)
        for point in edited(filter(None, [own]), edits, part.naming):
            panel = joined(point.panel, point.series, point.section)
            line = joined(point.section._replace(label=""), point.row)
            yield Point(
                point.scale._replace(kind="lines"),
                panel,
                NO_HEADING,
                Named(period, period),
                line,
                point.numbers,
            )
