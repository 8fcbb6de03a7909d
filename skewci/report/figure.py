"""Decides which charts make up a table's figure."""

import math
from collections.abc import Hashable
from itertools import groupby

from skewci.report.cells import Rounder
from skewci.report.chart import Plotter, Point
from skewci.report.estimates import Estimate
from skewci.report.layout import Placer
from skewci.report.model import Chart, Figure
from skewci.report.naming import Naming

MOST_CHARTS = 6
MOST_ROWS = 24


def draw(naming: Naming, rounder: Rounder, estimates: list[Estimate], number: int) -> Figure | None:
    """Each estimate with its published interval and the Wald interval; None if there is nothing to draw."""
    table, words = naming.table, naming.words
    compares = table.methods[0] not in ("wald", "wald-t")
    plotter, series = Plotter(naming, rounder, compares), _series(naming, estimates)
    charts: list[Chart] = []
    shown = 0
    for points in series:
        drawable = [piece for piece in _pieces(points) if any(point.has_value for point in piece)]
        if pieces := drawable[: MOST_CHARTS - len(charts)]:
            charts += plotter.on_one_axis(pieces)
            shown += sum(point.has_value for piece in pieces for point in piece)
    if not charts:
        return None
    count = sum(point.has_value for points in series for point in points)
    notes = [words("figure_bonferroni")] if len(table.bonferroni) > 1 else []
    if shown < count:
        notes.append(
            words("figure_omitted", shown=naming.style.fixed(shown), count=naming.style.fixed(count))
        )
    caption = "figure_caption" if table.side == "two-sided" else "figure_caption_bounds"
    return Figure(
        caption=words(caption, level=naming.percent(table.level), number=number),
        method=words("adjusted") if naming.is_adjusted else naming.method,
        comparison=words("wald") if compares else "",
        charts=charts,
        note=" ".join(notes),
    )


def _series(naming: Naming, estimates: list[Estimate]) -> list[list[Point]]:
    """The estimates in lists that can share an axis. A model's intercept shares one with nothing."""
    placer = Placer(naming, estimates, across=False)
    has_only_crossings = all(len(entry) > 1 for entry in naming.table.by)
    series: dict[Hashable, list[Point]] = {}
    for each in estimates:
        if naming.is_model and each.category == "Intercept":
            continue
        place = placer.place(each)
        scale = place.section if naming.is_model else naming.table.statistic == "proportion" or each.variable
        # `all` joins the first crossing rather than stand alone.
        part = place.part.key or (tuple(naming.table.by[0]) if naming.table.by and has_only_crossings else ())
        series.setdefault((each.kind, part, place.group, scale), []).append(Point(each, place))
    return sorted(series.values(), key=lambda points: points[-1].place.part.rank)


def _pieces(points: list[Point]) -> list[list[Point]]:
    """Cuts a long series into charts of about equal length, between sections where it can."""
    length = math.ceil(len(points) / math.ceil(len(points) / MOST_ROWS))
    pieces: list[list[Point]] = [[]]
    for _, run in groupby(points, lambda point: point.place.section):
        section = list(run)
        is_whole = len(section) <= MOST_ROWS
        if is_whole and len(pieces[-1]) + len(section) > MOST_ROWS:
            pieces.append([])
        for at, point in enumerate(section):
            if len(pieces[-1]) >= length and not (is_whole and at):
                pieces.append([])
            pieces[-1].append(point)
    return pieces
