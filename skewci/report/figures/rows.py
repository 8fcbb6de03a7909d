"""Charts whose categories run down the page: level bars, and dots with their intervals (forest plots)."""

import math
from collections.abc import Iterator
from itertools import groupby

from skewci.report.figures.axis import Axis
from skewci.report.figures.canvas import (
    INK,
    LINE_HEIGHT,
    MUTED,
    RULE,
    WALD,
    WIDTH,
    Canvas,
    marked_width,
    text_width,
    wrap,
)
from skewci.report.figures.plot import AxisScale, Panel, Point, Slot

_WIDEST_LABEL, _INDENT, _GAP = 200, 10, 12
_BAR, _DOT, _PADDING = 14, 14, 6
# A longer panel is cut into charts, each of which fits a page.
_TALLEST = 640


class Rows:
    """Draws the panels of one scale, with their axes in line."""

    def __init__(self, scale: AxisScale, panels: list[Panel], axis: Axis, with_wald: bool) -> None:
        self._scale, self._axis, self._with_wald = scale, axis, with_wald
        self._has_bars = scale.kind == "bars"
        self._thickness = _BAR if self._has_bars else _DOT + 4 * with_wald
        slots = [slot for panel in panels for slot in panel.slots]
        self._has_sections = any(slot.section.label for slot in slots)
        widths = (text_width(slot.row.label, bold=self._is_heading(slot)) for slot in slots)
        self._label_width = min(max(widths), _WIDEST_LABEL)
        texts = max(
            marked_width(self._text(each), each.numbers.marks) for slot in slots for each in slot.points
        )
        overhang = axis.widest_text / 2 + 2
        self._left = min(max(self._label_width + _INDENT + _GAP, overhang), 0.4 * WIDTH)
        self._right = WIDTH - min(max(texts + _GAP + 2, overhang), 0.4 * WIDTH)

    def _text(self, point: Point) -> str:
        is_whole = self._scale.prints_bounds or self._with_wald or not point.numbers.has_value
        return point.numbers.with_interval if is_whole and not self._has_bars else point.numbers.text

    def _x(self, share: float) -> float:
        return self._left + share * (self._right - self._left)

    def _is_heading(self, slot: Slot) -> bool:
        """Among sections, a row that is in none stands level with their headings."""
        return self._has_sections and not slot.section.label

    def _label(self, slot: Slot) -> list[str]:
        return wrap(slot.row.label, self._label_width + 1, bold=self._is_heading(slot))

    def _height(self, slot: Slot) -> float:
        return max(self._thickness * len(slot.points), LINE_HEIGHT * len(self._label(slot))) + _PADDING

    def pieces(self, panel: Panel) -> Iterator[list[Slot]]:
        """The panel's rows in runs of about equal height."""
        heights = [
            self._height(slot) + 20 * (not at or slot.section != panel.slots[at - 1].section)
            for at, slot in enumerate(panel.slots)
        ]
        each, top = sum(heights) / math.ceil(sum(heights) / _TALLEST), 0.0
        pieces: dict[int, list[Slot]] = {}
        for slot, height in zip(panel.slots, heights, strict=True):
            pieces.setdefault(int((top + height / 2) // each), []).append(slot)
            top += height
        yield from pieces.values()

    def draw(self, canvas: Canvas, panel: Panel) -> None:
        for section, run in groupby(panel.slots, lambda slot: slot.section):
            own = list(run)
            if section.label:
                heading = wrap(section.label, WIDTH, bold=True)
                canvas.lines(0, canvas.top + 11, heading, bold=True)
                canvas.top += LINE_HEIGHT * len(heading) + 6
            self._grid(canvas, canvas.top + sum(map(self._height, own)))
            for slot in own:
                label, middle = self._label(slot), canvas.top + self._height(slot) / 2
                first = middle - LINE_HEIGHT * (len(label) - 1) / 2
                canvas.lines(_INDENT * bool(section.label), first, label, bold=self._is_heading(slot))
                for at, point in enumerate(slot.points):
                    self._point(
                        canvas, panel, point, middle + (at - (len(slot.points) - 1) / 2) * self._thickness
                    )
                canvas.top += self._height(slot)
        canvas.line(self._left, canvas.top, self._right, canvas.top, MUTED, 0.8)
        for tick in self._axis.spaced_ticks(self._right - self._left):
            canvas.line(self._x(tick.share), canvas.top, self._x(tick.share), canvas.top + 4, MUTED, 0.8)
            canvas.text(self._x(tick.share), canvas.top + 12, tick.text, "middle", MUTED)
        canvas.top += 14
        for line in wrap(self._scale.label, self._right - self._left):
            canvas.top += LINE_HEIGHT
            canvas.text(self._x(0.5), canvas.top, line, "middle", MUTED)
        canvas.top += 8

    def _grid(self, canvas: Canvas, bottom: float) -> None:
        """Bars have their numbers among them, which a line would strike through."""
        for tick in self._axis.ticks:
            if tick.is_origin or not self._has_bars:
                x = self._x(tick.share)
                canvas.line(x, canvas.top, x, bottom, MUTED if tick.is_origin else RULE, 0.8)

    def _point(self, canvas: Canvas, panel: Panel, point: Point, y: float) -> None:
        axis, numbers = self._axis, point.numbers
        colour, far_end = panel.colour(point.series, self._scale.kind), self._x(axis.share(axis.origin))
        if numbers.has_value:
            x, lift = self._x(axis.share(numbers.value)), 2.5 * self._with_wald
            if self._has_bars:
                canvas.box(far_end, y - _BAR / 2 + 0.5, x, y + _BAR / 2 - 0.5, colour)
            if self._with_wald:
                self._interval(canvas, numbers.wald_lower, numbers.wald_upper, y + 4, WALD, 1)
            pen = (INK, 1.0) if self._has_bars else (colour, 1.4)
            far_end = max(far_end, x, self._interval(canvas, numbers.lower, numbers.upper, y - lift, *pen))
            if not self._has_bars and axis.holds(numbers.value):
                canvas.marker(x, y - lift, panel.number(point.series), colour)
        start = far_end + 5 if self._has_bars else self._right + _GAP
        canvas.text(
            start, y, self._text(point), colour=INK if numbers.has_value else MUTED, marks=numbers.marks
        )

    def _interval(
        self, canvas: Canvas, lower: float, upper: float, y: float, colour: str, pen: float
    ) -> float:
        """Gives how far to the right it reaches."""
        if math.isnan(lower) and math.isnan(upper):
            return 0
        start, end = map(self._x, self._axis.span(lower, upper))
        is_open = not self._axis.holds(lower), not self._axis.holds(upper)
        canvas.interval(complex(start, y), complex(end, y), is_open, colour, pen)
        return end
