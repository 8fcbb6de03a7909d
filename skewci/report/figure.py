"""Lays out a table's figure: each estimate with its published interval, and the Wald interval under it."""

import math
import textwrap
from collections.abc import Hashable
from typing import NamedTuple

from skewci.report.axis import Axis
from skewci.report.cells import Rounder
from skewci.report.estimates import Estimate
from skewci.report.layout import Named, Place, Placer
from skewci.report.model import Chart, ChartRow, Figure
from skewci.report.naming import Naming

MOST_CHARTS = 6
MOST_ROWS = 24
_LINE_HEIGHT, _ROW_PADDING = 12, 8
_LABEL_WIDTH, _HEADING_WIDTH = 25, 52


class _Point(NamedTuple):
    estimate: Estimate
    place: Place


def draw(naming: Naming, rounder: Rounder, estimates: list[Estimate], number: int) -> Figure | None:
    """None if the table has nothing to draw."""
    table, words = naming.table, naming.words
    series = _series(naming, estimates)
    drawable = [points[:MOST_ROWS] for points in series if any(map(_has_value, points[:MOST_ROWS]))]
    chosen = drawable[:MOST_CHARTS]
    if not chosen:
        return None
    shown, count = sum(map(len, chosen)), sum(map(len, series))
    is_cut = len(drawable) > MOST_CHARTS or any(len(points) > MOST_ROWS for points in series)
    compares = table.methods[0] not in ("wald", "wald-t")
    caption = "figure_caption" if table.side == "two-sided" else "figure_caption_bounds"
    counts = {"shown": naming.style.fixed(shown), "count": naming.style.fixed(count)}
    return Figure(
        caption=words(caption, level=naming.percent(table.level), number=number),
        method=words("adjusted") if naming.is_adjusted else table.methods[0],
        comparison=words("wald") if compares else "",
        charts=[_chart(naming, rounder, points, compares) for points in chosen],
        note=words("figure_omitted", **counts) if is_cut else "",
    )


def _has_value(point: _Point) -> bool:
    return math.isfinite(point.estimate.estimate)


def _series(naming: Naming, estimates: list[Estimate]) -> list[list[_Point]]:
    """The estimates in lists that can share an axis. A model's intercept shares one with nothing."""
    placer = Placer(naming, estimates, across=False)
    series: dict[Hashable, list[_Point]] = {}
    for each in estimates:
        place = placer.place(each)
        if naming.is_model and each.category == "Intercept":
            continue
        scale = place.section if naming.is_model else naming.table.statistic == "proportion" or each.variable
        series.setdefault((place.part, place.group, scale), []).append(_Point(each, place))
    return sorted(series.values(), key=lambda points: points[0].place.part.rank)


def _chart(naming: Naming, rounder: Rounder, points: list[_Point], compares: bool) -> Chart:
    first, factor = points[0], float(naming.factor)
    kind = first.estimate.kind
    fields = ("estimate", "lower", "upper", *("wald_lower", "wald_upper") * compares)
    values = [[getattr(point.estimate, field) * factor for field in fields] for point in points]
    with_zero = kind != "estimate" or naming.is_model or naming.table.statistic in ("proportion", "total")
    axis = Axis((value for own in values for value in own), with_zero)
    rows, height = _rows(naming, points, values, axis)
    heading = first.place.part.title if kind == "estimate" else naming.words(f"{kind}s")
    title = " · ".join(filter(None, [naming.subject(first.estimate) if first.place.group else "", heading]))
    label = naming.unit(kind) or naming.measure(kind)
    description = _description(naming, rounder, title or label, points)
    return Chart(title, description, label, height, axis.ticks(naming.style), rows)


def _rows(
    naming: Naming, points: list[_Point], values: list[list[float]], axis: Axis
) -> tuple[list[ChartRow], float]:
    """The rows, and the height that they take."""
    rows, top = [], 0.0
    section: Named | None = None

    def stack(text: str, width: int, most_lines: int) -> ChartRow:
        nonlocal top
        lines = (
            [text]
            if len(text) <= width
            else textwrap.wrap(text, width, max_lines=most_lines, placeholder="…")
        )
        height = _LINE_HEIGHT * len(lines) + _ROW_PADDING
        top += height
        return ChartRow(lines, top - height / 2)

    for (estimate, place), (value, lower, upper, *wald) in zip(points, values, strict=True):
        if place.section != section and place.section.label:
            rows.append(stack(place.section.label, _HEADING_WIDTH, 1)._replace(is_heading=True))
        section = place.section
        row = stack(place.row.label, _LABEL_WIDTH, 3)
        if math.isfinite(value):
            bars = axis.bar(lower, upper), axis.bar(*wald) if wald else None
            rows.append(row._replace(point=axis.position(value), interval=bars[0], wald=bars[1]))
        elif estimate.verdict.suppressed:
            rows.append(row._replace(remark=naming.words("not_shown")))
        else:
            rows.append(row._replace(remark=naming.words("no_data") if estimate.has_no_data else "…"))
    return rows, top


def _description(naming: Naming, rounder: Rounder, title: str, points: list[_Point]) -> str:
    drawn = sorted(filter(_has_value, points), key=lambda point: point.estimate.estimate)
    ends = {}
    for end, (estimate, place) in {"least": drawn[0], "greatest": drawn[-1]}.items():
        ends[end] = rounder.cell(estimate, "estimate").text
        ends[f"{end}_label"] = ", ".join(filter(None, [place.section.label, place.row.label]))
    return naming.words("figure_alt", title=title, **ends)
