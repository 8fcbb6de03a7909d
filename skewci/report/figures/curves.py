"""Curves with their bands, along an axis of numbers: survival over time, and a model's splines."""

import math
from collections.abc import Iterator
from itertools import takewhile

from skewci.core.cells import Curve, Domain, Time
from skewci.report.estimates import Estimate
from skewci.report.figures.axis import Axis
from skewci.report.figures.canvas import MUTED, WIDTH, Canvas
from skewci.report.figures.plot import AxisScale, Numbers, Panel, Point, Slot
from skewci.report.figures.points import numbers_of, scale_of
from skewci.report.figures.upright import Upright, listed
from skewci.report.layout.dimensions import DomainHeadings
from skewci.report.layout.place import NO_HEADING, Named
from skewci.report.numbers import NumberStyle
from skewci.report.part import Part

_RIGHT_MARGIN = 24


def curve_points(part: Part, name: Named) -> Iterator[Point]:
    """`name` tells the part from its table's others. A point's row has its place on the axis for a key."""
    naming, curves = part.naming, dict[tuple[str, str, Domain], list[tuple[float, Estimate]]]()
    words, labels, domains = naming.words, naming.labels, DomainHeadings(naming, {})
    for each in (*part.curves, *part.estimates):
        measure, domain, versus, _ = each.key
        if (
            isinstance(measure, Curve | Time)
            and isinstance(domain, Domain)
            and not versus
            and domains.position(each.key)
        ):
            spline = measure.spline if isinstance(measure, Curve) else ""
            curves.setdefault((measure.variable, spline, domain), []).append((measure.at, each))
    for (_, spline, domain), own in curves.items():
        first = own[0][1]
        # The points after a suppressed one would give it away.
        shown = list(
            takewhile(lambda each: math.isfinite(each[1].estimate), sorted(own, key=lambda each: each[0]))
        )
        if not shown or (not domain.columns and part.table.by):
            continue
        scale = scale_of(part, first, "lines")._replace(
            across=labels.spline_of(spline) or labels.column(part.table.time or "")
        )
        drawn = [(at, numbers_of(part, each, ())) for at, each in shown]
        if isinstance(measure := first.key.measure, Curve) and spline:
            start, value = measure.reference, 1.0 if scale.is_log else 0.0
            label = words(
                "curve_against",
                measure=words(naming.ratio or "difference"),
                name=scale.across,
                value=naming.style.brief(start),
            )
            scale = scale._replace(label=label, key=spline)
        else:
            start, value, scale = (
                0.0,
                float(naming.factor),
                scale._replace(is_stepped=True, with_origin=False),
            )
        drawn.insert(0, (start, Numbers(naming.style.brief(value), value=value, lower=value, upper=value)))
        titles = [name.label, naming.variable(first.key.measure) * (len(part.variables) > 1)]
        panel = Named(
            (name, first.key.measure.variable, domain.columns),
            " · ".join(filter(None, [*titles, labels.columns(domain.columns)])),
        )
        series = Named(domain, labels.values(domain)) if domain.columns else NO_HEADING
        for at, numbers in sorted(drawn, key=lambda each: each[0]):
            # The start of a step curve may share its time with an event.
            key = (at, numbers.with_interval != "")
            yield Point(scale, panel, NO_HEADING, Named(key, naming.style.significant(at)), series, numbers)


class CurveChart(Upright):
    def __init__(self, scale: AxisScale, axis: Axis, style: NumberStyle) -> None:
        super().__init__(scale, axis)
        self._style = style

    def pieces(self, panel: Panel) -> Iterator[list[Slot]]:
        yield panel.slots

    def draw(self, canvas: Canvas, panel: Panel) -> None:
        self._frame(canvas, has_grid=True)
        length, points = WIDTH - self._left - _RIGHT_MARGIN, sorted(panel.points, key=_place)
        across = Axis([_place(each)[0] for each in points], self._style, False, False)
        for series in panel.series or [points[0].series]:
            own = [
                (self._left + across.share(_place(each)[0]) * length, each.numbers)
                for each in points
                if each.series == series
            ]
            if self._scale.is_stepped:
                own = [
                    each
                    for (_, before), (x, numbers) in zip([own[0], *own], own, strict=False)
                    for each in ((x, before), (x, numbers))
                ]
            colour = panel.colour(series, "lines")
            self._band(canvas, own, colour)
            corners = [(x, self._y(self._axis.share(each.value))) for x, each in own]
            canvas.add("polyline", points=listed(corners), fill="none", stroke=colour, stroke_width=1.8)
            if panel.series:
                canvas.marker(*corners[-1], panel.number(series), colour)
        for tick in across.spaced_ticks(length):
            x = self._left + tick.share * length
            canvas.line(x, self._bottom, x, self._bottom + 4, MUTED, 0.8)
            canvas.text(x, self._bottom + 13, tick.text, "middle", MUTED)
        canvas.text(self._left + length / 2, self._bottom + 29, self._scale.across, "middle", MUTED)
        canvas.top += 40


def _place(point: Point) -> tuple[float, bool]:
    assert isinstance(point.row.key, tuple)
    return point.row.key
